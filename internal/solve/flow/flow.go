// Package flow solves the linear programs of an instance with limits. Without item
// conflicts, its fractional allocations are the circulations of a network in which a hub
// feeds each agent, each agent feeds the items that she may hold, and each item drains
// into the hub.
//
// [Maximize] finds the allocation of greatest weighted value, with prices that prove it.
// [FindShortage] finds a cut that shows that there is no allocation at all. Both ignore
// item conflicts, so a shortage is sound with them too.
//
// The method is the network simplex. Amounts are whole numbers throughout. It runs on
// gains that are rounded to machine integers, to propose a tree, and then on the exact
// gains from that tree. After a good proposal the exact run takes no step.
package flow

import (
	"context"
	"fmt"
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// An Optimum is a best fractional allocation with its dual prices. Call
// w_i·v_ij − AgentPrices[i] − ItemPrices[j] the surplus of an agent on an item that she
// may hold. It is positive only where X is at its bound, and negative only where X is 0.
// A price is positive only at a capacity, and negative only at a minimum.
type Optimum struct {
	// X is a vertex, so its entries are multiples of one over the denominator of the
	// bound on chances. They may share pointers.
	X                       fair.Fractional
	AgentPrices, ItemPrices []*big.Rat
}

// Allocation returns the bundles of an optimum that was found with no bound on chances, and so is whole.
func (o Optimum) Allocation() fair.Allocation {
	return lists.Map(o.X, func(row []*big.Rat) []int {
		return lists.Where(len(row), func(j int) bool { return row[j].Sign() > 0 })
	})
}

// Maximize returns the fractional allocation of a valid instance that has the greatest
// Σ w_i·v_ij·x_ij within the limits, and with no x_ij above chance. Nil weights are all 1,
// and so is a nil chance. If there is no such allocation, the error is a [*Shortage].
func Maximize(ctx context.Context, in *fair.Instance, weights []*big.Rat, chance *big.Rat) (Optimum, error) {
	nw, err := newNetwork(ctx, in, chance)
	if err != nil {
		return Optimum{}, err
	}
	exact, err := nw.gains(ctx, weights)
	if err != nil {
		return Optimum{}, err
	}
	if err := nw.climb(ctx, exact.rounded()); err != nil {
		return Optimum{}, err
	}
	if shortage := nw.shortage(); shortage != nil {
		return Optimum{}, shortage
	}
	if err := nw.climb(ctx, exact); err != nil {
		return Optimum{}, err
	}
	agentPrices := lists.Map(exact.potential[agentNode(0):nw.itemNode(0)], rational.Neg)
	return Optimum{X: nw.allocation(), AgentPrices: agentPrices, ItemPrices: exact.potential[nw.itemNode(0):]}, nil
}

// FindShortage returns the reason why no fractional allocation of a valid instance meets
// the limits with no entry above chance, or nil if one does. A nil chance is 1.
func FindShortage(ctx context.Context, in *fair.Instance, chance *big.Rat) (*Shortage, error) {
	nw, err := newNetwork(ctx, in, chance)
	if err != nil {
		return nil, err
	}
	if err := nw.climb(ctx, nw.machineGains(make([]int64, nw.real), 1)); err != nil {
		return nil, err
	}
	return nw.shortage(), nil
}

// mostDenominator bounds the units in a seat, so that no amount overflows.
const mostDenominator = 1_000_000_000

// CheckChance reports why a number cannot be the bound on chances, if it cannot.
func CheckChance(chance *big.Rat) error {
	if chance.Sign() <= 0 || chance.Cmp(rational.Int(1)) > 0 {
		return fmt.Errorf("the greatest chance is %s; give a number above 0 and at most 1, such as 1/2", rational.Describe(chance))
	}
	if chance.Denom().Cmp(big.NewInt(mostDenominator)) > 0 {
		return fmt.Errorf("the greatest chance has a denominator above %d; give a simpler fraction, such as 1/3", mostDenominator)
	}
	return nil
}

// allocation reads the flow from agents to items.
func (nw *network) allocation() fair.Fractional {
	x := lists.Filled(nw.in.N(), nw.in.M(), new(big.Rat))
	for k := range nw.cells {
		if i, j := nw.cell(k); nw.flow[k] > 0 {
			x[i][j] = big.NewRat(nw.flow[k], nw.chance.Denom().Int64())
		}
	}
	return x
}
