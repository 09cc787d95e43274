// Package placement finds the chances of the rule placement. A wish is a positive value.
//
//  1. As many wishes as can be are granted, and then the total value is greatest. That is one
//     best flow, since each wish gets a bonus that outweighs all values.
//  2. By complementary slackness, its prices describe all best flows. Among them the least
//     expected value is raised, then the next, and so on.
//  3. The seats that are left go to those with room, and the least of their chances is
//     raised in the same way.
//
// In both programs, agents with the same choices left are solved as one.
package placement

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// A placing is an instance with the chances so far, which always keep to its limits.
type placing struct {
	in       *fair.Instance
	bounds   *fair.Bounds
	x        fair.Fractional
	progress func(phase string, done, total int)
	// firstEqual is, for each agent, the first with her values and limits.
	firstEqual []int
}

// Solve returns the chances for a valid instance of goods without item conflicts. Agents with the
// same values and limits get the same. If no allocation meets the limits, the error is a [*flow.Shortage].
func Solve(ctx context.Context, in *fair.Instance, progress func(phase string, done, total int)) (fair.Fractional, error) {
	p := &placing{in: in, bounds: in.Bounds(), progress: progress}
	p.firstEqual = lists.Classes(in.N(), p.compareAgents)
	if err := p.grantWishes(ctx); err != nil {
		return nil, err
	}
	p.averageEquals()
	if err := p.fillSeats(ctx); err != nil {
		return nil, err
	}
	return p.x, nil
}

// permits says whether an agent can hold an item at all.
func (p *placing) permits(i, j int) bool {
	return p.bounds.ItemCapacities[j] > 0 && p.bounds.Capacity(i) > 0 && !p.bounds.Barred(i, j)
}

func (p *placing) agentBounds(i int) exactlp.Bounds {
	return exactlp.Between(rational.Int(p.bounds.AgentMinimums[i]), rational.Int(p.bounds.Capacity(i)))
}

func (p *placing) itemBounds(j int) exactlp.Bounds {
	return exactlp.Between(rational.Int(p.bounds.ItemMinimums[j]), rational.Int(p.bounds.ItemCapacities[j]))
}

// less returns the bounds on what is added to an amount.
func less(b exactlp.Bounds, amount *big.Rat) exactlp.Bounds {
	return exactlp.Between(rational.Max(new(big.Rat), rational.Sub(b.Lower, amount)), rational.Sub(b.Upper, amount))
}

func (p *placing) compareAgents(i, k int) int {
	if order := slices.CompareFunc(p.in.Values[i], p.in.Values[k], rational.Cmp); order != 0 {
		return order
	}
	limits := func(i int) []int {
		return append([]int{p.bounds.AgentCapacities[i], p.bounds.AgentMinimums[i]}, p.bounds.AgentConflicts[i]...)
	}
	return slices.Compare(limits(i), limits(k))
}

// averageEquals gives agents with the same values and limits the mean of their chances.
// The leximin values are unique, so theirs were equal already, and no value changes.
func (p *placing) averageEquals() {
	for _, equals := range lists.Group(p.firstEqual, p.in.N()) {
		for j := 0; j < p.in.M() && len(equals) > 1; j++ {
			p.give(equals, j, p.mean(equals, j))
		}
	}
}

func (p *placing) mean(agents []int, j int) *big.Rat {
	sum := rational.Sum(lists.Map(agents, func(i int) *big.Rat { return p.x[i][j] }))
	return rational.Quo(sum, rational.Int(len(agents)))
}

func (p *placing) give(agents []int, j int, chance *big.Rat) {
	for _, i := range agents {
		p.x[i][j] = chance
	}
}
