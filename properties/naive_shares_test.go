package properties_test

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/rational"
)

// This file and naive_claims_test.go restate every definition as plainly as
// it can be run, for small instances. They share no code with what they test,
// but for exactlp, each of whose answers is verified.

// A set of items is a bit mask.
type set uint

func setOf(items []int) (s set) {
	for _, j := range items {
		s |= 1 << j
	}
	return s
}

func (s set) has(j int) bool { return s>>j&1 == 1 }

// subsetValues returns the value of every set of items.
func subsetValues(row []*big.Rat) []*big.Rat {
	values := []*big.Rat{new(big.Rat)}
	for _, v := range row {
		for _, rest := range values {
			values = append(values, new(big.Rat).Add(rest, v))
		}
	}
	return values
}

func total(values []*big.Rat) *big.Rat {
	sum := new(big.Rat)
	for _, v := range values {
		sum.Add(sum, v)
	}
	return sum
}

func naivePS(row []*big.Rat, n int) *big.Rat { return rational.Quo(total(row), rational.Int(n)) }

// naiveTPS is the largest t with Σ min(v, t) = n·t for goods. A solution that
// truncates the k best items is the sum of the others over n − k.
func naiveTPS(row []*big.Rat, n int) *big.Rat {
	if slices.ContainsFunc(row, func(v *big.Rat) bool { return v.Sign() < 0 }) {
		return rational.Min(naivePS(row, n), row...)
	}
	rising := slices.SortedFunc(slices.Values(row), (*big.Rat).Cmp)
	largest := new(big.Rat)
	for k := 0; k < n && k <= len(row); k++ {
		t := naivePS(rising[:len(row)-k], n-k)
		truncated := make([]*big.Rat, len(row))
		for j, v := range row {
			truncated[j] = rational.Min(v, t)
		}
		if naivePS(truncated, n).Cmp(t) == 0 {
			largest = rational.Max(largest, t)
		}
	}
	return largest
}

// naiveMMS tries every first bundle, for every set of items and number of bundles.
func naiveMMS(row []*big.Rat, n int) *big.Rat {
	values := subsetValues(row)
	rising := slices.SortedFunc(slices.Values(values), (*big.Rat).Cmp)
	ranks := make([]int, len(values))
	for s, v := range values {
		ranks[s], _ = slices.BinarySearchFunc(rising, v, (*big.Rat).Cmp)
	}
	best := ranks // the rank of the maximin share of each set, so far with one bundle
	for range n - 1 {
		next := make([]int, len(ranks))
		for s := range next {
			next[s] = min(ranks[0], best[s])
			for first := s; first > 0; first = (first - 1) & s {
				next[s] = max(next[s], min(ranks[first], best[s&^first]))
			}
		}
		best = next
	}
	return rising[best[len(best)-1]]
}

// naiveAPS is the largest value z such that no prices, summing to 1, put every
// bundle worth z or more above the budget 1/n.
func naiveAPS(row []*big.Rat, n int) *big.Rat {
	if len(row) == 0 {
		return new(big.Rat)
	}
	values := subsetValues(row)
	rising := slices.SortedFunc(slices.Values(values), (*big.Rat).Cmp)
	firstPricedOut, _ := slices.BinarySearchFunc(rising, big.NewRat(1, int64(n)), func(z, budget *big.Rat) int {
		// Maximise the least price of such a bundle; the last variable is that least price.
		lp := denseProgram{costs: append(zeros(len(row)), rational.Int(1))}
		lp.require(append(slices.Repeat([]*big.Rat{rational.Int(1)}, len(row)), new(big.Rat)), exactlp.Exactly(rational.Int(1)))
		for s, v := range values {
			// A bundle with an item to spare costs no less than the rest of it.
			spare := func(j int) bool { return set(s).has(j) && values[s&^(1<<j)].Cmp(z) >= 0 }
			if v.Cmp(z) >= 0 && !some(len(row), spare) {
				price := append(zeros(len(row)), rational.Int(-1))
				for j := range row {
					price[j] = rational.Int(s >> j & 1)
				}
				lp.require(price, exactlp.NonNegative())
			}
		}
		if lp.maximise().Objective.Cmp(budget) > 0 {
			return 1
		}
		return -1
	})
	return rising[firstPricedOut-1]
}

func zeros(count int) []*big.Rat { return slices.Repeat([]*big.Rat{new(big.Rat)}, count) }

// A denseProgram maximises costs·x over x ≥ 0. It is written row by row.
type denseProgram struct {
	costs  []*big.Rat
	rows   [][]*big.Rat
	bounds []exactlp.Bounds
}

func (d *denseProgram) require(row []*big.Rat, bounds exactlp.Bounds) {
	d.rows, d.bounds = append(d.rows, row), append(d.bounds, bounds)
}

func (d *denseProgram) problem() *exactlp.Problem {
	p := &exactlp.Problem{Maximize: true, Rows: d.bounds}
	for j, cost := range d.costs {
		var entries []exactlp.Entry
		for i, row := range d.rows {
			if row[j].Sign() != 0 {
				entries = append(entries, exactlp.Entry{Row: i, Value: row[j]})
			}
		}
		p.AddColumn(cost, exactlp.NonNegative(), entries...)
	}
	return p
}

// maximise returns a verified answer. It panics otherwise, which fails a property.
func (d *denseProgram) maximise() exactlp.Solution {
	p := d.problem()
	solution, err := exactlp.Solve(context.Background(), p, exactlp.Options{})
	if err == nil {
		err = exactlp.Verify(p, solution)
	}
	if err != nil {
		panic(err)
	}
	return solution
}

// sharingProgram has a variable x[i·m+j] for agent i's part of item j, and
// shares out each item in full.
func sharingProgram(n, m int, costs []*big.Rat) *denseProgram {
	lp := &denseProgram{costs: costs}
	for j := range m {
		parts := zeros(n * m)
		for i := range n {
			parts[i*m+j] = rational.Int(1)
		}
		lp.require(parts, exactlp.Exactly(rational.Int(1)))
	}
	return lp
}
