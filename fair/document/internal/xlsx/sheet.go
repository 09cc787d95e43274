package xlsx

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/fair/document/internal/table"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/rational"
)

const maxSheetColumns = 16384 // XFD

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

	hiddenRows, hiddenColumns bool
}

func (w *workbook) readSheet(s sheet, t *table.Table) error {
	r := &sheetReader{workbook: w, table: t, column: -1}
	hasTables := false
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
		case e.is("col") && isTrue(e.attr("hidden")):
			r.hiddenColumns = true
		case e.is("mergeCell"):
			if m, ok := blockOf(e.attr("ref")); ok {
				t.Merges = append(t.Merges, m)
			}
		case e.is("tablePart"):
			hasTables = true
		}
		return nil
	})
	var hidden []string
	if r.hiddenRows {
		hidden = append(hidden, "rows")
	}
	if r.hiddenColumns {
		hidden = append(hidden, "columns")
	}
	if hidden != nil && len(t.Records) > 0 {
		t.Notef("the sheet has hidden %s, which are read like the others", strings.Join(hidden, " and "))
	}
	if err == nil && hasTables {
		t.TotalsLines, err = w.totalsLines(s)
	}
	return err
}

// totalsLines returns the rows that the sheet's tables declare to hold their totals.
func (w *workbook) totalsLines(s sheet) (lines []int, err error) {
	links, err := w.links(s.part)
	for _, l := range links {
		if l.kind != "table" || err != nil {
			continue
		}
		err = w.walk(l.part, func(e element) error {
			if block, ok := blockOf(e.attr("ref")); ok && e.is("table") && e.attr("totalsRowCount") == "1" {
				lines = append(lines, block.Bottom)
			}
			return nil
		})
	}
	return lines, err
}

var blockReference = regexp.MustCompile(`^([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)$`)

// blockOf reads a reference such as "B2:C3".
func blockOf(reference string) (table.Merge, bool) {
	parts := blockReference.FindStringSubmatch(reference)
	if parts == nil {
		return table.Merge{}, false
	}
	top, _ := reading.ParseCount(parts[2])
	bottom, _ := reading.ParseCount(parts[4])
	return table.Merge{Top: top, Bottom: bottom, Left: columnOf(parts[1]), Right: columnOf(parts[3])}, true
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
		r.hiddenRows = true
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
	case r.formula && text == "" && (kind != "str" || !r.stored),
		r.formula && r.uncalculated && text == "0" && !r.table.AsIs: // as XlsxWriter and pandas store for any formula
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
	if style != dateStyle && style != durationStyle && reading.IsInteger(text) {
		return table.Cell{Text: text, Kind: table.NumberCell}, nil
	}
	x, err := rational.Parse(text)
	if err != nil {
		return table.Cell{}, err
	}
	switch style {
	case dateStyle, durationStyle:
		return table.Cell{Text: r.date(x, style), Kind: table.DateCell}, nil
	case fractionStyle: // The cell shows 1/3, and stores the double nearest to it.
		margin := rational.Mul(rational.Abs(x), big.NewRat(1, 1e14))
		if simplest := rational.Simplest(rational.Sub(x, margin), rational.Add(x, margin)); simplest.Denom().BitLen() <= 17 {
			return table.Cell{Text: simplest.RatString(), Kind: table.NumberCell}, nil
		}
	}
	return table.Cell{Text: shown(text), Kind: table.NumberCell}, nil
}
