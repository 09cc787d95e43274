// Package snap turns rounded chances into exact ones, and keeps their sums.
package snap

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/rational"
)

// Reach is the multiple of the tolerance by which an entry moves at most.
const Reach = 4

// Matrix returns exact chances close to x, whose entries are at least −tolerance.
// Each row or column whose sum is within the tolerance of a whole number gets
// that sum, any other sum stays between its floor and its ceiling, and zeros stay zero.
//
// If the simplest fraction within the tolerance of each entry does that, those
// are the result. If not, the result has decimals, each within [Reach] times
// the tolerance. If there are none such, it is the simplest fractions, and kept is false.
func Matrix(x [][]*big.Rat, tolerance *big.Rat) (y [][]*big.Rat, kept bool) {
	simplest := make([][]*big.Rat, len(x))
	for i, row := range x {
		simplest[i] = slices.Clone(row)
		for j, entry := range row {
			if entry.Sign() != 0 {
				simplest[i][j] = rational.Simplest(rational.Sub(entry, tolerance), rational.Add(entry, tolerance))
			}
		}
	}
	if len(x) == 0 || tolerance.Sign() == 0 {
		return simplest, true
	}
	var spans []span
	for _, sum := range sums(x) {
		spans = append(spans, spanOf(sum, tolerance))
	}
	if slices.EqualFunc(spans, sums(simplest), span.has) {
		return simplest, true
	}
	// What is nearly 0 or 1 is most likely meant to be so, and moves only as a last resort.
	for _, attempt := range []struct {
		reach int64
		pin   bool
	}{{1, true}, {Reach, true}, {Reach, false}} {
		if g := newGrid(x, spans, tolerance, attempt.reach, attempt.pin); g != nil && g.balance() {
			return g.matrix(x), true
		}
	}
	return simplest, false
}

// sums returns the sum of each row, and then of each column.
func sums(x [][]*big.Rat) (all []*big.Rat) {
	columns := make([][]*big.Rat, len(x[0]))
	for _, row := range x {
		var line []*big.Rat
		for j, entry := range row {
			if entry.Sign() != 0 {
				line, columns[j] = append(line, entry), append(columns[j], entry)
			}
		}
		all = append(all, rational.Sum(line))
	}
	for _, column := range columns {
		all = append(all, rational.Sum(column))
	}
	return all
}

// A span is the whole numbers between which a sum or an entry must stay.
type span struct{ low, high *big.Rat }

func (s span) has(x *big.Rat) bool {
	return rational.Cmp(s.low, x) <= 0 && rational.Cmp(x, s.high) <= 0
}

func spanOf(x, tolerance *big.Rat) span {
	if whole := nearest(x); rational.Cmp(distance(x, whole), tolerance) <= 0 {
		return span{whole, whole}
	}
	return span{new(big.Rat).SetInt(rational.Floor(x)), new(big.Rat).SetInt(rational.Ceil(x))}
}

func nearest(x *big.Rat) *big.Rat {
	return new(big.Rat).SetInt(rational.Floor(rational.Add(x, big.NewRat(1, 2))))
}

func distance(x, y *big.Rat) *big.Rat { return rational.Abs(rational.Sub(x, y)) }

// Near says whether y is as close to x as a result of [Matrix] would be.
func Near(x, y [][]*big.Rat, tolerance *big.Rat) bool {
	bound := rational.Mul(tolerance, rational.Int(Reach))
	return slices.EqualFunc(x, y, func(a, b []*big.Rat) bool {
		return slices.EqualFunc(a, b, func(p, q *big.Rat) bool { return distance(p, q).Cmp(bound) <= 0 })
	})
}

// NearMiss returns the most by which sums of x seem to miss whole numbers only
// through rounding, or nil: those within a millionth, or all of them if each is within a fiftieth.
func NearMiss(x [][]*big.Rat) *big.Rat {
	if len(x) == 0 {
		return nil
	}
	most, mostTiny := new(big.Rat), new(big.Rat)
	for _, sum := range sums(x) {
		whole := nearest(sum)
		miss := distance(sum, whole)
		most = rational.Max(most, miss)
		if whole.Sign() != 0 && miss.Cmp(big.NewRat(1, 1e6)) <= 0 {
			mostTiny = rational.Max(mostTiny, miss)
		}
	}
	if most.Cmp(big.NewRat(1, 50)) > 0 {
		most = mostTiny
	}
	if most.Sign() == 0 {
		return nil
	}
	return most
}
