package xlsx

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/fair/document/internal/table"
	"github.com/certify-fair/certify/internal/phrase"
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
	table   *table.Table
	line    int // of the last row
	column  int32
	cells   []table.Cell
	value   []byte // of the cell that is open
	stored  bool
	formula bool
	hidden  string // the first hidden row or column
}

func (w *workbook) readSheet(s sheet, t *table.Table) error {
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
	if r.hidden != "" && len(t.Records) > 0 {
		t.Notef("the sheet has hidden %s, which are read like the others", r.hidden)
	}
	return err
}

// rowNumber is that of the open row, which need not state it.
func (r *sheetReader) rowNumber(row *element) int {
	if number, ok := reading.ParseCount(row.attr("r")); ok {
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
		_ = r.table.Add(table.Record{Line: line - 1}, nil) // An empty row cannot fail.
	}
	r.line, r.column, r.cells = line, -1, r.cells[:0]
	if line <= r.table.Opts.Skip {
		return nil
	}
	if isTrue(e.attr("hidden")) && len(cells) > 0 {
		r.hidden = "rows"
	}
	return r.table.Add(table.Record{Line: line, Cells: cells}, cells)
}

func (r *sheetReader) closeCell(e element) error {
	column := r.column + 1
	if letters := strings.TrimRight(e.attr("r"), "0123456789"); letters != "" {
		column = columnOf(letters)
	}
	if column <= r.column || column >= maxSheetColumns {
		return fmt.Errorf("the workbook is damaged: row %d has a misplaced cell, %s", r.rowNumber(e.parent), phrase.Quote(e.attr("r")))
	}
	c, err := r.content(e)
	if err != nil {
		return fmt.Errorf("%s: %w", r.table.Place(table.Record{Line: r.rowNumber(e.parent)}, column), err)
	}
	if c.Text, c.Column = table.TrimCell(c.Text), column; c.Text != "" {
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

func (r *sheetReader) content(e element) (table.Cell, error) {
	text, kind := string(r.value), e.attr("t")
	switch {
	case r.formula && text == "" && (kind != "str" || !r.stored):
		return table.Cell{Text: "=", Kind: table.FormulaCell}, nil
	case text == "":
		return table.Cell{}, nil
	}
	switch kind {
	case "s":
		k, ok := reading.ParseCount(text)
		if !ok || k >= len(r.strings) {
			return table.Cell{}, fmt.Errorf("the workbook is damaged: it has no string %s", phrase.Quote(text))
		}
		return table.Cell{Text: r.strings[k]}, nil
	case "str", "inlineStr", "e":
		return table.Cell{Text: unescapeCell(text)}, nil
	case "b":
		return table.Cell{Text: strings.ToUpper(strconv.FormatBool(isTrue(text)))}, nil
	case "d":
		return table.Cell{Text: strings.TrimSuffix(text, "T00:00:00"), Kind: table.DateCell}, nil
	}
	style := plainStyle
	if k, ok := reading.ParseCount(e.attr("s")); ok && k < len(r.styles) {
		style = r.styles[k]
	}
	if style != dateStyle && reading.IsInteger(text) {
		return table.Cell{Text: text, Kind: table.NumberCell}, nil
	}
	x, err := rational.Parse(text)
	if err != nil {
		return table.Cell{}, err
	}
	switch style {
	case dateStyle:
		return table.Cell{Text: r.date(x), Kind: table.DateCell}, nil
	case fractionStyle: // The cell shows 1/3, and stores the double nearest to it.
		margin := rational.Mul(rational.Abs(x), big.NewRat(1, 1e14))
		if simplest := rational.Simplest(rational.Sub(x, margin), rational.Add(x, margin)); simplest.Denom().BitLen() <= 17 {
			return table.Cell{Text: simplest.RatString(), Kind: table.NumberCell}, nil
		}
	}
	return table.Cell{Text: shown(text), Kind: table.NumberCell}, nil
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
