package jsondoc

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/kernel/jsonscan"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/internal/written"
	"github.com/certify-fair/certify/rational"
)

// A matrix is the valuations or the fractions as they stand in the text: a list
// or an object of rows, each of them a list or an object of numbers.
type matrix struct {
	at      int
	rowSide reading.Side
	rows    []matrixRow
	named   bool       // the rows have keys
	keyed   bool       // the numbers have keys
	columns tokenTable // those keys
}

type matrixRow struct {
	name   jsonscan.Token // just the offset, where rows have no keys
	values []*big.Rat
	keys   []int32 // ids in matrix.columns
}

// under puts a row or a bundle in front of an error's path: its key, or else its position.
func under(key jsonscan.Token, position int, err error) error {
	if key.Raw == "" {
		return jsonscan.UnderIndex(position, err)
	}
	return jsonscan.UnderKey(key.Text(), err)
}

func (m *matrix) columnSide() reading.Side {
	if m.rowSide == reading.AgentSide {
		return reading.ItemSide
	}
	return reading.AgentSide
}

func (d *draft) readNumber(negate bool) (*big.Rat, error) {
	t, err := d.Scalar("a number")
	if err != nil {
		return nil, err
	}
	x, err := d.Numbers.Parse(t.Text(), negate)
	if err != nil {
		return nil, d.Fail(t.At, err)
	}
	return x, nil
}

// readShare reads a probability or a fraction of an item. It is negative only if --snap will mend that.
func (d *draft) readShare() (*big.Rat, error) {
	at := d.Here()
	x, err := d.readNumber(false)
	if err != nil {
		return nil, err
	}
	d.decimals = d.decimals || strings.ContainsAny(d.Text[at:d.Pos], ".eE%")
	if x.Sign() < 0 && (d.Snap == nil || rational.Neg(x).Cmp(d.Snap) > 0) {
		return nil, d.Failf(at, "a probability or fraction cannot be negative, and this is %s%s", rational.Describe(x), d.snapHint(x))
	}
	return x, nil
}

// snapHint suggests --snap for a discrepancy so small that rounding may explain it.
func (d *draft) snapHint(discrepancy *big.Rat) string {
	switch {
	case rational.Abs(discrepancy).Cmp(big.NewRat(1, 50)) > 0:
		return ""
	case d.Snap != nil:
		return "; this is after --snap, so try another tolerance"
	}
	return "; for rounded numbers, --snap TOL (such as 1e-9) takes simple fractions nearby that have whole sums"
}

func (d *draft) readMatrix(rowSide reading.Side, number func() (*big.Rat, error)) (*matrix, error) {
	m := &matrix{at: d.Here(), rowSide: rowSide, named: d.Peek() == '{'}
	if d.HasMoreCommas(written.MaxValues - 1) {
		return nil, d.Fail(m.at, written.ErrTooManyValues)
	}
	var scratch matrixRow
	readRow := func(name jsonscan.Token) error {
		scratch.values, scratch.keys = scratch.values[:0], scratch.keys[:0]
		if err := d.readRow(m, &scratch, number); err != nil {
			return err
		}
		m.rows = append(m.rows, matrixRow{name, slices.Clone(scratch.values), slices.Clone(scratch.keys)})
		if err := reading.CheckShape(rowSide, len(m.rows), max(len(scratch.values), len(m.columns.tokens))); err != nil {
			return d.Fail(name.At, err)
		}
		return nil
	}
	if m.named {
		return m, d.Object("an object", readRow)
	}
	return m, d.List("a matrix, or an object with a row for each "+rowSide.Noun, func() error {
		return readRow(jsonscan.Token{At: d.Here()})
	})
}

func (d *draft) readRow(m *matrix, row *matrixRow, number func() (*big.Rat, error)) error {
	keyed := d.Peek() == '{'
	if len(m.rows) == 0 {
		m.keyed = keyed
	}
	next := func() error {
		if len(row.values) == written.MaxItems {
			return d.Fail(d.Here(), reading.CheckShape(m.rowSide, 0, written.MaxItems+1))
		}
		x, err := number()
		row.values = append(row.values, x)
		return err
	}
	switch {
	case keyed && m.keyed:
		return d.Object("an object", func(key jsonscan.Token) error {
			row.keys = append(row.keys, int32(m.columns.id(key)))
			return next()
		})
	case m.keyed:
		return d.Expected("an object of numbers, like the first row")
	case len(m.rows) > 0:
		return d.List("a list of numbers, like the first row", next)
	}
	return d.List("a row (a list or an object of numbers) for each "+m.rowSide.Noun, next)
}

// rostersOf fills in a roster that is nil from the matrix's keys, if it has any.
func (d *draft) rostersOf(m *matrix, rows, columns *reading.Roster) (_, _ *reading.Roster, err error) {
	if rows == nil && m.named {
		rows = reading.NewRoster(m.rowSide)
		for _, row := range m.rows {
			if err := rows.Add(row.name.Text()); err != nil {
				return nil, nil, d.Fail(row.name.At, err)
			}
		}
	}
	if columns == nil && m.keyed {
		columns, err = d.columnRoster(m)
	}
	return rows, columns, err
}

