package mms

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/mms/internal/partition"
	"github.com/certify-fair/certify/rational"
)

// A WeightedBundle is a set of items with a positive weight.
type WeightedBundle struct {
	Weight *big.Rat
	// Items holds positions, in ascending order.
	Items []int
}

// APSResult holds bounds on the AnyPrice share of an entitlement w, each with its proof.
type APSResult struct {
	// Lower <= the share <= Upper.
	Lower, Upper *big.Rat
	// Prices has a price >= 0 for each item and proves Upper. Count the price
	// of a chore as negative, and let P be the sum of all: every bundle worth
	// more than Upper is priced above w·P.
	Prices []*big.Rat
	// Cover proves Lower. Its weights sum to 1, each of its bundles is worth
	// Lower or more, each good lies in weight at most w, and each chore in at
	// least w; so at any prices one of them costs at most w·P.
	Cover []WeightedBundle
	// Effort is the work that was done, in the steps of [Options].Effort.
	Effort int64
}

// Exact reports whether the bounds meet, so that Lower is the share.
func (r APSResult) Exact() bool { return meet(r.Lower, r.Upper) }

// APS computes the AnyPrice share of one of so many equal agents: it is
// [WeightedAPS] for the entitlement 1/bundles. It lies between the maximin
// share and the proportional share.
func APS(ctx context.Context, values []*big.Rat, bundles int, opts Options) (APSResult, error) {
	if err := validate(values, bundles, opts); err != nil {
		return APSResult{}, fmt.Errorf("mms: %w", err)
	}
	return anyPrice(opts.meter(ctx), values, big.NewRat(1, int64(bundles)), nil, opts), nil
}

// WeightedAPS computes the AnyPrice share of an entitlement w, above 0 and at
// most 1: the largest z such that some lottery over bundles worth z or more
// holds each item with probability w. For goods that is the least, over item
// prices that sum to 1, of the best bundle that costs at most w. Values may be
// goods, chores or a mix. The method is column generation on the configuration linear program, where
// a chore becomes a good, the relief of not holding it, which is supplied with probability 1 − w.
//
// If ctx ends or opts.Effort or opts.Memory runs out first, WeightedAPS returns the
// bounds that it has proven, and no error. An error means a bad argument.
func WeightedAPS(ctx context.Context, values []*big.Rat, w *big.Rat, opts Options) (APSResult, error) {
	return weightedAPS(ctx, values, w, nil, opts)
}

// BoundAPS is like WeightedAPS, but stops as soon as Upper <= threshold or Lower > threshold.
func BoundAPS(ctx context.Context, values []*big.Rat, w, threshold *big.Rat, opts Options) (APSResult, error) {
	if threshold == nil {
		return APSResult{}, errNoThreshold
	}
	return weightedAPS(ctx, values, w, threshold, opts)
}

func weightedAPS(ctx context.Context, values []*big.Rat, w, threshold *big.Rat, opts Options) (APSResult, error) {
	if w == nil || w.Sign() <= 0 || w.Cmp(big.NewRat(1, 1)) > 0 {
		return APSResult{}, errors.New("mms: the entitlement must be above 0 and at most 1; divide it by the sum of all entitlements")
	}
	if err := validate(values, 1, opts); err != nil {
		return APSResult{}, fmt.Errorf("mms: %w", err)
	}
	return anyPrice(opts.meter(ctx), values, w, threshold, opts), nil
}

func anyPrice(meter *effort.Meter, values []*big.Rat, w, threshold *big.Rat, opts Options) APSResult {
	unitFraction := w.Num().BitLen() == 1 && w.Cmp(big.NewRat(1, maxBundles)) >= 0
	if !unitFraction || slices.ContainsFunc(values, isChore) {
		return anyPriceOfReliefs(meter, values, w, threshold, opts)
	}
	bundles := int(w.Denom().Int64())
	wide, narrow := inLowestTerms(values, bundles)
	if narrow != nil {
		return narrow.result(meter, partition.SolveFractional(meter, narrow.values, bundles, narrow.limits(threshold, opts)))
	}
	return wide.result(meter, partition.SolveFractional(meter, wide.values, bundles, wide.limits(threshold, opts)))
}

// anyPriceOfReliefs turns each chore into a good, the relief of not holding it,
// which is to be had with probability 1 − w. A bundle is then worth its goods
// and reliefs, less the burden of all the chores.
func anyPriceOfReliefs(meter *effort.Meter, values []*big.Rat, w, threshold *big.Rat, opts Options) APSResult {
	goods, supply := slices.Clone(values), slices.Repeat([]*big.Rat{w}, len(values))
	burden, rest := new(big.Rat), rational.Sub(big.NewRat(1, 1), w)
	for j, v := range values {
		if isChore(v) {
			goods[j], supply[j] = rational.Neg(v), rest
			burden.Sub(burden, v)
		}
	}
	if threshold != nil {
		threshold = rational.Add(threshold, burden)
	}
	var r APSResult
	if wide, narrow := inLowestTerms(goods, 1); narrow != nil {
		r = narrow.result(meter, partition.SolveSupplied(meter, narrow.values, supply, narrow.limits(threshold, opts)))
	} else {
		r = wide.result(meter, partition.SolveSupplied(meter, wide.values, supply, wide.limits(threshold, opts)))
	}
	r.Lower.Sub(r.Lower, burden)
	r.Upper.Sub(r.Upper, burden)
	for b, bundle := range r.Cover {
		var items []int
		for j, v := range values {
			if _, listed := slices.BinarySearch(bundle.Items, j); listed != isChore(v) {
				items = append(items, j)
			}
		}
		r.Cover[b].Items = items
	}
	return r
}

func (r row[N]) result(meter *effort.Meter, found partition.Fractional[N]) APSResult {
	result := APSResult{Lower: r.worth(found.Lower), Upper: r.worth(found.Upper), Prices: found.Prices, Effort: stepsOf(meter)}
	for _, part := range found.Cover {
		result.Cover = append(result.Cover, WeightedBundle(part))
	}
	return result
}
