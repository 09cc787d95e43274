package table

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/phrase"
	"github.com/certify-fair/certify/rational"
)

// dropTitle removes the rows above the table proper: a title, or a few lines of
// export details. It takes none that could as well be an agent's row.
func (t *Table) dropTitle() {
	const most = 20
	start := 0
	for h := 1; h < min(len(t.Records), most); h++ {
		if t.startsTable(h) {
			start = h
		}
	}
	if start > 0 {
		t.Notef("skipping %s as a title, from %s (%s); the table starts at %s",
			phrase.Count(start, "row"), t.row(t.Records[0]), phrase.Quote(t.cells(t.Records[0])[0].Text), t.row(t.Records[start]))
		t.Records = t.Records[start:]
	}
}

// startsTable says whether the records before h are a title and h starts the table.
func (t *Table) startsTable(h int) bool {
	top := t.Records[h]
	cells := t.firstCells(top, 1000)
	left := cells[0].Column
	header := t.Opts.Header != No && h < len(t.Records)-1 && t.isHeading(cells, t.Records[h+1])
	gap := false
	for i := h - 1; i >= 0; i-- {
		rec := t.Records[i]
		gap = gap || rec.gap
		apart := gap || rec.Width < top.Width
		cells := t.firstCells(rec, 1000)
		if cells[0].Class() != NameClass || isLabel(cells[0].Text) && rec.filled > 1 {
			return false
		}
		var title bool
		switch {
		case !header: // Above an agent's row, one text could be a header or an agent without values.
			title = gap && rec.filled == 1 && top.filled > 1 && cells[0].Column <= left && t.Opts.Header != Yes
		case rec.filled == 1:
			title = apart || top.filled > 1 && cells[0].Column <= left
		default:
			title = apart && rec.filled < top.filled && (rec.filled == 2 || !slices.ContainsFunc(cells, IsNumber))
		}
		if !title {
			return false
		}
	}
	return true
}

// IsNumber says whether a cell spells a number.
func IsNumber(c Cell) bool { return c.Class() == NumberClass }

// isHeading accepts a row of words, or one whose corner is empty or a label.
func (t *Table) isHeading(cells []Cell, below Record) bool {
	if !slices.ContainsFunc(cells, func(c Cell) bool { return c.Class() != NameClass }) {
		return len(cells) > 1 || below.filled <= 2
	}
	corner := cells[0]
	return isLabel(corner.Text) || t.firstCells(below, 1)[0].Column < corner.Column && len(cells) >= below.filled-1
}

// checkFootnote refuses a last row of one text, set off by an empty row.
func (t *Table) checkFootnote() error {
	first := len(t.Records) - 1
	for first > 0 && t.Records[first].filled == 1 && !t.Records[first-1].gap {
		first--
	}
	rec := t.Records[first]
	if text := t.cells(rec)[0]; first > 0 && rec.filled == 1 && t.Records[0].filled > 1 && text.Class() == NameClass {
		return fmt.Errorf("%s, %s, may be a footnote or a row without values: remove it, or fill in its values", t.row(rec), phrase.Quote(text.Text))
	}
	return nil
}

// noteGaps reports an empty row or column amid values that have no names. It
// might be an agent or an item, and leaving it out moves those after it.
func (t *Table) noteGaps(l layout) {
	if l.nameColumns == 0 && t.innerGap > t.Records[0].Line {
		t.Notef("leaving out %s, which is empty; fill it with 0 if it holds values", t.row(Record{Line: t.innerGap}))
	}
	for k := 1; k < len(t.columns) && !l.header; k++ {
		if next := t.columns[k-1] + 1; t.columns[k] > next {
			t.Notef("leaving out %s, which is empty; fill it with 0 if it holds values", t.column(next))
			break
		}
	}
}

// findColumns finds the columns that hold anything, and refuses ragged rows.
func (t *Table) findColumns() error {
	widest := 0
	for _, rec := range t.Records {
		widest = max(widest, rec.Width)
		if t.Separator == 0 {
			widest = max(widest, int(rec.Cells[len(rec.Cells)-1].Column)+1)
		}
	}
	used, found := make([]bool, widest), 0
	var longest Record // the first that reaches the last column in use
	end := int32(-1)
	for _, rec := range t.Records {
		if found == widest {
			break
		}
		for _, c := range t.cells(rec) {
			if !used[c.Column] {
				used[c.Column] = true
				found++
			}
			if c.Column > end {
				end, longest = c.Column, rec
			}
		}
	}
	for column := range end + 1 {
		if used[column] {
			t.columns = append(t.columns, column)
		}
	}
	for _, rec := range t.Records {
		if t.Separator != 0 && rec.Width <= int(end) {
			return t.ragged(rec, longest)
		}
	}
	return nil
}

