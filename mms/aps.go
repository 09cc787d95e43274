package mms

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/mms/internal/partition"
)

// A WeightedBundle is a set of items with a positive weight.
type WeightedBundle struct {
	Weight *big.Rat
	// Items holds positions, in ascending order.
	Items []int
}

// APSResult holds bounds on an AnyPrice share, each with its proof.
type APSResult struct {
	// Lower <= the share <= Upper.
	Lower, Upper *big.Rat
	// Prices has a price >= 0 for each item and proves Upper: with P their
	// sum, every bundle worth more than Upper is priced above P/bundles.
	Prices []*big.Rat
	// Cover proves Lower. Its weights sum to 1, each of its bundles is worth
	// Lower or more, and each item lies in weight at most 1/bundles; so at any
	// prices one of them costs at most P/bundles.
	Cover []WeightedBundle
}

// Exact reports whether the bounds meet, so that Lower is the share.
func (r APSResult) Exact() bool { return meet(r.Lower, r.Upper) }

// APS computes the AnyPrice share of goods: the least, over item prices that
// sum to 1, of the best bundle that costs at most 1/bundles. It lies between
// the maximin share and the truncated proportional share.
//
// If ctx ends or opts.Effort or opts.Memory runs out first, APS returns the
// bounds that it has proven, and no error. An error means a bad argument.
func APS(ctx context.Context, values []*big.Rat, bundles int, opts Options) (APSResult, error) {
	if err := validate(values, bundles, opts); err != nil {
		return APSResult{}, fmt.Errorf("mms: %w", err)
	}
	if j := slices.IndexFunc(values, isChore); j >= 0 {
		return APSResult{}, fmt.Errorf("mms: item %d is a chore, and the AnyPrice share is for goods only; use the maximin share", j)
	}
	wide, narrow := inLowestTerms(values, bundles)
	if narrow != nil {
		return narrow.anyPrice(ctx, bundles, opts), nil
	}
	return wide.anyPrice(ctx, bundles, opts), nil
}

func (r row[N]) anyPrice(ctx context.Context, bundles int, opts Options) APSResult {
	found := partition.SolveFractional(ctx, r.values, bundles, limits[N](opts))
	result := APSResult{Lower: r.worth(found.Lower), Upper: r.worth(found.Upper), Prices: found.Prices}
	for _, part := range found.Cover {
		result.Cover = append(result.Cover, WeightedBundle(part))
	}
	return result
}
