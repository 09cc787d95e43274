package document

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/certify-fair/certify/rational"
)

const maxSheetColumns = 16384 // XFD

// A numberStyle is what a cell's format says about the number in it.
type numberStyle uint8

const (
	plainStyle numberStyle = iota
	dateStyle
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
	case 14 <= k && k <= 22, 27 <= k && k <= 36, 45 <= k && k <= 47, 50 <= k && k <= 58, 71 <= k && k <= 81:
		return dateStyle
	}
	return plainStyle
}

// formatLiterals matches what a format code shows as it is, and its colours and conditions.
var formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^]]*\]|general`)

func styleOfCode(code string) numberStyle {
	code = strings.ToLower(code)
	switch symbols := formatLiterals.ReplaceAllString(code, ""); {
	case strings.ContainsAny(symbols, "ymdhs") && !strings.ContainsAny(symbols, "#?"), strings.Contains(code, "[h]"):
		return dateStyle
	case strings.Contains(symbols, "/"):
		return fractionStyle
	}
	return plainStyle
}

// A sheetReader gathers the cells of one sheet into a table.
type sheetReader struct {
	*workbook
	table   *table
	line    int // of the last row
	column  int32
	cells   []cell
	value   []byte // of the cell that is open
	stored  bool
	formula bool
	hidden  string // the first hidden row or column
}

func (w *workbook) readSheet(s sheet, t *table) error {
	r := &sheetReader{workbook: w, table: t, column: -1}
	err := w.walk(s.part, func(e element) error {
		switch {
		case e.is("v") && e.parent.is("c"), isStringRun(e):
			r.value, r.stored = append(r.value, e.text...), true
		case e.is("f") && e.parent.is("c"):
			r.formula = true
		case e.is("c") && e.parent.is("row"):
			return r.closeCell(e)
		case e.is("row") && e.parent.is("sheetData"):
			return r.closeRow(e)
		case e.is("col") && isTrue(e.attr("hidden")) && r.hidden == "":
			r.hidden = "columns"
		}
		return nil
	})
	if r.hidden != "" && len(t.records) > 0 {
		t.notef("the sheet has hidden %s, which are read like the others", r.hidden)
	}
	return err
}

// rowNumber is that of the open row, which need not state it.
func (r *sheetReader) rowNumber(row *element) int {
	if number, ok := parseCount(row.attr("r")); ok {
		return number
	}
	return r.line + 1
}

func (r *sheetReader) closeRow(e element) error {
	line, cells := r.rowNumber(&e), slices.Clone(r.cells)
	if line <= r.line {
		return fmt.Errorf("the workbook is damaged: row %d comes after row %d", line, r.line)
	}
	if line > r.line+1 {
		_ = r.table.add(record{line: line - 1}, nil) // An empty row cannot fail.
	}
	r.line, r.column, r.cells = line, -1, r.cells[:0]
	if line <= r.table.opts.Skip {
		return nil
	}
	if isTrue(e.attr("hidden")) && len(cells) > 0 {
		r.hidden = "rows"
	}
	return r.table.add(record{line: line, cells: cells}, cells)
}

func (r *sheetReader) closeCell(e element) error {
	column := r.column + 1
	if letters := strings.TrimRight(e.attr("r"), "0123456789"); letters != "" {
		column = columnOf(letters)
	}
	if column <= r.column || column >= maxSheetColumns {
		return fmt.Errorf("the workbook is damaged: row %d has a misplaced cell, %s", r.rowNumber(e.parent), quote(e.attr("r")))
	}
	c, err := r.content(e)
	if err != nil {
		return fmt.Errorf("%s: %w", r.table.place(record{line: r.rowNumber(e.parent)}, column), err)
	}
	if c.text, c.column = trimCell(c.text), column; c.text != "" {
		r.cells = append(r.cells, c)
	}
	r.column, r.value, r.stored, r.formula = column, r.value[:0], false, false
	return nil
}

// columnOf returns -1 for what is not the letters of a column.
func columnOf(letters string) int32 {
	column := int32(0)
	for _, c := range strings.ToUpper(letters) {
		if c < 'A' || c > 'Z' || len(letters) > 3 {
			return -1
		}
		column = 26*column + c - 'A' + 1
	}
	return column - 1
}

func (r *sheetReader) content(e element) (cell, error) {
	text, kind := string(r.value), e.attr("t")
	switch {
	case r.formula && text == "" && (kind != "str" || !r.stored):
		return cell{text: "=", kind: formulaCell}, nil
	case text == "":
		return cell{}, nil
	}
	switch kind {
	case "s":
		k, ok := parseCount(text)
		if !ok || k >= len(r.strings) {
			return cell{}, fmt.Errorf("the workbook is damaged: it has no string %s", quote(text))
		}
		return cell{text: r.strings[k]}, nil
	case "str", "inlineStr", "e":
		return cell{text: unescapeCell(text)}, nil
	case "b":
		return cell{text: strings.ToUpper(strconv.FormatBool(isTrue(text)))}, nil
	case "d":
		return cell{text: strings.TrimSuffix(text, "T00:00:00"), kind: dateCell}, nil
	}
	style := plainStyle
	if k, ok := parseCount(e.attr("s")); ok && k < len(r.styles) {
		style = r.styles[k]
	}
	if style != dateStyle && isInteger(text) {
		return cell{text: text, kind: numberCell}, nil
	}
	x, err := rational.Parse(text)
	if err != nil {
		return cell{}, err
	}
	switch style {
	case dateStyle:
		return cell{text: r.date(x), kind: dateCell}, nil
	case fractionStyle: // The cell shows 1/3, and stores the double nearest to it.
		margin := rational.Mul(rational.Abs(x), big.NewRat(1, 1e14))
		if simplest := rational.Simplest(rational.Sub(x, margin), rational.Add(x, margin)); simplest.Denom().BitLen() <= 17 {
			return cell{text: simplest.RatString(), kind: numberCell}, nil
		}
	}
	return cell{text: shown(text), kind: numberCell}, nil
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
func (w *workbook) date(days *big.Rat) string {
	seconds, err := strconv.ParseInt(rational.Mul(days, rational.Int(86400)).FloatString(0), 10, 40)
	if err != nil {
		return "########"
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
