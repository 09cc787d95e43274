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
	kind := KindOf(values)
	if kind == Mixed {
		return nil
	}
	if kind == Chores {
		return rational.Min(share, slices.MinFunc(values, rational.Cmp))
	}
	if len(values) == 0 || rational.Cmp(slices.MaxFunc(values, rational.Cmp), share) <= 0 {
		return share // as is usual among many items, none is cut down
	}
	// Newton's method from above: an item over the bound so far is over t too, and
	// with k items cut down to t, t = w·rest/(1 − k·w). Fewer than 1/w are over t.
	rest := slices.Clone(values)
	for {
		before := len(rest)
		rest = slices.DeleteFunc(rest, func(v *big.Rat) bool { return rational.Cmp(v, share) > 0 })
		if len(rest) == before {
			return share
		}
		cut := rational.Mul(weight, rational.Int(len(values)-len(rest)))
		share = rational.Quo(WeightedPS(rest, weight), rational.Sub(rational.Int(1), cut))
	}
}
