package jsondoc

import (
	"cmp"
	"slices"

	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/fair/document/internal/table"
	"github.com/certify-fair/certify/internal/kernel/jsonscan"
)

// firstRow returns a scanner at the first row of the list or object that comes next, or nil.
func (d *draft) firstRow() *jsonscan.Scanner {
	ahead := &jsonscan.Scanner{Text: d.Text, Pos: d.Pos, Lookahead: true}
	if ahead.Accept('[') && ahead.Peek() != ']' {
		return ahead
	}
	if ahead.Accept('{') {
		if _, err := ahead.Str(""); err == nil && ahead.Accept(':') {
			return ahead
		}
	}
	return nil
}

// choosesKeys says whether a flag names keys of records.
func (d *draft) choosesKeys() bool {
	return d.opts.Records.Columns != nil || d.opts.Records.Long != nil || d.opts.Records.NameColumn != ""
}

// mayBeRecords says whether the rows that come next are objects that may hold more than the values of items.
func (d *draft) mayBeRecords() bool {
	ahead := d.firstRow()
	if ahead == nil || ahead.Peek() != '{' {
		return false
	}
	found := d.choosesKeys() || slices.ContainsFunc(reading.AllTerms, func(t reading.Term) bool { return d.Label(t) != "" })
	err := ahead.Object("", func(key jsonscan.Token) error {
		if ahead.Peek() != '"' {
			found = found || label.Of(key.Text()).Role != label.None
			return ahead.Skip(1)
		}
		t, err := ahead.Str("")
		found = found || label.Of(key.Text()).Role != label.None || err == nil && !table.IsNumber(table.Cell{Text: t.Text()})
		return err
	})
	return found && err == nil
}

// finishRecords reads the values that were postponed as records: as a table, or
// as a matrix if the document lists names or the table has nothing but items.
func (d *draft) finishRecords() (err error) {
	defer func(end int) { d.Pos = end }(d.Pos)
	if d.agents == nil && d.items == nil {
		d.Pos = d.recordsAt
		t, err := d.readRecords()
		if err != nil {
			return err
		}
		t.Costs = d.costs
		if d.doc.Instance, err = t.ReadRecords(); err != nil {
			return d.Fail(d.recordsAt, err)
		}
		if d.doc.Instance != nil {
			return nil
		}
	}
	d.Pos = d.recordsAt
	return d.readValueMatrix()
}

// readRecords makes a table with a column for each key, in order of first appearance.
func (d *draft) readRecords() (*table.Table, error) {
	t := &table.Table{Reader: d.Reader, Opts: d.opts.Records}
	var keys tokenTable
	var rows [][]table.Cell
	var names []string
	readRecord := func() error {
		var cells []table.Cell
		err := d.Object("an object, like the first row", func(key jsonscan.Token) error {
			cell, err := d.readCell()
			cell.Column = int32(keys.id(key))
			if cell.Text != "" {
				cells = append(cells, cell)
			}
			if err == nil && len(keys.tokens) >= table.MaxColumns {
				err = d.Fail(key.At, table.ErrTooManyColumns)
			}
			return err
		})
		slices.SortFunc(cells, func(a, b table.Cell) int { return cmp.Compare(a.Column, b.Column) })
		rows = append(rows, cells)
		return err
	}
	var err error
	if d.Peek() == '[' {
		err = d.List("a list", readRecord)
	} else {
		err = d.Object("an object", func(key jsonscan.Token) error {
			names = append(names, key.Text())
			return readRecord()
		})
	}
	if err != nil {
		return nil, err
	}
	t.Keys = make([]string, len(keys.tokens))
	for k, key := range keys.tokens {
		t.Keys[k] = key.Text()
	}
	if err := t.AddRecords(rows, names); err != nil {
		return nil, d.Fail(d.recordsAt, err)
	}
	return t, nil
}

func (d *draft) readCell() (table.Cell, error) {
	switch at := d.Here(); d.Peek() {
	case 'n':
		return table.Cell{}, d.Skip(1)
	case 't', 'f', '[', '{':
		err := d.Skip(1)
		return table.Cell{Text: d.Text[at:d.Pos]}, err
	}
	t, err := d.Scalar("a value")
	switch {
	case err != nil:
		return table.Cell{}, err
	case t.IsString():
		return table.Cell{Text: table.TrimCell(t.Text())}, nil
	}
	return table.Cell{Text: t.Raw, Kind: table.NumberCell}, nil
}
