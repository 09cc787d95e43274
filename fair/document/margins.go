package document

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify-fair/certify/rational"
)

// dropTitle removes the rows above the table proper: a title, or a few lines of
// export details. It takes none that could as well be an agent's row.
func (t *table) dropTitle() {
	const most = 20
	start := 0
	for h := 1; h < min(len(t.records), most); h++ {
		if t.startsTable(h) {
			start = h
		}
	}
	if start > 0 {
		t.notef("skipping %s as a title, from %s (%s); the table starts at %s",
			count(start, "row"), t.row(t.records[0]), quote(t.cells(t.records[0])[0].text), t.row(t.records[start]))
		t.records = t.records[start:]
	}
}

// startsTable says whether the records before h are a title and h starts the table.
func (t *table) startsTable(h int) bool {
	top := t.records[h]
	cells := t.firstCells(top, 1000)
	left := cells[0].column
	header := t.opts.Header != No && h < len(t.records)-1 && t.isHeading(cells, t.records[h+1])
	gap := false
	for i := h - 1; i >= 0; i-- {
		rec := t.records[i]
		gap = gap || rec.gap
		apart := gap || rec.width < top.width
		cells := t.firstCells(rec, 1000)
		if cells[0].class() != nameClass || isLabel(cells[0].text) && rec.filled > 1 {
			return false
		}
		var title bool
		switch {
		case !header: // Above an agent's row, one text could be a header or an agent without values.
			title = gap && rec.filled == 1 && top.filled > 1 && cells[0].column <= left && t.opts.Header != Yes
		case rec.filled == 1:
			title = apart || top.filled > 1 && cells[0].column <= left
		default:
			title = apart && rec.filled < top.filled && (rec.filled == 2 || !slices.ContainsFunc(cells, isNumber))
		}
		if !title {
			return false
		}
	}
	return true
}

func isNumber(c cell) bool { return c.class() == numberClass }

// isHeading accepts a row of words, or one whose corner is empty or a label.
func (t *table) isHeading(cells []cell, below record) bool {
	if !slices.ContainsFunc(cells, func(c cell) bool { return c.class() != nameClass }) {
		return len(cells) > 1 || below.filled <= 2
	}
	corner := cells[0]
	return isLabel(corner.text) || t.firstCells(below, 1)[0].column < corner.column && len(cells) >= below.filled-1
}

// checkFootnote refuses a last row of one text, set off by an empty row.
func (t *table) checkFootnote() error {
	first := len(t.records) - 1
	for first > 0 && t.records[first].filled == 1 && !t.records[first-1].gap {
		first--
	}
	rec := t.records[first]
	if text := t.cells(rec)[0]; first > 0 && rec.filled == 1 && t.records[0].filled > 1 && text.class() == nameClass {
		return fmt.Errorf("%s, %s, may be a footnote or a row without values: remove it, or fill in its values", t.row(rec), quote(text.text))
	}
	return nil
}

// noteGaps reports an empty row or column amid values that have no names. It
// might be an agent or an item, and leaving it out moves those after it.
func (t *table) noteGaps(l layout) {
	if l.nameColumns == 0 && t.innerGap > t.records[0].line {
		t.notef("leaving out %s, which is empty; fill it with 0 if it holds values", t.row(record{line: t.innerGap}))
	}
	for k := 1; k < len(t.columns) && !l.header; k++ {
		if next := t.columns[k-1] + 1; t.columns[k] > next {
			t.notef("leaving out %s, which is empty; fill it with 0 if it holds values", t.column(next))
			break
		}
	}
}

// findColumns finds the columns that hold anything, and refuses ragged rows.
func (t *table) findColumns() error {
	widest := 0
	for _, rec := range t.records {
		widest = max(widest, rec.width)
		if t.separator == 0 {
			widest = max(widest, int(rec.cells[len(rec.cells)-1].column)+1)
		}
	}
	used, found := make([]bool, widest), 0
	var longest record // the first that reaches the last column in use
	end := int32(-1)
	for _, rec := range t.records {
		if found == widest {
			break
		}
		for _, c := range t.cells(rec) {
			if !used[c.column] {
				used[c.column] = true
				found++
			}
			if c.column > end {
				end, longest = c.column, rec
			}
		}
	}
	for column := range end + 1 {
		if used[column] {
			t.columns = append(t.columns, column)
		}
	}
	for _, rec := range t.records {
		if t.separator != 0 && rec.width <= int(end) {
			return t.ragged(rec, longest)
		}
	}
	return nil
}

func (t *table) ragged(short, long record) error {
	hint := "every row needs a cell for each column, even an empty one"
	first, second := long, short
	if short.line < long.line {
		first, second = short, long
		if t.separator == ',' {
			hint += "; a name or number with a comma goes in quotes"
		}
	}
	if short.line == t.records[0].line {
		hint += "; --skip passes over lines above the table"
	}
	return fmt.Errorf("%s: ragged rows: it has %s, but %s has %d: %s", t.row(second), count(second.width, "cell"), t.row(first), first.width, hint)
}

