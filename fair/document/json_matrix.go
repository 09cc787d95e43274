package document

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/rational"
)

// A matrix is the valuations or the fractions as they stand in the text: a list
// or an object of rows, each of them a list or an object of numbers.
type matrix struct {
	at      int
	rowSide side
	rows    []matrixRow
	named   bool       // the rows have keys
	keyed   bool       // the numbers have keys
	columns tokenTable // those keys
}

type matrixRow struct {
	name   token // just the offset, where rows have no keys
	values []*big.Rat
	keys   []int32 // ids in matrix.columns
}

// under puts row i in front of an error's path.
func (m *matrix) under(i int, err error) error {
	if m.named {
		return underKey(m.rows[i].name.text(), err)
	}
	return underIndex(i, err)
}

func (m *matrix) columnSide() side {
	if m.rowSide == agentSide {
		return itemSide
	}
	return agentSide
}

func (d *draft) readNumber(negate bool) (*big.Rat, error) {
	t, err := d.scalar("a number")
	if err != nil {
		return nil, err
	}
	x, err := d.numbers.parse(t.text(), negate)
	if err != nil {
		return nil, d.fail(t.at, err)
	}
	return x, nil
}

// readShare reads a probability or a fraction of an item.
func (d *draft) readShare() (*big.Rat, error) {
	at := d.here()
	x, err := d.readNumber(false)
	if err != nil {
		return nil, err
	}
	if tolerance := d.opts.Snap; tolerance != nil && x.Sign() != 0 {
		if simplest := rational.Simplest(rational.Sub(x, tolerance), rational.Add(x, tolerance)); simplest.Cmp(x) != 0 {
			x = simplest
			d.snapped++
		}
	}
	if x.Sign() < 0 {
		return nil, d.failf(at, "a probability or fraction cannot be negative, and this is %s%s", rational.Describe(x), d.snapHint(x))
	}
	return x, nil
}

// snapHint suggests --snap for a discrepancy so small that rounding may explain it.
func (d *draft) snapHint(discrepancy *big.Rat) string {
	switch {
	case rational.Abs(discrepancy).Cmp(big.NewRat(1, 50)) > 0:
		return ""
	case d.opts.Snap != nil:
		return "; this is after --snap, so try another tolerance"
	}
	return "; for rounded numbers, --snap TOL (such as 1e-9) takes the simplest fractions within TOL"
}

func (d *draft) readMatrix(rowSide side, number func() (*big.Rat, error)) (*matrix, error) {
	m := &matrix{at: d.here(), rowSide: rowSide, named: d.peek() == '{'}
	if d.hasMoreCommas(maxValues - 1) {
		return nil, d.fail(m.at, errTooManyValues)
	}
	var scratch matrixRow
	readRow := func(name token) error {
		scratch.values, scratch.keys = scratch.values[:0], scratch.keys[:0]
		if err := d.readRow(m, &scratch, number); err != nil {
			return err
		}
		m.rows = append(m.rows, matrixRow{name, slices.Clone(scratch.values), slices.Clone(scratch.keys)})
		if err := checkShape(rowSide, len(m.rows), max(len(scratch.values), len(m.columns.tokens))); err != nil {
			return d.fail(name.at, err)
		}
		return nil
	}
	if m.named {
		return m, d.object("an object", readRow)
	}
	return m, d.list("a matrix, or an object with a row for each "+rowSide.noun, func() error {
		return readRow(token{at: d.here()})
	})
}

func (d *draft) readRow(m *matrix, row *matrixRow, number func() (*big.Rat, error)) error {
	keyed := d.peek() == '{'
	if len(m.rows) == 0 {
		m.keyed = keyed
	}
	next := func() error {
		if len(row.values) == maxItems {
			return d.fail(d.here(), checkShape(m.rowSide, 0, maxItems+1))
		}
		x, err := number()
		row.values = append(row.values, x)
		return err
	}
	switch {
	case keyed && m.keyed:
		return d.object("an object", func(key token) error {
			row.keys = append(row.keys, int32(m.columns.id(key)))
			return next()
		})
	case m.keyed:
		return d.expected("an object of numbers, like the first row")
	case len(m.rows) > 0:
		return d.list("a list of numbers, like the first row", next)
	}
	return d.list("a row (a list or an object of numbers) for each "+m.rowSide.noun, next)
}