func (t *Table) ragged(short, long Record) error {
	hint := "every row needs a cell for each column, even an empty one"
	first, second := long, short
	if short.Line < long.Line {
		first, second = short, long
		if t.Separator == ',' {
			hint += "; a name or number with a comma goes in quotes"
		}
	}
	if short.Line == t.Records[0].Line {
		hint += "; --skip passes over lines above the table"
	}
	return fmt.Errorf("%s: ragged rows: it has %s, but %s has %d: %s", t.row(second), phrase.Count(second.Width, "cell"), t.row(first), first.Width, hint)
}

var totalWords = strings.Fields(`total totals totale totaal totaux totalt subtotal sum sums summe summa suma somme soma somma gesamt
	gesamtsumme insgesamt razem celkem yhteensä итого всего сумма 合计 总计 合計 總計 합계 σ average avg mean median mittelwert moyenne`)

// isTotal accepts "Total", "Grand total:", "Sum (EUR)" and the like, but not "Total Recall".
func isTotal(name string) bool {
	name, _, _ = strings.Cut(reading.Fold(name), "(")
	words := strings.FieldsFunc(name, func(c rune) bool { return strings.ContainsRune(" _-:.*=", c) })
	words = slices.DeleteFunc(words, func(word string) bool {
		return slices.Contains([]string{"grand", "sub", "row", "column", "overall", "value", "points", "cost", "général", "general"}, word)
	})
	return len(words) > 0 && !slices.ContainsFunc(words, func(word string) bool { return !slices.Contains(totalWords, word) })
}

// dropTotals deals with the rows and columns that are labelled as totals.
func (t *Table) dropTotals(header, names *labels) error {
	if t.Opts.Totals == No {
		return nil
	}
	rowSide, columnSide := t.Sides()
	var err error
	if t.columns, err = withoutTotals(t, header, t.columns, t.column, columnSide); err != nil {
		return err
	}
	if t.Records, err = withoutTotals(t, names, t.Records, t.row, rowSide); err != nil {
		return err
	}
	if len(t.Records) == 0 || len(t.columns) == 0 {
		return errNoValues
	}
	return nil
}

// withoutTotals filters the rows or the columns, along with their labels.
func withoutTotals[Line any](t *Table, l *labels, all []Line, name func(Line) string, s reading.Side) ([]Line, error) {
	if l.cells == nil {
		return all, nil
	}
	kept := 0
	for k, c := range l.cells {
		switch {
		case !isTotal(c.Text):
			all[kept], l.cells[kept] = all[k], c
			kept++
		case t.Opts.Totals == Detect:
			return nil, fmt.Errorf("%s, %s, may hold totals: --totals drop leaves it out, and --totals keep reads it as an %s", name(all[k]), phrase.Quote(c.Text), s.Noun)
		case t.droppedTotals < 10:
			t.droppedTotals++
			t.Notef("leaving out %s, %s, as totals", name(all[k]), phrase.Quote(c.Text))
		}
	}
	l.cells = l.cells[:kept]
	return all[:kept], nil
}

// dropSums deals with a last row or column that has no label of a total, but is
// the sum of the others. That can be chance, so it stays unless the user says.
func (t *Table) dropSums(values [][]*big.Rat, header, names *labels) ([][]*big.Rat, error) {
	if t.Opts.Totals == No {
		return values, nil
	}
	n, m, labelled := len(values), len(t.columns), t.droppedTotals > 0
	rowSide, columnSide := t.Sides()
	drop := func(l *labels, last int, where string, s reading.Side) bool {
		if t.Opts.Totals == Detect || labelled && l.cells != nil && l.cells[last].Text != "" {
			t.Notef("%s is the sum of the others, but is read as an %s; if it holds totals, remove it or give --totals drop", where, s.Noun)
			return false
		}
		t.droppedTotals++
		t.Notef("leaving out %s, the sum of the others, as totals", where)
		if l.cells != nil {
			l.cells = l.cells[:last]
		}
		return true
	}
	// Among three, one is too often the sum of two by chance to be worth a note.
	least := 4
	if t.Opts.Totals == Yes || n*m >= 12 {
		least = 3
	}
	sumRow := n >= least && (m > 1 || t.Opts.Totals == Yes) && endInSums(m, n, func(j, i int) *big.Rat { return values[i][j] })
	sumColumn := m >= least && (n > 1 || t.Opts.Totals == Yes) && endInSums(n, m, func(i, j int) *big.Rat { return values[i][j] })
	if sumRow && drop(names, n-1, t.row(t.Records[n-1]), rowSide) {
		values, t.Records = values[:n-1], t.Records[:n-1]
	}
	if sumColumn && drop(header, m-1, t.column(t.columns[m-1]), columnSide) {
		t.columns = t.columns[:m-1]
		for i := range values {
			values[i] = values[i][: m-1 : m-1]
		}
	}
	if t.Opts.Totals == Yes && t.droppedTotals == 0 {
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
