package table

import (
	"cmp"
	"errors"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/written"
)

var errNoValues = errors.New("the table has no values: it needs a row of numbers for each agent")

// Read makes an instance of the records that were added.
func (t *Table) Read() (*written.Document, error) {
	if err := t.dropDeclaredTotals(); err != nil {
		return nil, err
	}
	if len(t.Records) == 0 {
		return nil, errNoValues
	}
	t.dropTitle()
	t.dropCodeRows()
	if err := t.checkFootnote(); err != nil {
		return nil, err
	}
	in, err := t.instance()
	if err != nil {
		return nil, err
	}
	t.NoteList(in)
	return &written.Document{Instance: in}, nil
}

// ReadRecords is Read for JSON records, which have no margins and whose Keys are
// the header. It returns nil if each key is simply an item.
func (t *Table) ReadRecords() (*fair.Instance, error) {
	t.Opts.Header, t.Opts.Totals = Yes, cmp.Or(t.Opts.Totals, No)
	return t.instance()
}

func (t *Table) instance() (*fair.Instance, error) {
	if err := t.findColumns(); err != nil {
		return nil, err
	}
	fields := t.fields()
	long, err := t.findLong(fields)
	if err != nil {
		return nil, err
	}
	if long != nil {
		return t.pivot(fields, long)
	}
	l, sorted, err := t.sortFields(fields)
	if err != nil || !sorted && t.Keys != nil {
		return nil, err
	}
	if !sorted {
		if l, err = t.findLayout(); err != nil {
			return nil, err
		}
	}
	header, names := t.cutLabels(l)
	if err := t.checkOrientation(names); err != nil {
		return nil, err
	}
	if sorted && len(t.columns) == 0 {
		return nil, errors.New("no column seems to hold values: --columns names those that do")
	}
	if len(t.Records) == 0 || len(t.columns) == 0 {
		return nil, errNoValues
	}
	if !sorted {
		t.noteGaps(l)
	}
	return t.wide(l.top, header, names, t.shorten(header, fields))
}

// wide makes an instance of a table with a row for each agent, or for each item.
// The question is that of a survey's grid.
func (t *Table) wide(top Record, header, names *labels, question string) (*fair.Instance, error) {
	termRows, err := t.cutTermRows(names)
	if err != nil {
		return nil, err
	}
	if err := t.dropTotals(header, names); err != nil {
		return nil, err
	}
	rowSide, columnSide := t.Sides()
	if err := reading.CheckShape(rowSide, len(t.Records), len(t.columns)); err != nil {
		return nil, err
	}
	c := t.converter()
	values, err := c.values()
	if err != nil {
		return nil, err
	}
	if values, err = t.dropSums(values, header, names); err != nil {
		return nil, err
	}
	if err := t.checkNumbers(values, header, names); err != nil {
		return nil, err
	}
	if err := c.readTerms(termRows); err != nil {
		return nil, err
	}
	columns, err := header.roster(columnSide, func(k int) string { return t.Place(top, t.columns[k]) }, "")
	if err != nil {
		return nil, err
	}
	rows, err := names.roster(rowSide, func(i int) string { return t.Place(t.Records[i], names.cells[i].Column) },
		"; if the table has a row for each agent and item, give --long AGENT,ITEM,VALUE")
	if err != nil {
		return nil, err
	}
	if t.Transpose {
		rows, columns, values = columns, rows, reading.Transposed(values, len(t.columns))
	}
	t.noteCosts(values, question)
	t.notePlaces(values, question+" "+names.title)
	return t.Instance(rows, columns, values, t.Costs)
}
