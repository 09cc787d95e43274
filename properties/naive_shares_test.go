package properties_test

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/rational"
)

// The files naive_*_test.go restate every definition as plainly as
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

func naiveTPS(row []*big.Rat, n int) *big.Rat { return naiveWeightedTPS(row, big.NewRat(1, int64(n))) }

// naiveWeightedTPS is the largest t with w·Σ min(v, t) = t for goods. A solution that
// truncates the k best items is the sum of the others over 1/w − k.
func naiveWeightedTPS(row []*big.Rat, w *big.Rat) *big.Rat {
	if slices.ContainsFunc(row, func(v *big.Rat) bool { return v.Sign() < 0 }) {
		return rational.Min(rational.Mul(w, total(row)), row...)
	}
	rising, parts := slices.SortedFunc(slices.Values(row), (*big.Rat).Cmp), new(big.Rat).Inv(w)
	largest := new(big.Rat)
	for k := 0; rational.Int(k).Cmp(parts) < 0 && k <= len(row); k++ {
		t := rational.Quo(total(rising[:len(row)-k]), rational.Sub(parts, rational.Int(k)))
		truncated := make([]*big.Rat, len(row))
		for j, v := range row {
			truncated[j] = rational.Min(v, t)
		}
		if rational.Mul(w, total(truncated)).Cmp(t) == 0 {
			largest = rational.Max(largest, t)
		}
	}
	return largest
}

// naiveMMS tries every first bundle, for every set of items and number of bundles.
func naiveMMS(row []*big.Rat, n int) *big.Rat {
	return naiveWeightedMaximin(row, slices.Repeat([]*big.Rat{rational.Int(1)}, n))
}

// naiveWeightedMaximin is the greatest, over partitions, of the least value over weight.
func naiveWeightedMaximin(row, weights []*big.Rat) *big.Rat {
	values := subsetValues(row)
	var quotients []*big.Rat // by weight and set
	for _, w := range weights {
		for _, v := range values {
			quotients = append(quotients, rational.Quo(v, w))
		}
	}
	rising := slices.SortedFunc(slices.Values(quotients), rational.Cmp)
	var best []int // the rank of the maximin of each set, for the bundles so far
	for part := range slices.Chunk(quotients, len(values)) {
		ranks := make([]int, len(values))
		for s, q := range part {
			ranks[s], _ = slices.BinarySearchFunc(rising, q, rational.Cmp)
		}
		next := slices.Clone(ranks)
		for s := range best {
			next[s] = min(ranks[0], best[s])
			for first := s; first > 0; first = (first - 1) & s {
				next[s] = max(next[s], min(ranks[first], best[s&^first]))
			}
		}
		best = next
	}
	return rising[best[len(best)-1]]
}

func naiveAPS(row []*big.Rat, n int) *big.Rat { return naiveWeightedAPS(row, big.NewRat(1, int64(n))) }

// naiveWeightedAPS is the largest z such that some lottery over bundles worth at
// least z holds each item with probability w.
func naiveWeightedAPS(row []*big.Rat, w *big.Rat) *big.Rat {
	values := subsetValues(row)
	rising := slices.CompactFunc(slices.SortedFunc(slices.Values(values), rational.Cmp), func(a, b *big.Rat) bool { return a.Cmp(b) == 0 })
	firstOutOfReach, _ := slices.BinarySearchFunc(rising, w, func(z, w *big.Rat) int {
		var bundles []set
		for s, v := range values {
			if v.Cmp(z) >= 0 {
				bundles = append(bundles, set(s))
			}
		}
		lp := denseProgram{costs: zeros(len(bundles))}
		lp.require(slices.Repeat([]*big.Rat{rational.Int(1)}, len(bundles)), exactlp.Exactly(rational.Int(1)))
		for j := range row {
			holds := make([]*big.Rat, len(bundles))
			for b, s := range bundles {
				holds[b] = rational.Int(int(s >> j & 1))
			}
			lp.require(holds, exactlp.Exactly(w))
		}
		if lp.maximise().Status == exactlp.Optimal {
			return -1
		}
		return 1
	})
	return rising[firstOutOfReach-1]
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
