// Package table makes an instance of rows of cells, whichever format they came in.
package table

import (
	"fmt"
	"math"
	"slices"

	"github.com/certify-fair/certify/fair/document/internal/profile"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/internal/written"
)

const (
	// maxMargin is how many rows or columns a table may have besides its agents and items.
	maxMargin = 100
	// MaxColumns bounds the width of a record.
	MaxColumns = written.MaxItems + maxMargin
)

// ErrTooManyColumns refuses a wider one.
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
type Choice = reading.Choice

// The choices.
const (
	Detect = reading.Detect
	Yes    = reading.Yes
	No     = reading.No
)

// A Table is the rows of a CSV file or of a sheet that are not empty. It is read
// in steps (read.go). The tool that exported it is recognized (tools.go), and what
// surrounds the values is cut off (margins.go). Its cells may name items (wishes.go), or it
// may have a row for each pair (long.go). Otherwise the columns that are no items are set
// apart (sort.go), or the header and the names are found by their looks (layout.go), and the
// rest is converted (values.go). Every row and column ends with a role (account.go).
type Table struct {
	*reading.Reader
	Opts      Options
	Separator byte // 0 for a sheet
	// Split appends the first cells of a record's raw text. A sheet has none.
	Split func(raw string, cells []Cell, limit int) []Cell

	// Keys are the header of a table made of JSON records, and name its columns.
	Keys []string
	// TotalsLines and Merges are what a sheet declares of its rows and cells.
	TotalsLines []int
	Merges      []Merge

	Records []Record
	filled  int     // cells, in all records
	columns []int32 // those in use, in order
	buffer  []Cell

	lastGap, innerGap int // lines of empty cells: the last so far, and the last with a record below
	droppedTotals     int
	long              bool   // it has more rows than any but a long table may
	outerNames        bool   // the last column holds the keys of the records themselves
	survey            bool   // it has the columns that a form adds
	aliases           Record // a header row above the one in use
	termColumns       map[reading.Term]int32
	tool              *profile.Profile // nil if none is known
	leading           int              // columns that the tool's sign shows to be its own
	ragged            error            // the refusal of a row that lacks cells
	keepsSpellings    []reading.Offer  // the flags, if any, under which no two spellings are one name
}

// A Merge is a block of a sheet's cells that are shown as one.
type Merge struct {
	Top, Bottom int
	Left, Right int32
}

// A Record is one row. That of a CSV file is split anew each time it is needed,
// which is cheaper than keeping its cells.
type Record struct {
	Line   int
	Raw    string
	Cells  []Cell // of a sheet, or of a header that was made of several rows
	Width  int    // of a CSV record, with its empty cells
	filled int
	gap    bool // an empty row follows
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
	t.markWords(rec.Cells)
	rec.filled, t.innerGap = len(cells), t.lastGap
	t.filled += rec.filled
	t.Records = append(t.Records, rec)
	rows, _ := t.Sides()
	err := reading.CheckShape(rows, len(t.Records)-maxMargin, 0)
	if err != nil && (t.long || t.mayBeLong()) {
		t.long, err = true, nil
	}
	if len(t.Records) > maxLongRows {
		err = fmt.Errorf("too many rows: the limit is %d", maxLongRows)
	}
	if t.filled > written.MaxValues+written.MaxItems+written.MaxAgents {
		err = written.ErrTooManyValues
	}
	if err != nil {
		return fmt.Errorf("%s: %w", t.row(rec), err)
	}
	return nil
}

// AddRecords adds the Keys as a header, and then the rows. The names, if any, are
// those under which an object has the rows, and become a column after the keys'.
func (t *Table) AddRecords(rows [][]Cell, names []string) error {
	var header []Cell
	for k, key := range t.Keys {
		header = append(header, Cell{Text: key, Column: int32(k)})
	}
	if names != nil {
		header, t.outerNames = append(header, Cell{Text: "name", Column: int32(len(t.Keys))}), true
	}
	for line, cells := range slices.Concat([][]Cell{header}, rows) {
		if line > 0 && names != nil {
			cells = append(cells, Cell{Text: names[line-1], Column: int32(len(t.Keys))})
		}
		if len(cells) == 0 { // An agent who values nothing is still one.
			cells = []Cell{{}}
		}
		if err := t.Add(Record{Line: line, Cells: cells}, cells); err != nil {
			return err
		}
	}
	return nil
}

// cells returns a record's cells, which are valid until the next call.
func (t *Table) cells(rec Record) []Cell { return t.firstCells(rec, math.MaxInt) }

func (t *Table) firstCells(rec Record, limit int) []Cell {
	if t.Separator == 0 || rec.Cells != nil {
		return rec.Cells[:min(limit, len(rec.Cells))]
	}
	t.buffer = t.Split(rec.Raw, t.buffer[:0], limit)
	t.markWords(t.buffer)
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
	if t.Keys != nil {
		return fmt.Sprint("record ", rec.Line)
	}
	if t.Separator == 0 {
		return fmt.Sprint("row ", rec.Line)
	}
	return fmt.Sprint("line ", rec.Line)
}

func (t *Table) columnNoun() string {
	if t.Keys != nil {
		return "key"
	}
	return "column"
}

func (t *Table) column(column int32) string {
	if int(column) < len(t.Keys) {
		return "the key " + phrase.Quote(t.Keys[column])
	}
	if t.Keys != nil {
		return "its own key"
	}
	if t.Separator == 0 {
		return "column " + ColumnLetters(column)
	}
	return fmt.Sprint("column ", column+1)
}

// Place names a cell as its user sees it.
func (t *Table) Place(rec Record, column int32) string {
	if t.Separator == 0 && t.Keys == nil {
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
