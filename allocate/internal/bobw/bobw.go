// Package bobw is the main algorithm of Babaioff, Ezra and Feige, "On
// Best-of-Both-Worlds Fair-Share Allocations", a phase at a time:
//
//  1. [Instance.Matchings] solves LP1 and rounds it into matchings of exceptional items.
//  2. [Instance.Complete] gives an item to each agent whom one of those leaves out.
//  3. [Instance.Divide] solves LP3 for the other items, and [Instance.Round] rounds that.
//  4. [Instance.Lottery] solves LP4 over the allocations so made. It runs phases
//     2 and 3 only for as many matchings as LP4 needs.
package bobw

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/allocate/internal/forest"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/parallel"
	"github.com/certify-fair/certify/rational"
)

// Options sets how the work is done. It has no bearing on the result.
type Options struct {
	Workers  int                                 // 0 for one a core
	Progress func(phase string, done, total int) // may be nil; calls never overlap
}

// An Instance is an instance of goods made ready for the phases. Each agent's
// values are scaled to whole numbers, and her shares are in the same units.
type Instance struct {
	n, m    int
	options Options
	values  [][]*big.Int
	totals  []*big.Int
	ps, tps []*big.Rat
	table   *forest.Table

	tpsShares []float64 // close to each agent's TPS over her PS, or 0

	// Each agent's n best items, the best first, and how many of them are
	// exceptional: worth at least her TPS, and more than nothing.
	best        [][]int
	exceptional []int
}

// errTheorem stands for what the paper proves impossible.
var errTheorem = errors.New("bobw: a program that the paper proves feasible is not; please report this instance")

// parallelValues is the number of values from which workers repay their start.
const parallelValues = 1000

// New prepares a valid instance of goods.
func New(ctx context.Context, in *fair.Instance, options Options) (*Instance, error) {
	n := in.N()
	if n*in.M() < parallelValues {
		options.Workers = 1
	}
	s := &Instance{
		n: n, m: in.M(), options: options,
		values: make([][]*big.Int, n), totals: make([]*big.Int, n), ps: make([]*big.Rat, n), tps: make([]*big.Rat, n),
		best: make([][]int, n), exceptional: make([]int, n), tpsShares: make([]float64, n),
	}
	err := s.each(ctx, "shares", 0, n, n, func(i int) error {
		values, unit := rational.Integers(in.Values[i])
		s.values[i], s.totals[i], s.best[i] = values, arith.Sum(values), bestItems(values, n)
		tps := fair.TPS(in.Values[i], n)
		s.ps[i], s.tps[i] = new(big.Rat).SetFrac(s.totals[i], big.NewInt(int64(n))), rational.Quo(tps, unit)
		if tps.Sign() > 0 {
			s.tpsShares[i], _ = rational.Quo(s.tps[i], s.ps[i]).Float64()
		}
		for _, j := range s.best[i] {
			if values[j].Sign() > 0 && rational.Cmp(in.Values[i][j], tps) >= 0 {
				s.exceptional[i]++
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if s.table, err = forest.NewTable(ctx, s.values, s.totals); err != nil {
		return nil, err
	}
	return s, nil
}

// bestItems returns up to count items by falling value, equal ones by position.
func bestItems(values []*big.Int, count int) []int {
	best := make([]int, 0, min(count, len(values))+1)
	for j, v := range values {
		if len(best) == count && v.Cmp(values[best[count-1]]) <= 0 {
			continue
		}
		at, _ := slices.BinarySearchFunc(best, j, falling(values))
		best = slices.Insert(best, at, j)
		best = best[:min(count, len(best))]
	}
	return best
}

// falling orders items by falling value, and equal ones by position.
func falling(values []*big.Int) func(a, b int) int {
	return func(a, b int) int {
		if order := values[b].Cmp(values[a]); order != 0 {
			return order
		}
		return a - b
	}
}

func (s *Instance) report(phase string, done, total int) {
	if s.options.Progress != nil {
		s.options.Progress(phase, done, total)
	}
}

// each shares the jobs from ≤ k < to, out of the phase's total, among the workers.
func (s *Instance) each(ctx context.Context, phase string, from, to, total int, job func(k int) error) error {
	s.report(phase, from, total)
	progress := func(done int) { s.report(phase, from+done, total) }
	return parallel.WithProgress(ctx, to-from, s.options.Workers, progress, func(k int) error { return job(from + k) })
}