// columnRoster lists the keys of the numbers in order of first appearance.
// Spellings such as "Car" and "car" are one name, unless some row has both.
func (d *draft) columnRoster(m *matrix) (*reading.Roster, error) {
	keys := m.columns.tokens
	group := make([]int, len(keys)) // the first key with the same folded form
	firstOf := make(map[string]int, len(keys))
	for id, key := range keys {
		folded := reading.Fold(key.Text())
		if _, ok := firstOf[folded]; !ok {
			firstOf[folded] = id
		}
		group[id] = firstOf[folded]
	}
	distinct := make([]bool, len(keys))
	if len(firstOf) < len(keys) {
		lastRow := make([]int, len(keys))
		for i, row := range m.rows {
			for _, id := range row.keys {
				g := group[id]
				distinct[g] = distinct[g] || lastRow[g] == i+1
				lastRow[g] = i + 1
			}
		}
	}
	names, noted := reading.NewRoster(m.columnSide()), false
	for id, key := range keys {
		switch g := group[id]; {
		case names.Has(key.Text()):
		case g == id || distinct[g]:
			if err := names.Add(key.Text()); err != nil {
				return nil, d.Fail(key.At, err)
			}
		case !noted:
			noted = true
			d.Notef(`%s and %s are read as one %s; if they differ, list both under "%[3]ss"`, phrase.Quote(keys[g].Text()), phrase.Quote(key.Text()), names.Noun)
		}
	}
	return names, nil
}

// An axis says where the names and the positions in a file stand in an instance.
type axis struct {
	*reading.Roster       // nil if the instance has no names yet
	order           []int // the place of each of the file's positions; nil if it is the same
}

// length is the number of positions that the file has.
func (a axis) length() int {
	if a.order != nil {
		return len(a.order)
	}
	return len(a.Names)
}

func (a axis) place(position int) int {
	if a.order != nil {
		return a.order[position]
	}
	return position
}

// locate places a row or a bundle by its key, or else by its position.
func (a axis) locate(key jsonscan.Token, position int) (int, error) {
	if key.Raw == "" {
		return a.place(position), nil
	}
	return a.FindKey(key.Text())
}

// arrange lays the matrix out along the axes, and also returns its width.
// Missing numbers are 0, and so are missing rows unless every row is required.
func (d *draft) arrange(m *matrix, rows, columns axis, everyRow bool) ([][]*big.Rat, int, error) {
	height, width := len(m.rows), 0
	if rows.Roster != nil {
		height = len(rows.Names)
		if !m.named && len(m.rows) != rows.length() {
			return nil, 0, d.Failf(m.at, "%s for %s", phrase.Count(len(m.rows), "row"), phrase.Count(rows.length(), rows.Noun))
		}
	}
	if columns.Roster != nil {
		width = len(columns.Names)
	} else if len(m.rows) > 0 {
		width = len(m.rows[0].values)
	}
	if err := reading.CheckShape(m.rowSide, height, width); err != nil {
		return nil, 0, d.Fail(m.at, err)
	}
	places := make([]int, len(m.columns.tokens))
	for id, key := range m.columns.tokens {
		var err error
		if places[id], err = columns.FindKey(key.Text()); err != nil {
			return nil, 0, d.Fail(key.At, err)
		}
	}
	values := make([][]*big.Rat, height)
	for k, row := range m.rows {
		i, err := rows.locate(row.name, k)
		if err == nil && values[i] != nil {
			err = fmt.Errorf("duplicate %s %s", rows.Noun, phrase.Quote(row.name.Text()))
		}
		if err == nil {
			values[i], err = m.spread(row, columns, places, width)
		}
		if err != nil {
			return nil, 0, under(row.name, k, d.Fail(row.name.At, err))
		}
		m.rows[k].values, m.rows[k].keys = nil, nil
	}
	zero := d.Numbers.Zero()
	if everyRow && m.keyed {
		zero = d.Blank()
	}
	for i := range values {
		if values[i] == nil {
			if everyRow {
				return nil, 0, d.Failf(m.at, "there is no row for the %s %s", rows.Noun, phrase.Quote(rows.Names[i]))
			}
			values[i] = make([]*big.Rat, width)
		}
		for j, x := range values[i] {
			if x == nil {
				values[i][j] = zero
			}
		}
	}
	return values, width, nil
}

// spread puts each number of a row in its column, and leaves the others nil.
func (m *matrix) spread(row matrixRow, columns axis, places []int, width int) ([]*big.Rat, error) {
	if !m.keyed {
		switch {
		case columns.Roster == nil && len(row.values) != width:
			return nil, fmt.Errorf("ragged rows: this one has %s and the first has %d", phrase.Count(len(row.values), "number"), width)
		case columns.Roster != nil && len(row.values) != columns.length():
			return nil, fmt.Errorf("this row has %s for %s", phrase.Count(len(row.values), "number"), phrase.Count(columns.length(), columns.Noun))
		case columns.order == nil && width > 0:
			return row.values, nil
		}
	}
	spread := make([]*big.Rat, width)
	for k, x := range row.values {
		var j int
		if m.keyed {
			j = places[row.keys[k]]
		} else {
			j = columns.place(k)
		}
		if spread[j] != nil {
			return nil, fmt.Errorf("duplicate key %s", phrase.Quote(columns.Names[j]))
		}
		spread[j] = x
	}
	return spread, nil
}
