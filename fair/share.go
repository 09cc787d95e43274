package fair

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/rational"
)

// PS returns the proportional share of an agent with these values among n ≥ 1
// agents: one n-th of their sum.
func PS(values []*big.Rat, n int) *big.Rat {
	return rational.Quo(rational.Sum(values), rational.Int(n))
}

// TPS returns the truncated proportional share of an agent with these values
// among n ≥ 1 agents. For goods it is the largest t with Σ min(v_j, t) = n·t.
// For chores it is the lesser of PS and the worst item's value. For values of
// both signs it is not defined, and nil.
func TPS(values []*big.Rat, n int) *big.Rat {
	share := PS(values, n)
	switch kind := KindOf(values); {
	case kind == Mixed:
		return nil
	case kind == Chores:
		return rational.Min(share, slices.MinFunc(values, rational.Cmp))
	case len(values) == 0 || slices.MaxFunc(values, rational.Cmp).Cmp(share) <= 0:
		return share
	}
	// While the best item is above the proportional share, it leaves with an agent.
	ints, unit := rational.Integers(values)
	slices.SortFunc(ints, func(a, b *big.Int) int { return b.Cmp(a) })
	rest, agents := share.Quo(share.Mul(share, rational.Int(n)), unit).Num(), big.NewInt(int64(n))
	var product big.Int
	for _, best := range ints {
		if product.Mul(best, agents).Cmp(rest) <= 0 {
			break
		}
		rest.Sub(rest, best)
		n--
		agents.SetInt64(int64(n))
	}
	return unit.Mul(unit, new(big.Rat).SetFrac(rest, agents))
}
