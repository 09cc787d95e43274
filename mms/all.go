package mms

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"sync/atomic"

	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/solve/parallel"
	"github.com/certify-fair/certify/mms/internal/partition"
	"github.com/certify-fair/certify/rational"
)

// SolveAll is Solve for each row. It solves rows in parallel, and equal rows once.
//
// Every row has proven bounds even if ctx ends, but those of rows that had not
// been started by then may be very far apart.
func SolveAll(ctx context.Context, rows [][]*big.Rat, bundles int, opts Options) ([]Result, error) {
	if err := validate(nil, bundles, opts); err != nil {
		return nil, fmt.Errorf("mms: %w", err)
	}
	for i, values := range rows {
		if err := validate(values, bundles, opts); err != nil {
			return nil, fmt.Errorf("mms: row %d: %w", i, err)
		}
	}
	original := lists.Classes(len(rows), func(a, b int) int { return slices.CompareFunc(rows[a], rows[b], compareTerms) })

	results := make([]Result, len(rows))
	var late atomic.Int64
	err := parallel.For(len(rows), opts.Workers, func(i int) error {
		switch {
		case original[i] != i:
		case ctx.Err() != nil && late.Add(int64(len(rows[i])+bundles)) > lateItems:
			results[i] = crudeBounds(rows[i], bundles)
		default:
			results[i] = solve(opts.meter(ctx), rows[i], bundles, nil, opts)
		}
		return nil
	})
	for i, from := range original {
		if from != i {
			results[i] = results[from].clone()
		}
	}
	return results, err
}

// lateItems is how many items still get a greedy start once the context has ended.
const lateItems = 20_000

// crudeBounds puts all the items in one bundle, with as little arithmetic as can be.
func crudeBounds(values []*big.Rat, bundles int) Result {
	r := Result{Lower: new(big.Rat), Partition: lists.Group(make([]int, len(values)), bundles)}
	var total *big.Rat
	if words, ok := inWords(values, bundles); ok {
		var sum partition.Word
		for _, v := range words.values {
			sum += v
		}
		total = words.worth(sum)
	} else if bundles == 1 || slices.ContainsFunc(values, isChore) {
		total = rational.Sum(values)
	} else {
		// Long fractions are slow to add, and for goods a bound on the total will do.
		digits := 0
		for _, v := range values {
			digits = max(digits, v.Num().BitLen()-v.Denom().BitLen()+1)
		}
		total = new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(int64(len(values))), uint(digits)))
	}
	if r.Upper = rational.Quo(total, big.NewRat(int64(bundles), 1)); bundles == 1 || total.Sign() < 0 {
		r.Lower = total
	}
	return r
}

func isChore(v *big.Rat) bool { return v.Sign() < 0 }

// compareTerms orders fractions by numerator, then denominator, which needs no products.
func compareTerms(a, b *big.Rat) int {
	if c := a.Num().Cmp(b.Num()); c != 0 || a.IsInt() && b.IsInt() {
		return c
	}
	return a.Denom().Cmp(b.Denom())
}

func (r Result) clone() Result {
	c := r
	c.Lower, c.Upper = new(big.Rat).Set(r.Lower), new(big.Rat).Set(r.Upper)
	c.Partition = lists.Map(r.Partition, slices.Clone)
	c.Prices = lists.Map(r.Prices, func(price *big.Rat) *big.Rat { return new(big.Rat).Set(price) })
	return c
}
