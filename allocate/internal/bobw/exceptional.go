package bobw

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/allocate/internal/rounding"
	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// Nothing is the item of an agent who has none.
const Nothing = -1

// A Matching gives some agents an exceptional item each, and leaves none free
// that is exceptional for one of the others.
type Matching struct {
	Chance *big.Rat
	Items  []int // of each agent, or Nothing
}

// Matchings is the first phase: a lottery over at most 4n matchings that would
// give every agent her proportional share, if those left out got their TPS.
func (s *Instance) Matchings(ctx context.Context) ([]Matching, error) {
	s.report("exceptional items", 0, 1)
	optimum, err := s.solveLP1(ctx, mostColumns, siftedColumns)
	if err != nil {
		return nil, err
	}
	var matchings []Matching
	err = rounding.Peel(ctx, optimum, func(weight *big.Int, owner []int) {
		matchings = append(matchings, Matching{new(big.Rat).SetFrac(weight, optimum.Whole), s.maximal(owner)})
	})
	if err != nil {
		return nil, err
	}
	s.report("exceptional items", 1, 1)
	return matchings, nil
}

// solve solves a program that is known to have an optimum.
func solve(ctx context.Context, problem *exactlp.Problem, start exactlp.Basis) (exactlp.Solution, error) {
	solution, err := exactlp.Solve(ctx, problem, exactlp.Options{Start: start})
	if err == nil && solution.Status != exactlp.Optimal {
		err = errTheorem
	}
	return solution, err
}

// maximal returns each agent's item under owner, once every agent who has none
// has taken her best free exceptional item.
func (s *Instance) maximal(owner []int) []int {
	items, taken := slices.Repeat([]int{Nothing}, s.n), make([]bool, s.m)
	for j, i := range owner {
		if i != rounding.Nobody {
			items[i], taken[j] = j, true
		}
	}
	for i, best := range s.best {
		for _, j := range best[:s.exceptional[i]] {
			if items[i] == Nothing && !taken[j] {
				items[i], taken[j] = j, true
			}
		}
	}
	return items
}

// waiting lists the agents whom a matching leaves out although their TPS is
// positive: the paper's N2.
func (s *Instance) waiting(m Matching) []int {
	return lists.Where(s.n, func(i int) bool { return m.Items[i] == Nothing && s.tps[i].Sign() > 0 })
}
