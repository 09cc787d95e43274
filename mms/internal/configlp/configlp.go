// Package configlp solves the configuration linear program of a partition
// problem: can the items be split, fractionally, into k bundles that are each
// worth at least a given need?
//
// A floating-point simplex proposes bundles and prices, and an integer
// knapsack finds the cheapest bundle at those prices. If k such bundles cost
// more than all the items do, there is no split, fractional or not. That
// proof rests on integers alone; the fractional solution is only a proposal.
package configlp

import (
	"math"
	"slices"
)

// A Bundle lists kinds of item in ascending order, a kind once for each copy.
type Bundle []int32

// A Problem asks for Bundles bundles, each worth Need or more.
type Problem struct {
	// Values holds a value for each kind, in descending order of size; chores
	// are negative. The sizes of all copies, times Bundles+1, sum to under 2^62.
	Values []int64
	// Counts holds the copies of each kind, which may be none.
	Counts []int
	// Supply, unless nil, says how many times each copy of a kind may be used,
	// from 0 to Bundles. A bundle still holds a copy once at most.
	Supply  []int64
	Bundles int
	Need    int64
	// Memory is the most bytes that the tables may take.
	Memory int64
	// Literal rules out exchanges (see Solution.Columns), which is slower.
	Literal bool
}

// Status says how a solve ended.
type Status int

const (
	// Unknown means that work, memory or floating-point accuracy ran out.
	Unknown Status = iota
	// Feasible means that the simplex found a split, up to rounding error.
	Feasible
	// Infeasible means that Prices prove that there is no split.
	Infeasible
)

// Prices are exact whatever the status: every bundle worth Need or more costs
// at least Least. Goods cost 0 or more, and chores 0 or less.
type Prices struct {
	Cost         []int64 // of one copy of each kind
	Least, Total int64   // Total is the cost of all the items
}

// Spare is the most that one of k bundles can cost beyond Least.
func (p Prices) Spare(k int) int64 { return p.Total - int64(k)*p.Least }

// A Column is a bundle with its weight in the fractional split.
type Column struct {
	Bundle Bundle
	Weight float64
}

// A Solution is the outcome of Solve.
type Solution struct {
	Status Status
	Prices Prices // Cost is nil if the knapsack never ran
	// Columns come heaviest first. Unless the problem is Literal, they may name
	// an item where a more valuable one stands in, so a kind's weight can pass its count.
	Columns []Column
	// Pool holds the bundles met on the way, to start a related solve.
	Pool []Bundle
}

// A Solver holds scratch space for a series of solves. Its zero value is ready.
type Solver struct {
	master   master
	knapsack knapsack
}

// Solve generates columns, starting from those of the pool that fit p. It
// reports its work to spend, in about nanoseconds, and stops when that returns false.
func (s *Solver) Solve(p Problem, pool []Bundle, spend func(int) bool) Solution {
	m := &s.master
	if !m.reset(p) || !spend(m.rows*m.rows/4+10*len(pool)+500) {
		return Solution{}
	}
	var sol Solution
	for _, b := range pool {
		if p.admits(b) {
			m.add(b)
		}
	}
	// With a positive need more bundles are better, and otherwise fewer.
	enough := float64(m.sense*float64(p.Bundles)) - float64(p.Bundles+1000)/1e10
	cost := make([]int64, len(p.Values))
	for m.optimize(spend) {
		reached := m.objective() >= enough
		if reached && m.objective() >= p.ceiling()-1e-4 {
			sol.Status = Feasible
			break
		}
		unit := m.prices(p, cost)
		below := int64(m.sense) * (unit - int64(m.sense)*(unit>>24))
		least, bundles, ok := s.knapsack.cheapest(p, cost, below, spend)
		if !ok {
			break
		}
		sol.Prices = Prices{Cost: slices.Clone(cost), Least: least}
		for kind, c := range cost {
			sol.Prices.Total += c * p.uses(kind)
		}
		if sol.Prices.Spare(p.Bundles) < 0 {
			sol.Status = Infeasible
			break
		}
		m.prune()
		added := false
		for _, b := range bundles {
			if m.gain(b) > 2*tolerance {
				m.add(b)
				added = true
			}
		}
		if !added {
			if reached {
				sol.Status = Feasible
			}
			break
		}
	}
	sol.Columns, sol.Pool = m.solution()
	return sol
}

// Reach returns the greatest worth of a bundle that costs at most a k-th of
// the total: a bound on the least bundle of every split. The prices must prove
// p infeasible, and floor must be a need that some split meets. The prices
// returned hold for every need beyond that bound.
func (s *Solver) Reach(p Problem, prices Prices, floor int64, spend func(int) bool) (int64, Prices) {
	k := int64(p.Bundles)
	limit := (prices.Total - (prices.Total%k+k)%k) / k
	reach, ok := s.knapsack.richest(p, prices.Cost, floor, limit, spend)
	if !ok {
		return p.Need - 1, prices
	}
	prices.Least = limit + 1
	return reach, prices
}

// admits reports whether b is worth the need and uses no more copies than there are.
func (p Problem) admits(b Bundle) bool {
	var sum int64
	copies := 0
	for i, kind := range b {
		if copies++; i > 0 && b[i-1] != kind {
			copies = 1
		}
		if copies > p.Counts[kind] {
			return false
		}
		sum += p.Values[kind]
	}
	return sum >= p.Need
}

// uses is how many times a kind may be used in all.
func (p Problem) uses(kind int) int64 {
	if p.Supply == nil {
		return int64(p.Counts[kind])
	}
	return int64(p.Counts[kind]) * p.Supply[kind]
}

func (p Problem) mixed() bool { return slices.Min(p.Values) < 0 && slices.Max(p.Values) > 0 }

// ceiling is the objective of a split that wastes nothing.
func (p Problem) ceiling() float64 {
	var total int64
	for kind, v := range p.Values {
		total += v * p.uses(kind)
	}
	if p.Need == 0 {
		return 0
	}
	return float64(total) / math.Abs(float64(p.Need))
}
