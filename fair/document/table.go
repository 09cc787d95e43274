package document

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

const (
	// maxMargin is how many rows or columns a table may have besides its agents and items.
	maxMargin  = 100
	maxColumns = maxItems + maxMargin
)

var errTooManyColumns = fmt.Errorf("too many columns: the limit is %d items", maxItems)

// A table is the rows of a CSV file or of a sheet that are not empty. It is read
// in three steps: what surrounds the values is cut off (margins.go), the header
// and the name column are found (layout.go), and the rest is converted (values.go).
type table struct {
	*reader
	separator byte // 0 for a sheet
	records   []record
	filled    int     // cells, in all records
	columns   []int32 // those in use, in order
	buffer    []cell

	lastGap, innerGap int // lines of empty cells: the last so far, and the last with a record below
	droppedTotals     int
}

// A record is one row. That of a CSV file is split anew each time it is needed,
// which is cheaper than keeping its cells.
type record struct {
	line   int
	raw    string
	cells  []cell // of a sheet
	width  int    // of a CSV record, with its empty cells
	filled int
	gap    bool // an empty row follows
}

// A cell is one that is not empty.
type cell struct {
	text   string
	column int32
	kind   cellKind
}

type cellKind uint8

// Only a sheet has other kinds than typedCell.
const (
	typedCell   cellKind = iota // text, which may spell a number
	numberCell                  // a number, in the form that rational.Parse takes
	dateCell                    // a date or a time, as text
	formulaCell                 // a formula with no stored result
)

// A class is what a cell seems to be.
type class int

const (
	emptyClass class = iota
	numberClass
	nameClass
	missingClass // a mark for a missing value, which says nothing about the layout
)

var missingMarks = strings.Fields("nan na n/a n.a. null none nil inf -inf +inf infinity -infinity ∞ - -- – — ? true false")

func (c cell) class() class {
	switch {
	case c.text == "":
		return emptyClass
	case c.kind == numberCell || isDigits(c.text):
		return numberClass
	case c.kind == formulaCell, slices.Contains(missingMarks, strings.ToLower(c.text)),
		c.text == "#N/A", c.text[0] == '#' && strings.ContainsAny(c.text[len(c.text)-1:], "!?"):
		return missingClass
	}
	if _, ok := parseNumeral(c.text); ok {
		return numberClass
	}
	return nameClass
}

// add appends a record with these cells, or marks a gap if there are none.
func (t *table) add(rec record, cells []cell) error {
	last := len(t.records) - 1
	if len(cells) == 0 {
		if last >= 0 {
			t.records[last].gap = true
		}
		if rec.width != 1 { // not just a blank line
			t.lastGap = rec.line
		}
		return nil
	}
	rec.filled, t.innerGap = len(cells), t.lastGap
	t.filled += rec.filled
	t.records = append(t.records, rec)
	rows, _ := t.sides()
	err := checkShape(rows, len(t.records)-maxMargin, 0)
	if t.filled > maxValues+maxItems+maxAgents {
		err = errTooManyValues
	}
	if err != nil {
		return fmt.Errorf("%s: %w", t.row(rec), err)
	}
	return nil
}

// cells returns a record's cells, which are valid until the next call.
func (t *table) cells(rec record) []cell { return t.firstCells(rec, math.MaxInt) }

func (t *table) firstCells(rec record, limit int) []cell {
	if t.separator == 0 {
		return rec.cells[:min(limit, len(rec.cells))]
	}
	s := splitter{text: rec.raw, separator: t.separator}
	t.buffer, _ = s.record(t.buffer[:0], limit) // It was split once without an error.
	return t.buffer
}

// across returns a record's cell for each column in use, empty ones too.
func (t *table) across(rec record) []cell {
	cells, all := t.cells(rec), make([]cell, len(t.columns))
	for k, column := range t.columns {
		for len(cells) > 0 && cells[0].column < column {
			cells = cells[1:]
		}
		if all[k].column = column; len(cells) > 0 && cells[0].column == column {
			all[k] = cells[0]
		}
	}
	return all
}

// down returns each record's cell in one column, empty ones too.
func (t *table) down(column int32) []cell {
	all := make([]cell, len(t.records))
	for i, rec := range t.records {
		all[i].column = column
		for _, c := range t.firstCells(rec, int(column)+1) {
			if c.column == column {
				all[i] = c
			}
		}
	}
	return all
}

// row, column and place name a part of the table as its user sees it.
func (t *table) row(rec record) string {
	if t.separator == 0 {
		return fmt.Sprint("row ", rec.line)
	}
	return fmt.Sprint("line ", rec.line)
}

func (t *table) column(column int32) string {
	if t.separator == 0 {
		return "column " + columnLetters(column)
	}
	return fmt.Sprint("column ", column+1)
}

func (t *table) place(rec record, column int32) string {
	if t.separator == 0 {
		return fmt.Sprint("cell ", columnLetters(column), rec.line)
	}
	return t.row(rec) + ", " + t.column(column)
}

func columnLetters(column int32) string {
	letters := string('A' + column%26)
	if column >= 26 {
		return columnLetters(column/26-1) + letters
	}
	return letters
}

var errNoValues = errors.New("the table has no values: it needs a row of numbers for each agent")

func (t *table) read() (*Document, error) {
	if len(t.records) == 0 {
		return nil, errNoValues
	}
	t.dropTitle()
	if err := t.checkFootnote(); err != nil {
		return nil, err
	}
	if err := t.findColumns(); err != nil {
		return nil, err
	}
	l, err := t.findLayout()
	if err != nil {
		return nil, err
	}
	header, names := t.cutLabels(l)
	if len(t.records) == 0 || len(t.columns) == 0 {
		return nil, errNoValues
	}
	t.noteGaps(l)
	if err := t.dropTotals(header, names); err != nil {
		return nil, err
	}
	rowSide, columnSide := t.sides()
	if err := checkShape(rowSide, len(t.records), len(t.columns)); err != nil {
		return nil, err
	}
	values, err := t.values()
	if err != nil {
		return nil, err
	}
	if values, err = t.dropSums(values, header, names); err != nil {
		return nil, err
	}
	columns, err := header.roster(columnSide, func(k int) string { return t.place(l.top, t.columns[k]) })
	if err != nil {
		return nil, err
	}
	rows, err := names.roster(rowSide, func(i int) string { return t.place(t.records[i], names.cells[i].column) })
	if err != nil {
		return nil, err
	}
	if t.opts.Transpose {
		rows, columns, values = columns, rows, transposed(values, len(t.columns))
	}
	in, err := t.instance(rows, columns, values, t.opts.Costs)
	return &Document{Instance: in}, err
}

// labels are the header's cells over the values, or the names beside them.
type labels struct{ cells []cell }

// cutLabels takes the header and the name column out of the table.
func (t *table) cutLabels(l layout) (header, names *labels) {
	header, names = &labels{}, &labels{}
	nameColumn := t.columns[max(l.nameColumns-1, 0)]
	t.columns = t.columns[l.nameColumns:]
	if l.header {
		header.cells, t.records = t.across(l.top), t.records[1:]
	}
	if l.nameColumns > 0 {
		names.cells = t.down(nameColumn)
	}
	return header, names
}

// roster returns nil where the table has no such labels.
func (l *labels) roster(s side, place func(int) string) (*roster, error) {
	if l.cells == nil {
		return nil, nil
	}
	names := newRoster(s)
	for k, c := range l.cells {
		err := names.add(c.text)
		if c.kind == formulaCell {
			err = errNoResult
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", place(k), err)
		}
	}
	return names, nil
}
