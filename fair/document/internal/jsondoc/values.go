package jsondoc

import (
	"math/big"

	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/kernel/jsonscan"
)

func (d *draft) readValues(costs bool) error {
	d.costs = costs || d.Costs
	if d.mayBeRecords() {
		d.records, d.recordsAt = true, d.Here()
		return d.Skip(1)
	}
	return d.readValueMatrix()
}

func (d *draft) readValueMatrix() (err error) {
	rows, _ := d.Sides()
	if ahead := d.firstRow(); ahead != nil && ahead.Peek() != '[' && ahead.Peek() != '{' {
		d.values, err = d.readFlat(rows)
		return err
	}
	d.values, err = d.readMatrix(rows, d.readValue)
	return err
}

// readFlat reads a list or an object of numbers as a matrix of one row.
func (d *draft) readFlat(rowSide reading.Side) (*matrix, error) {
	m := &matrix{at: d.Here(), rowSide: rowSide}
	row := matrixRow{name: jsonscan.Token{At: m.at}}
	if err := d.readRow(m, &row, d.readValue); err != nil {
		return nil, err
	}
	if m.keyed && !d.Transpose && d.items == nil {
		d.Notef("the keys are read as items, and the numbers as one agent's values; --transpose reads the keys as agents")
	}
	m.rows = []matrixRow{row}
	return m, nil
}

// readValue reads a number, or a word that --scores gives one.
func (d *draft) readValue() (*big.Rat, error) {
	if d.Words != nil {
		ahead := *d.Scanner
		if t, err := ahead.Scalar(""); err == nil {
			if score := d.Score(reading.Fold(t.Text()), d.costs); score != nil {
				d.Pos = ahead.Pos
				return score, nil
			}
		}
	}
	return d.readNumber(d.costs)
}

// finishValues makes the instance, and leaves in d.agents and d.items any names that the values give.
func (d *draft) finishValues() error {
	if d.records {
		if err := d.finishRecords(); err != nil || d.doc.Instance != nil {
			return err
		}
	}
	if d.choosesKeys() {
		return d.Failf(d.values.at, `--columns, --name-column and --long apply to records, in a document that lists no "agents" or "items"`)
	}
	listedAgents, listedItems := d.agents != nil, d.items != nil
	rows, columns := &d.agents, &d.items
	if d.Transpose {
		rows, columns = columns, rows
	}
	var err error
	if *rows, *columns, err = d.rostersOf(d.values, *rows, *columns); err != nil {
		return err
	}
	values, width, err := d.arrange(d.values, axis{Roster: *rows}, axis{Roster: *columns}, true)
	if err != nil {
		return err
	}
	if d.Transpose {
		values = reading.Transposed(values, width)
	}
	in, err := d.Instance(d.agents, d.items, values, d.costs)
	if err == nil {
		err = d.checkKeys(in, !listedAgents && d.agents != nil, !listedItems && d.items != nil)
	}
	if err != nil {
		return d.Fail(d.values.at, err)
	}
	if d.items == nil && d.valuesKey == "" {
		d.NoteList(in)
	}
	d.doc.Instance = in
	return nil
}
