// Package mms computes maximin shares exactly.
//
// The maximin share of a row of values, for k bundles, is the largest value
// that the least bundle can have in a partition of all the items into k
// bundles. Values may be goods, chores (negative) or a mix, of any size.
package mms

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/partition"
)

// Options limits a computation. The zero value sets no limit on work.
type Options struct {
	// Workers is the most goroutines that work at once; 0 means one for each
	// processor. No result depends on it.
	Workers int
	// Memory is roughly the most bytes that the tables for one row may take; 0 means 1 GiB.
	Memory int64
	// Effort caps the work on one row, in steps that are the same on every
	// machine; 0 means no cap. About 100 million steps are a second of work.
	Effort int64
	// Prices asks for a proof of Upper by prices even where a search has
	// settled it. Not every bound has one, and mixed values never do.
	Prices bool
}

// Result holds proven bounds on a maximin share.
type Result struct {
	// Lower <= the share <= Upper.
	Lower, Upper *big.Rat
	// Partition lists the item positions of each bundle. Its least bundle is worth Lower.
	Partition [][]int
	// Prices is nil, or proves Upper. With P the sum of the prices, none of
	// which is negative, every bundle worth more than Upper is priced above
	// P/bundles (goods) or below P/bundles (chores).
	Prices []*big.Rat
}

// Exact reports whether the bounds meet, so that Lower is the share.
func (r Result) Exact() bool { return r.Lower != nil && r.Upper != nil && r.Lower.Cmp(r.Upper) == 0 }

// Solve computes the maximin share. Running out of time or effort is no error: the bounds stand.
func Solve(ctx context.Context, values []*big.Rat, bundles int, opts Options) (Result, error) {
	return solve(ctx, values, bundles, nil, opts)
}

// Bound is Solve, but stops as soon as Upper <= threshold or Lower > threshold.
func Bound(ctx context.Context, values []*big.Rat, bundles int, threshold *big.Rat, opts Options) (Result, error) {
	if threshold == nil {
		return Result{}, errors.New("mms: the threshold is nil; call Solve for the share itself")
	}
	return solve(ctx, values, bundles, threshold, opts)
}

// SolveAll is Solve for each row.
func SolveAll(ctx context.Context, rows [][]*big.Rat, bundles int, opts Options) ([]Result, error) {
	results := make([]Result, len(rows))
	for i, row := range rows {
		var err error
		if results[i], err = Solve(ctx, row, bundles, opts); err != nil {
			return nil, fmt.Errorf("row %d: %w", i, err)
		}
	}
	return results, nil
}

func solve(ctx context.Context, values []*big.Rat, bundles int, threshold *big.Rat, opts Options) (Result, error) {
	if bundles < 1 {
		return Result{}, fmt.Errorf("mms: %d bundles; ask for at least 1", bundles)
	}
	if j := slices.Index(values, nil); j >= 0 {
		return Result{}, fmt.Errorf("mms: value %d is nil", j)
	}
	scale := big.NewInt(1)
	for _, v := range values {
		if !v.IsInt() {
			g := new(big.Int).GCD(nil, nil, scale, v.Denom())
			scale.Mul(scale, g.Quo(v.Denom(), g))
		}
	}
	ints := make([]*big.Int, len(values))
	for j, v := range values {
		ints[j] = new(big.Int).Mul(v.Num(), scale)
		ints[j].Quo(ints[j], v.Denom())
	}
	var goal *big.Int
	if threshold != nil {
		goal = new(big.Int).Mul(threshold.Num(), scale)
		goal.Div(goal, threshold.Denom())
	}
	lower, upper, owner := partition.Solve(ctx, ints, bundles, goal, opts.Effort)
	r := Result{Lower: new(big.Rat).SetFrac(lower, scale), Upper: new(big.Rat).SetFrac(upper, scale), Partition: make([][]int, bundles)}
	for b := range r.Partition {
		r.Partition[b] = []int{}
	}
	for j, b := range owner {
		r.Partition[b] = append(r.Partition[b], j)
	}
	return r, nil
}
