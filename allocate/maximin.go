package allocate

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/assign"
	"github.com/certify-fair/certify/rational"
)

// bestRatioToMMS has a parameter: r is the best ratio that any allocation reaches.
const bestRatioToMMS = "r-MMS"

var mmsRule = Rule{
	name:       "mms",
	summary:    "the allocation whose worst ratio r to a maximin share is best, by exact search",
	guarantees: forGoodsOrChores(bestRatioToMMS),
	weighted:   forGoodsOrChores(bestRatioToMMS),
	run:        maximin,
}

func maximin(ctx context.Context, in *fair.Instance, opts Options) (fair.Lottery, map[string]string, error) {
	p, err := newPreferences(ctx, in, opts)
	if err != nil {
		return nil, nil, err
	}
	results, err := exactShares(ctx, in, opts)
	if err != nil {
		return nil, nil, err
	}
	shares, alike := make([]*big.Rat, in.N()), true
	for i, result := range results {
		shares[i] = rational.Quo(result.Lower, p.units[i])
		alike = alike && slices.EqualFunc(p.values[i], p.values[0], arith.Equal)
	}
	if alike && shares[0].Sign() != 0 {
		// Among agents with equal values the ratio is 1 by the definition of the share.
		return fair.Allocation(results[0].Partition).Support(), map[string]string{bestRatioToMMS: "MMS"}, nil
	}
	// A weighted share need not be whole in its agent's unit.
	whole, unit := rational.Integers(append(shares, rational.Int(1)))
	owners, ratio, err := assign.BestRatio(ctx, p.values, whole[:in.N()])
	if err != nil {
		return nil, nil, err
	}
	if ratio != nil {
		ratio = rational.Quo(ratio, unit)
	}
	return fair.FromOwners(owners, in.N()).Support(), map[string]string{bestRatioToMMS: ratioToMMS(ratio)}, nil
}

// ratioToMMS writes the claim for a signed ratio. Where every share is 0 there is no
// best ratio, and the claim is plain MMS.
func ratioToMMS(ratio *big.Rat) string {
	if ratio == nil || ratio.Num().CmpAbs(ratio.Denom()) == 0 {
		return "MMS"
	}
	return rational.Abs(ratio).RatString() + "-MMS"
}
