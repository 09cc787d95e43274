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

// WeightedPS is [PS] for an agent whose entitlement is this part of the whole.
func WeightedPS(values []*big.Rat, weight *big.Rat) *big.Rat {
	return rational.Mul(rational.Sum(values), weight)
}

// TPS returns the truncated proportional share of an agent with these values
// among n ≥ 1 agents. For goods it is the largest t with Σ min(v_j, t) = n·t.
// For chores it is the lesser of PS and the worst item's value. For values of
// both signs it is not defined, and nil.
func TPS(values []*big.Rat, n int) *big.Rat { return WeightedTPS(values, big.NewRat(1, int64(n))) }

// WeightedTPS is [TPS] for an agent whose entitlement is the part w of the whole,
// with 0 < w ≤ 1. For goods it is the largest t with w·Σ min(v_j, t) = t.
func WeightedTPS(values []*big.Rat, weight *big.Rat) *big.Rat {
	share := WeightedPS(values, weight)
	switch kind := KindOf(values); {
	case kind == Mixed:
		return nil
	case kind == Chores:
		return rational.Min(share, slices.MinFunc(values, rational.Cmp))
	case len(values) == 0 || slices.MaxFunc(values, rational.Cmp).Cmp(share) <= 0:
		return share
	}
	// With w = p/q, once k items are cut down to t, t = p·rest/(q − k·p). The best
	// of the rest is cut down too while it is above that.
	ints, unit := rational.Integers(values)
	slices.SortFunc(ints, func(a, b *big.Int) int { return b.Cmp(a) })
	p, divisor := weight.Num(), new(big.Int).Set(weight.Denom())
	dividend := new(big.Int)
	for _, v := range ints {
		dividend.Add(dividend, v)
	}
	dividend.Mul(dividend, p)
	var product big.Int
	for _, best := range ints {
		if product.Mul(best, divisor).Cmp(dividend) <= 0 {
			break
		}
		dividend.Sub(dividend, product.Mul(best, p))
		divisor.Sub(divisor, p)
	}
	return unit.Mul(unit, new(big.Rat).SetFrac(dividend, divisor))
}
