package table

import (
	"errors"
	"math/big"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/rational"
)

var totalWords = strings.Fields(`total totals totale totaal totaux totalt subtotal sum sums summe summa suma somme soma somma gesamt
	gesamtsumme ergebnis gesamtergebnis insgesamt razem celkem yhteensä итого всего сумма 合计 总计 合計 總計 합계 σ average avg mean median mittelwert moyenne`)

// isTotal accepts "Total", "Grand total:", "Sum (EUR)" and the like, but not "Total Recall".
func isTotal(name string) bool {
	name, _, _ = strings.Cut(reading.Fold(name), "(")
	words := strings.FieldsFunc(name, func(c rune) bool { return strings.ContainsRune(" _-:.*=", c) })
	words = slices.DeleteFunc(words, func(word string) bool {
		return slices.Contains([]string{"grand", "sub", "row", "column", "overall", "value", "points", "cost", "général", "general"}, word)
	})
	return len(words) > 0 && !slices.ContainsFunc(words, func(word string) bool { return !slices.Contains(totalWords, word) })
}

// dropDeclaredTotals deals with the rows that a workbook marks as totals, whatever they are called.
func (t *Table) dropDeclaredTotals() error {
	if t.Opts.Totals == No {
		return nil
	}
	rowSide, _ := t.Sides()
	for _, line := range t.TotalsLines {
		i, found := slices.BinarySearchFunc(t.Records, line, func(rec Record, line int) int { return rec.Line - line })
		if !found {
			continue
		}
		if err := t.leaveOutTotals(t.row(t.Records[i]), t.Records[i].Cells[0].Text, rowSide); err != nil {
			return err
		}
		t.Records = slices.Delete(t.Records, i, i+1)
	}
	return nil
}

const whyTotals = "it holds totals"

// leaveOutTotals refuses a row or column of totals, or notes that --totals drop leaves it out.
func (t *Table) leaveOutTotals(where, name string, s reading.Side) error {
	const mostNotes = 10
	if t.Opts.Totals == Detect {
		offers := []reading.Offer{reading.Try("leaves it out", "totals", "drop"), reading.Try("reads it as an "+s.Noun, "totals", "keep")}
		return reading.Doubtf(offers, "%s, %s, may hold totals", where, phrase.Quote(name))
	}
	if rowSide, _ := t.Sides(); s == rowSide {
		t.Assign(where, name, reading.RoleLeftOut, whyTotals)
	}
	if t.droppedTotals < mostNotes {
		t.droppedTotals++
		t.Notef("leaving out %s, %s, as totals", where, phrase.Quote(name))
	}
	return nil
}

// dropTotals deals with the rows and columns that are labelled as totals, and refuses a table with nothing else.
func (t *Table) dropTotals(header, names *labels) (err error) {
	rowSide, columnSide := t.Sides()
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
	if l.cells == nil || t.Opts.Totals == No {
		return all, nil
	}
	kept := 0
	for k, c := range l.cells {
		if !isTotal(c.Text) {
			all[kept], l.cells[kept] = all[k], c
			kept++
		} else if err := t.leaveOutTotals(name(all[k]), c.Text, s); err != nil {
			return nil, err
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
			t.Warnf([]reading.Offer{reading.Try("leaves it out", "totals", "drop")}, "%s is the sum of the others, but is read as an %s", where, s.Noun)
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
		t.Assign(t.row(t.Records[n-1]), "", reading.RoleLeftOut, whyTotals)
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
