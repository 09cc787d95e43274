package pareto

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// ExchangeSeats is [Values.Exchange] under limits. It returns a feasible allocation
// that dominates the feasible allocation a by passing single seats around a cycle,
// or nil if it finds none.
//
// The nodes are the items, "nothing", and the pool of free seats. An arc says that
// someone who has the first would gladly give it up for the second. The pool takes
// any seat that may stay empty, and gives any free one.
func (v *Values) ExchangeSeats(ctx context.Context, a fair.Allocation) (fair.Allocation, error) {
	nothing, pool := v.in.M(), v.in.M()+1
	if v.in.M() > mostRows {
		return nil, nil // the table of swaps would be too large
	}
	swaps, err := v.swaps(ctx, a)
	if err != nil {
		return nil, err
	}
	taken := make([]int, v.in.M())
	for _, j := range slices.Concat(a...) {
		taken[j]++
	}
	arc := func(from, to int) bool {
		switch {
		case from == pool:
			return to == nothing || to < nothing && taken[to] > v.bounds.ItemMinimums[to]
		case to == pool:
			return from == nothing || taken[from] < v.bounds.ItemCapacities[from]
		}
		return swaps[from][to].agent != nobody
	}
	components := strongComponents(ctx, pool+1, arc)
	const mostFailures = 100
	failures := 0
	for from, row := range swaps {
		for to, first := range row {
			if !first.gains || components[from] != components[to] {
				continue
			}
			cycle := pathBetween(ctx, pool+1, arc, to, from)
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			after := slices.Clone(a)
			for step, given := range cycle {
				if wanted := cycle[(step+1)%len(cycle)]; given != pool && wanted != pool {
					agent := swaps[given][wanted].agent
					after[agent] = swapped(after[agent], given, wanted, nothing)
				}
			}
			// Someone who swaps twice may end with two items that conflict.
			if v.bounds.Feasible(after) {
				return after, nil
			}
			if failures++; failures == mostFailures {
				return nil, nil
			}
		}
	}
	return nil, ctx.Err()
}

// A swap names someone who would make it, and who gains by it if anyone does.
type swap struct {
	agent int32
	gains bool
}

// swaps has a row for each thing given up, and a column for each thing taken. The last is nothing.
func (v *Values) swaps(ctx context.Context, a fair.Allocation) ([][]swap, error) {
	nothing := v.in.M()
	swaps := lists.Filled(nothing+1, nothing+1, swap{agent: nobody})
	for i, bundle := range a {
		values := append(slices.Clip(v.rows[i]), new(big.Int))
		for _, from := range append(slices.Clip(bundle), nothing) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			kept := swapped(bundle, from, nothing, nothing)
			for to, value := range values {
				sign := value.Cmp(values[from])
				if to == from || sign < 0 || swaps[from][to].gains {
					continue
				}
				if to == nothing && len(kept) >= v.bounds.AgentMinimums[i] || to != nothing && v.bounds.MayAdd(i, kept, to) {
					swaps[from][to] = swap{int32(i), sign > 0}
				}
			}
		}
	}
	return swaps, nil
}

// swapped returns a copy of a bundle with one thing in place of another.
func swapped(bundle []int, given, wanted, nothing int) []int {
	after := append(slices.Clone(bundle), wanted)
	return slices.DeleteFunc(after, func(j int) bool { return j == given || j == nothing })
}