// rostersOf fills in a roster that is nil from the matrix's keys, if it has any.
func (d *draft) rostersOf(m *matrix, rows, columns *roster) (_, _ *roster, err error) {
	if rows == nil && m.named {
		rows = newRoster(m.rowSide)
		for _, row := range m.rows {
			if err := rows.add(row.name.text()); err != nil {
				return nil, nil, d.fail(row.name.at, err)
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
func (d *draft) columnRoster(m *matrix) (*roster, error) {
	keys := m.columns.tokens
	group := make([]int, len(keys)) // the first key with the same folded form
	firstOf := make(map[string]int, len(keys))
	for id, key := range keys {
		folded := fold(key.text())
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
	names, noted := newRoster(m.columnSide()), false
	for id, key := range keys {
		switch g := group[id]; {
		case names.has(key.text()):
		case g == id || distinct[g]:
			if err := names.add(key.text()); err != nil {
				return nil, d.fail(key.at, err)
			}
		case !noted:
			noted = true
			d.notef(`%s and %s are read as one %s; if they differ, list both under "%[3]ss"`, quote(keys[g].text()), quote(key.text()), names.noun)
		}
	}
	return names, nil
}

// An axis says where the names and the positions in a file stand in an instance.
type axis struct {
	*roster       // nil if the instance has no names yet
	order   []int // the place of each of the file's positions; nil if it is the same
}

// length is the number of positions that the file has.
func (a axis) length() int {
	if a.order != nil {
		return len(a.order)
	}
	return len(a.names)
}

func (a axis) place(position int) int {
	if a.order != nil {
		return a.order[position]
	}
	return position
}

// locate places a row or a bundle by its key, or else by its position.
func (a axis) locate(key token, position int) (int, error) {
	if key.raw == "" {
		return a.place(position), nil
	}
	return a.find(key.text())
}

// arrange lays the matrix out along the axes, and also returns its width.
// Missing numbers are 0, and so are missing rows unless every row is required.
func (d *draft) arrange(m *matrix, rows, columns axis, everyRow bool) ([][]*big.Rat, int, error) {
	height, width := len(m.rows), 0
	if rows.roster != nil {
		height = len(rows.names)
		if !m.named && len(m.rows) != rows.length() {
			return nil, 0, d.failf(m.at, "%s for %s", count(len(m.rows), "row"), count(rows.length(), rows.noun))
		}
	}
	if columns.roster != nil {
		width = len(columns.names)
	} else if len(m.rows) > 0 {
		width = len(m.rows[0].values)
	}
	if err := checkShape(m.rowSide, height, width); err != nil {
		return nil, 0, d.fail(m.at, err)
	}
	places := make([]int, len(m.columns.tokens))
	for id, key := range m.columns.tokens {
		var err error
		if places[id], err = columns.find(key.text()); err != nil {
			return nil, 0, d.fail(key.at, err)
		}
	}
	values := make([][]*big.Rat, height)
	for k, row := range m.rows {
		i, err := rows.locate(row.name, k)
		if err == nil && values[i] != nil {
			err = fmt.Errorf("duplicate %s %s", rows.noun, quote(row.name.text()))
		}
		if err == nil {
			values[i], err = m.spread(row, columns, places, width)
		}
		if err != nil {
			return nil, 0, m.under(k, d.fail(row.name.at, err))
		}
		m.rows[k].values, m.rows[k].keys = nil, nil
	}
	zero := d.numbers.zero()
	for i := range values {
		if values[i] == nil {
			if everyRow {
				return nil, 0, d.failf(m.at, "there is no row for the %s %s", rows.noun, quote(rows.names[i]))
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
		case columns.roster == nil && len(row.values) != width:
			return nil, fmt.Errorf("ragged rows: this one has %s and the first has %d", count(len(row.values), "number"), width)
		case columns.roster != nil && len(row.values) != columns.length():
			return nil, fmt.Errorf("this row has %s for %s", count(len(row.values), "number"), count(columns.length(), columns.noun))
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
			return nil, fmt.Errorf("duplicate key %s", quote(columns.names[j]))
		}
		spread[j] = x
	}
	return spread, nil
}
