package xlsx

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/certify-fair/certify/rational"
)

// A numberStyle is what a cell's format says about the number in it.
type numberStyle uint8

const (
	plainStyle numberStyle = iota
	dateStyle
	durationStyle // hours that may pass 24
	fractionStyle
)

func (w *workbook) readStyles(part string) error {
	custom := map[string]numberStyle{}
	return w.walk(part, func(e element) error {
		switch id := e.attr("numFmtId"); {
		case e.is("numFmt") && e.parent.is("numFmts"):
			custom[id] = styleOfCode(e.attr("formatCode"))
		case e.is("xf") && e.parent.is("cellXfs"):
			style, ok := custom[id]
			if !ok {
				style = builtInStyle(id)
			}
			w.styles = append(w.styles, style)
		}
		return nil
	})
}

func builtInStyle(id string) numberStyle {
	switch k, _ := strconv.Atoi(id); {
	case k == 12 || k == 13:
		return fractionStyle
	case k == 46:
		return durationStyle
	case 14 <= k && k <= 22, 27 <= k && k <= 36, 45 <= k && k <= 47, 50 <= k && k <= 58, 71 <= k && k <= 81:
		return dateStyle
	}
	return plainStyle
}

// formatLiterals matches what a format code shows as it is, and its colours and conditions.
var formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^]]*\]|general`)

var elapsed = regexp.MustCompile(`\[(h+|m+|s+)\]`)

func styleOfCode(code string) numberStyle {
	code = strings.ToLower(code)
	switch symbols := formatLiterals.ReplaceAllString(code, ""); {
	case elapsed.MatchString(code):
		return durationStyle
	case strings.ContainsAny(symbols, "ymdhs") && !strings.ContainsAny(symbols, "#?"):
		return dateStyle
	case strings.Contains(symbols, "/"):
		return fractionStyle
	}
	return plainStyle
}

// shown rounds a stored decimal to the 15 significant digits that spreadsheets
// keep and show. That turns 0.10000000000000001 back into the 0.1 that was typed.
func shown(stored string) string {
	const significant = 15
	mantissa, exponent, scaled := strings.Cut(strings.ToLower(stored), "e")
	if len(strings.TrimLeft(strings.Replace(mantissa, ".", "", 1), "+-0")) <= significant {
		return stored
	}
	x, err := rational.Parse(mantissa)
	if err != nil {
		return stored
	}
	whole, fraction, _ := strings.Cut(strings.TrimLeft(mantissa, "+-0"), ".")
	decimals := significant - len(whole)
	if whole == "" {
		decimals += len(fraction) - len(strings.TrimLeft(fraction, "0"))
	}
	rounded := x.FloatString(max(decimals, 0))
	if decimals > 0 {
		rounded = strings.TrimSuffix(strings.TrimRight(rounded, "0"), ".")
	}
	if scaled {
		return rounded + "e" + exponent
	}
	return rounded
}

// date spells a number of days since the workbook's epoch, for use as a name.
func (w *workbook) date(days *big.Rat, style numberStyle) string {
	seconds, err := strconv.ParseInt(rational.Mul(days, rational.Int(86400)).FloatString(0), 10, 40)
	if err != nil {
		return "########"
	}
	if style == durationStyle && seconds >= 86400 {
		return fmt.Sprintf("%d:%02d", seconds/3600, seconds/60%60)
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if w.from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	t := time.Unix(epoch.Unix()+seconds, 0).UTC()
	if 0 <= seconds && seconds < 86400 {
		return strings.TrimSuffix(t.Format(time.TimeOnly), ":00")
	}
	return strings.TrimSuffix(strings.TrimSuffix(t.Format(time.DateTime), ":00"), " 00:00")
}
