package mms

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// SolveAll is Solve for each row. It solves rows in parallel, and equal rows once.
func SolveAll(ctx context.Context, rows [][]*big.Rat, bundles int, opts Options) ([]Result, error) {
	if err := validate(nil, bundles, opts); err != nil {
		return nil, fmt.Errorf("mms: %w", err)
	}
	order := make([]int, len(rows))
	for i, values := range rows {
		if err := validate(values, bundles, opts); err != nil {
			return nil, fmt.Errorf("mms: row %d: %w", i, err)
		}
		order[i] = i
	}
	compare := func(a, b int) int { return slices.CompareFunc(rows[a], rows[b], compareTerms) }
	slices.SortFunc(order, compare)
	original := make([]int, len(rows))
	for at, i := range order {
		if original[i] = i; at > 0 && compare(order[at-1], i) == 0 {
			original[i] = original[order[at-1]]
		}
	}

	results := make([]Result, len(rows))
	var taken atomic.Int64
	work := func() {
		for i := int(taken.Add(1)) - 1; i < len(rows); i = int(taken.Add(1)) - 1 {
			if original[i] == i {
				results[i] = solve(ctx, rows[i], bundles, nil, opts)
			}
		}
	}
	var others sync.WaitGroup
	for range min(cmp.Or(opts.Workers, runtime.GOMAXPROCS(0)), len(rows)) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
	for i, from := range original {
		if from != i {
			results[i] = results[from].clone()
		}
	}
	return results, nil
}

// compareTerms orders fractions by numerator, then denominator, which needs no products.
func compareTerms(a, b *big.Rat) int {
	if c := a.Num().Cmp(b.Num()); c != 0 || a.IsInt() && b.IsInt() {
		return c
	}
	return a.Denom().Cmp(b.Denom())
}

func (r Result) clone() Result {
	c := Result{Lower: new(big.Rat).Set(r.Lower), Upper: new(big.Rat).Set(r.Upper), Partition: slices.Clone(r.Partition), Prices: slices.Clone(r.Prices)}
	for b, items := range c.Partition {
		c.Partition[b] = slices.Clone(items)
	}
	for j, price := range c.Prices {
		c.Prices[j] = new(big.Rat).Set(price)
	}
	return c
}