var totalWords = strings.Fields(`total totals totale totaal totaux totalt subtotal sum sums summe summa suma somme soma somma gesamt
	gesamtsumme insgesamt razem celkem yhteensä итого всего сумма 合计 总计 合計 總計 합계 σ average avg mean median mittelwert moyenne`)

// isTotal accepts "Total", "Grand total:", "Sum (EUR)" and the like, but not "Total Recall".
func isTotal(name string) bool {
	name, _, _ = strings.Cut(fold(name), "(")
	words := strings.FieldsFunc(name, func(c rune) bool { return strings.ContainsRune(" _-:.*=", c) })
	words = slices.DeleteFunc(words, func(word string) bool {
		return slices.Contains([]string{"grand", "sub", "row", "column", "overall", "value", "points", "cost", "général", "general"}, word)
	})
	return len(words) > 0 && !slices.ContainsFunc(words, func(word string) bool { return !slices.Contains(totalWords, word) })
}

// dropTotals deals with the rows and columns that are labelled as totals.
func (t *table) dropTotals(header, names *labels) error {
	if t.opts.Totals == No {
		return nil
	}
	rowSide, columnSide := t.sides()
	var err error
	if t.columns, err = withoutTotals(t, header, t.columns, t.column, columnSide); err != nil {
		return err
	}
	if t.records, err = withoutTotals(t, names, t.records, t.row, rowSide); err != nil {
		return err
	}
	if len(t.records) == 0 || len(t.columns) == 0 {
		return errNoValues
	}
	return nil
}

// withoutTotals filters the rows or the columns, along with their labels.
func withoutTotals[Line any](t *table, l *labels, all []Line, name func(Line) string, s side) ([]Line, error) {
	if l.cells == nil {
		return all, nil
	}
	kept := 0
	for k, c := range l.cells {
		switch {
		case !isTotal(c.text):
			all[kept], l.cells[kept] = all[k], c
			kept++
		case t.opts.Totals == Detect:
			return nil, fmt.Errorf("%s, %s, may hold totals: --totals drop leaves it out, and --totals keep reads it as an %s", name(all[k]), quote(c.text), s.noun)
		case t.droppedTotals < 10:
			t.droppedTotals++
			t.notef("leaving out %s, %s, as totals", name(all[k]), quote(c.text))
		}
	}
	l.cells = l.cells[:kept]
	return all[:kept], nil
}

// dropSums deals with a last row or column that has no label of a total, but is
// the sum of the others. That can be chance, so it stays unless the user says.
func (t *table) dropSums(values [][]*big.Rat, header, names *labels) ([][]*big.Rat, error) {
	if t.opts.Totals == No {
		return values, nil
	}
	n, m, labelled := len(values), len(t.columns), t.droppedTotals > 0
	rowSide, columnSide := t.sides()
	drop := func(l *labels, last int, where string, s side) bool {
		if t.opts.Totals == Detect || labelled && l.cells != nil && l.cells[last].text != "" {
			t.notef("%s is the sum of the others, but is read as an %s; if it holds totals, remove it or give --totals drop", where, s.noun)
			return false
		}
		t.droppedTotals++
		t.notef("leaving out %s, the sum of the others, as totals", where)
		if l.cells != nil {
			l.cells = l.cells[:last]
		}
		return true
	}
	// Among three, one is too often the sum of two by chance to be worth a note.
	least := 4
	if t.opts.Totals == Yes || n*m >= 12 {
		least = 3
	}
	sumRow := n >= least && (m > 1 || t.opts.Totals == Yes) && endInSums(m, n, func(j, i int) *big.Rat { return values[i][j] })
	sumColumn := m >= least && (n > 1 || t.opts.Totals == Yes) && endInSums(n, m, func(i, j int) *big.Rat { return values[i][j] })
	if sumRow && drop(names, n-1, t.row(t.records[n-1]), rowSide) {
		values, t.records = values[:n-1], t.records[:n-1]
	}
	if sumColumn && drop(header, m-1, t.column(t.columns[m-1]), columnSide) {
		t.columns = t.columns[:m-1]
		for i := range values {
			values[i] = values[i][: m-1 : m-1]
		}
	}
	if t.opts.Totals == Yes && t.droppedTotals == 0 {
		return nil, errors.New(`--totals drop finds nothing to drop: no row or column is called "Total", and the last ones are not sums`)
	}
	return values, nil
}

// endInSums says whether each line ends in the sum of its other cells, not all of them 0.
func endInSums(lines, length int, at func(line, k int) *big.Rat) bool {
	terms, nonzero := make([]*big.Rat, length-1), false
	for line := range lines {
		for k := range terms {
			terms[k] = at(line, k)
		}
		last := at(line, length-1)
		if rational.Sum(terms).Cmp(last) != 0 {
			return false
		}
		nonzero = nonzero || last.Sign() != 0
	}
	return nonzero
}
