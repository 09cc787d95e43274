package bobw

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/allocate/internal/rounding"
	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/rational"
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
	optimum, err := s.solveLP1(ctx)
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

// solveLP1 maximises welfare, in proportional shares, over fractional matchings
// of exceptional items. An agent's auxiliary item is the slack of her row, so
// an item gains her its value less her TPS, and she must gain PS − TPS. Items
// that gain nothing are left to [Instance.maximal].
func (s *Instance) solveLP1(ctx context.Context) (rounding.Problem, error) {
	problem := exactlp.Problem{Maximize: true}
	one, nonNegative := rational.Int(1), exactlp.NonNegative()
	optimum := rounding.Problem{Items: s.m, Shares: make([][]rounding.Share, s.n)}
	itemRows := map[int]int{}
	for i, best := range s.best {
		if err := ctx.Err(); err != nil {
			return optimum, err
		}
		owed := rational.Sub(s.ps[i], s.tps[i])
		if owed.Sign() == 0 {
			continue // No item of hers is above her TPS.
		}
		matched, gained := problem.AddRow(exactlp.AtMost(one)), problem.AddRow(exactlp.AtLeast(owed))
		for _, j := range best[:s.exceptional[i]] {
			gain := new(big.Rat).SetInt(s.values[i][j])
			if gain.Sub(gain, s.tps[i]).Sign() == 0 {
				break
			}
			if _, seen := itemRows[j]; !seen {
				itemRows[j] = problem.AddRow(exactlp.AtMost(one))
			}
			problem.AddColumn(rational.Quo(gain, s.ps[i]), nonNegative,
				exactlp.Entry{Row: matched, Value: one}, exactlp.Entry{Row: gained, Value: gain}, exactlp.Entry{Row: itemRows[j], Value: one})
			optimum.Shares[i] = append(optimum.Shares[i], rounding.Share{Item: j})
		}
	}
	solution, err := solve(ctx, &problem, exactlp.Basis{})
	if err != nil {
		return optimum, err
	}
	amounts, _ := rational.Integers(append([]*big.Rat{one}, solution.X...))
	optimum.Whole, amounts = amounts[0], amounts[1:]
	for _, shares := range optimum.Shares {
		for k := range shares {
			shares[k].Amount, amounts = amounts[0], amounts[1:]
		}
	}
	return optimum, nil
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
	var agents []int
	for i, j := range m.Items {
		if j == Nothing && s.tps[i].Sign() > 0 {
			agents = append(agents, i)
		}
	}
	return agents
}
