// Package table makes an instance of rows of cells, whichever format they came in.
package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/written"
)

const (
	// maxMargin is how many rows or columns a table may have besides its agents and items.
	maxMargin  = 100
	MaxColumns = written.MaxItems + maxMargin
)

var ErrTooManyColumns = fmt.Errorf("too many columns: the limit is %d items", written.MaxItems)

// Options are those of package document that only tables take.
type Options struct {
	Skip                  int
	Header, Names, Totals Choice
	Decimal               rune
	NameColumn            string
	Columns, Long         []string
}

// A Choice answers a question about a table, or leaves it to the reader.
type Choice int

// The choices, numbered as in package document.
const (
	Detect Choice = iota
	Yes
	No
)

// A Table is the rows of a CSV file or of a sheet that are not empty. It is read
// in three steps: what surrounds the values is cut off (margins.go), the header
// and the name column are found (layout.go), and the rest is converted (values.go).
type Table struct {
	*reading.Reader
	Opts      Options
	Separator byte // 0 for a sheet
	// Split appends the first cells of a record's raw text. A sheet has none.
	Split func(raw string, cells []Cell, limit int) []Cell

	Records []Record
	filled  int     // cells, in all records
	columns []int32 // those in use, in order
	buffer  []Cell

	lastGap, innerGap int // lines of empty cells: the last so far, and the last with a record below
	droppedTotals     int
}

// A Record is one row. That of a CSV file is split anew each time it is needed,
// which is cheaper than keeping its cells.
type Record struct {
	Line   int
	Raw    string
	Cells  []Cell // of a sheet
	Width  int    // of a CSV record, with its empty cells
	filled int
	gap    bool // an empty row follows
}

// A Cell is one that is not empty.
type Cell struct {
	Text   string
	Column int32
	Kind   cellKind
}

type cellKind uint8

// Only a sheet has other kinds than typedCell.
const (
	typedCell   cellKind = iota // text, which may spell a number
	NumberCell                  // a number, in the form that rational.Parse takes
	DateCell                    // a date or a time, as text
	FormulaCell                 // a formula with no stored result
)

// A Class is what a cell seems to be.
type class int

const (
	emptyClass class = iota
	NumberClass
	NameClass
	missingClass // a mark for a missing value, which says nothing about the layout
)

var missingMarks = strings.Fields("nan na n/a n.a. null none nil inf -inf +inf infinity -infinity ∞ - -- – — ? true false")

// Class says what the cell seems to be.
func (c Cell) Class() class {
	switch {
	case c.Text == "":
		return emptyClass
	case c.Kind == NumberCell || reading.IsDigits(c.Text):
		return NumberClass
	case c.Kind == FormulaCell, slices.Contains(missingMarks, strings.ToLower(c.Text)),
		c.Text == "#N/A", c.Text[0] == '#' && strings.ContainsAny(c.Text[len(c.Text)-1:], "!?"):
		return missingClass
	}
	if _, ok := parseNumeral(c.Text); ok {
		return NumberClass
	}
	return NameClass
}

// Add appends a record with these cells, or marks a gap if there are none.
func (t *Table) Add(rec Record, cells []Cell) error {
	last := len(t.Records) - 1
	if len(cells) == 0 {
		if last >= 0 {
			t.Records[last].gap = true
		}
		if rec.Width != 1 { // not just a blank line
			t.lastGap = rec.Line
		}
		return nil
	}
	rec.filled, t.innerGap = len(cells), t.lastGap
	t.filled += rec.filled
	t.Records = append(t.Records, rec)
	rows, _ := t.Sides()
	err := reading.CheckShape(rows, len(t.Records)-maxMargin, 0)
	if t.filled > written.MaxValues+written.MaxItems+written.MaxAgents {
		err = written.ErrTooManyValues
	}
	if err != nil {
		return fmt.Errorf("%s: %w", t.row(rec), err)
	}
	return nil
}

// Cells returns a record's cells, which are valid until the next call.
func (t *Table) cells(rec Record) []Cell { return t.firstCells(rec, math.MaxInt) }

func (t *Table) firstCells(rec Record, limit int) []Cell {
	if t.Separator == 0 {
		return rec.Cells[:min(limit, len(rec.Cells))]
	}
	t.buffer = t.Split(rec.Raw, t.buffer[:0], limit)
	return t.buffer
}

