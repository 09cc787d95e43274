package anneal

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// mostMixed is the most members, the latest in the pool, that a linear program takes.
const mostMixed = 300

// mix returns a mixture of the pool that meets every claim, with any odds, or nil.
func (s *Search) mix() fair.Lottery {
	for len(s.pool) > 0 && !s.stopped() {
		members := slices.Clone(s.pool[max(0, len(s.pool)-mostMixed):])
		problem := s.mixingProgram(members)
		s.meter.Spend(2000 * len(problem.Rows) * len(members))
		solution, err := exactlp.Solve(s.meter.Context(), problem, exactlp.Options{})
		if s.meter.Poll(); err != nil && s.meter.Context().Err() == nil {
			s.err = err
		}
		if solution.Status != exactlp.Optimal {
			return nil
		}
		var lottery fair.Lottery
		sound := true
		for k, a := range members {
			if solution.X[k].Sign() == 0 {
				continue
			}
			lottery = append(lottery, fair.Entry{Probability: solution.X[k], Allocation: fair.FromOwners(a.owners, s.n)})
			if !s.passes(a) {
				s.drop(a)
				sound = false
			}
		}
		if sound && s.holds(lottery, s.ofAll) {
			return lottery.Normalize()
		}
		if sound {
			return nil
		}
	}
	return nil
}

// mixingProgram has a row for each ex-ante inequality that some member comes near to breaking.
func (s *Search) mixingProgram(members []*member) *exactlp.Problem {
	problem, one, weights := new(exactlp.Problem), rational.Int(1), s.in.Weights()
	total := problem.AddRow(exactlp.Exactly(one))
	allocations := make([]fair.Allocation, len(members))
	for c, a := range members {
		allocations[c] = fair.FromOwners(a.owners, s.n)
		cost := one // so that members that have passed the test of PO are preferred
		if a.optimal == passed {
			cost = nil
		}
		problem.AddColumn(cost, exactlp.NonNegative(), exactlp.Entry{Row: total, Value: one})
	}
	addRow := func(least *big.Rat, entry func(fair.Allocation) *big.Rat) {
		row := problem.AddRow(exactlp.AtLeast(least))
		for c, a := range allocations {
			problem.Columns[c].Entries = append(problem.Columns[c].Entries, exactlp.Entry{Row: row, Value: entry(a)})
		}
	}
	for i, floor := range s.expectedFloors {
		if floor != nil {
			addRow(floor, func(a fair.Allocation) *big.Rat { return s.in.Value(i, a[i]) })
		}
		for k := range s.n {
			mayEnvy := func(a *member) bool { return a.worths[k][i] > a.worths[i][i]-slack }
			if !s.expectedEnvy || k == i || !slices.ContainsFunc(members, mayEnvy) {
				continue
			}
			relative := rational.Quo(weights[i], weights[k])
			addRow(new(big.Rat), func(a fair.Allocation) *big.Rat {
				return rational.Sub(s.in.Value(i, a[i]), rational.Mul(relative, s.in.Value(i, a[k])))
			})
		}
	}
	return problem
}
