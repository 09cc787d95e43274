package table

import (
	"fmt"
	"math/big"
)

// fillEmpty puts a blank where a cell is empty, and says so.
func (t *Table) fillEmpty(values [][]*big.Rat) {
	blank, empty, merged := t.Blank(), 0, 0
	var first, bare string
	for i, row := range values {
		rec, before := t.Records[i], empty
		for k, x := range row {
			if x != nil {
				continue
			}
			row[k] = blank
			if m, ok := t.mergeOver(rec, t.columns[k], empty+merged); ok {
				if merged++; merged == 1 {
					t.Notef("the cells %s%d:%s%d are merged, and only the first has the value, so %s has none and is read as 0; unmerge them and fill in each",
						ColumnLetters(m.Left), m.Top, ColumnLetters(m.Right), m.Bottom, t.Place(rec, t.columns[k]))
				}
				continue
			}
			if empty++; empty == 1 {
				first = t.Place(rec, t.columns[k])
			}
		}
		if empty-before == len(row) && len(row) > 1 && bare == "" {
			bare = fmt.Sprintf("; %s has a name and no values at all", t.row(rec))
		}
	}
	switch {
	case t.ExplainsBlanks():
	case empty == 1:
		t.Notef("an empty cell is read as 0 (%s)", first)
	case empty > 1:
		t.Notef("%d empty cells are read as 0 (the first: %s)%s", empty, first, bare)
	}
}

// mergeOver returns the merge that covers an empty cell. After many cells it gives up, to stay quick.
func (t *Table) mergeOver(rec Record, column int32, before int) (Merge, bool) {
	const mostComparisons = 10_000_000
	if len(t.Merges) == 0 || before > mostComparisons/len(t.Merges) {
		return Merge{}, false
	}
	for _, m := range t.Merges {
		if m.Top <= rec.Line && rec.Line <= m.Bottom && m.Left <= column && column <= m.Right && (rec.Line > m.Top || column > m.Left) {
			return m, true
		}
	}
	return Merge{}, false
}