// across returns a record's cell for each column in use, empty ones too.
func (t *Table) across(rec Record) []Cell {
	cells, all := t.cells(rec), make([]Cell, len(t.columns))
	for k, column := range t.columns {
		for len(cells) > 0 && cells[0].Column < column {
			cells = cells[1:]
		}
		if all[k].Column = column; len(cells) > 0 && cells[0].Column == column {
			all[k] = cells[0]
		}
	}
	return all
}

// down returns each record's cell in one column, empty ones too.
func (t *Table) down(column int32) []Cell {
	all := make([]Cell, len(t.Records))
	for i, rec := range t.Records {
		all[i].Column = column
		for _, c := range t.firstCells(rec, int(column)+1) {
			if c.Column == column {
				all[i] = c
			}
		}
	}
	return all
}

// row and column name a part of the table as its user sees it.
func (t *Table) row(rec Record) string {
	if t.Separator == 0 {
		return fmt.Sprint("row ", rec.Line)
	}
	return fmt.Sprint("line ", rec.Line)
}

func (t *Table) column(column int32) string {
	if t.Separator == 0 {
		return "column " + ColumnLetters(column)
	}
	return fmt.Sprint("column ", column+1)
}

// Place names a cell as its user sees it.
func (t *Table) Place(rec Record, column int32) string {
	if t.Separator == 0 {
		return fmt.Sprint("cell ", ColumnLetters(column), rec.Line)
	}
	return t.row(rec) + ", " + t.column(column)
}

// ColumnLetters names a sheet's column, counted from 0.
func ColumnLetters(column int32) string {
	letters := string('A' + column%26)
	if column >= 26 {
		return ColumnLetters(column/26-1) + letters
	}
	return letters
}

var errNoValues = errors.New("the table has no values: it needs a row of numbers for each agent")

// Read makes an instance of the records that were added.
func (t *Table) Read() (*written.Document, error) {
	if len(t.Records) == 0 {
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
	if len(t.Records) == 0 || len(t.columns) == 0 {
		return nil, errNoValues
	}
	t.noteGaps(l)
	if err := t.dropTotals(header, names); err != nil {
		return nil, err
	}
	rowSide, columnSide := t.Sides()
	if err := reading.CheckShape(rowSide, len(t.Records), len(t.columns)); err != nil {
		return nil, err
	}
	values, err := t.values()
	if err != nil {
		return nil, err
	}
	if values, err = t.dropSums(values, header, names); err != nil {
		return nil, err
	}
	columns, err := header.roster(columnSide, func(k int) string { return t.Place(l.top, t.columns[k]) })
	if err != nil {
		return nil, err
	}
	rows, err := names.roster(rowSide, func(i int) string { return t.Place(t.Records[i], names.cells[i].Column) })
	if err != nil {
		return nil, err
	}
	if t.Transpose {
		rows, columns, values = columns, rows, reading.Transposed(values, len(t.columns))
	}
	in, err := t.Instance(rows, columns, values, t.Costs)
	return &written.Document{Instance: in}, err
}

// labels are the header's cells over the values, or the names beside them.
type labels struct{ cells []Cell }

// cutLabels takes the header and the name column out of the table.
func (t *Table) cutLabels(l layout) (header, names *labels) {
	header, names = &labels{}, &labels{}
	nameColumn := t.columns[max(l.nameColumns-1, 0)]
	t.columns = t.columns[l.nameColumns:]
	if l.header {
		header.cells, t.Records = t.across(l.top), t.Records[1:]
	}
	if l.nameColumns > 0 {
		names.cells = t.down(nameColumn)
	}
	return header, names
}

// roster returns nil where the table has no such labels.
func (l *labels) roster(s reading.Side, place func(int) string) (*reading.Roster, error) {
	if l.cells == nil {
		return nil, nil
	}
	names := reading.NewRoster(s)
	for k, c := range l.cells {
		err := names.Add(c.Text)
		if c.Kind == FormulaCell {
			err = errNoResult
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", place(k), err)
		}
	}
	return names, nil
}

// TrimCell removes the spaces and the invisible characters around a cell.
func TrimCell(text string) string {
	if text == "" || '!' <= text[0] && text[0] <= '~' && '!' <= text[len(text)-1] && text[len(text)-1] <= '~' {
		return text
	}
	return strings.TrimFunc(text, func(c rune) bool {
		return unicode.IsSpace(c) || c == 0 || c == '\ufeff' || c == '\u200b' || unicode.Is(unicode.Bidi_Control, c)
	})
}
