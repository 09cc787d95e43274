package pareto

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/assign"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// Exchange returns a complete allocation that Pareto-dominates a by moving one
// item, or by passing single items around a cycle. It returns nil if none does.
func (v *Values) Exchange(ctx context.Context, a fair.Allocation) (fair.Allocation, error) {
	owners, improved := a.Owners(v.in.M()), false
	for j, owner := range owners {
		if k := v.taker(owner, j); k != nobody && (!improved || owner == nobody) {
			owners[j], improved = k, true
		} else if owner == nobody {
			owners[j] = 0 // nobody values it
		}
	}
	if improved {
		return fair.FromOwners(owners, v.in.N()), nil
	}
	// An arc from j to k says that the owner of j would take k for it.
	prefers := func(j, k int) int { return v.rows[owners[j]][k].Cmp(v.rows[owners[j]][j]) }
	arc := func(j, k int) bool { return prefers(j, k) >= 0 }
	components := strongComponents(ctx, len(owners), arc)
	for j := range owners {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for k := range owners {
			if components[j] != components[k] || prefers(j, k) <= 0 {
				continue
			}
			cycle, after := pathBetween(ctx, len(owners), arc, k, j), slices.Clone(owners)
			for step, item := range cycle {
				after[cycle[(step+1)%len(cycle)]] = owners[item]
			}
			return fair.FromOwners(after, v.in.N()), ctx.Err()
		}
	}
	return nil, nil
}

// pathBetween returns a path from first to last, if there is one.
func pathBetween(ctx context.Context, nodes int, arc func(from, to int) bool, first, last int) []int {
	parents := slices.Repeat([]int{nobody}, nodes)
	explore(ctx, first, make([]bool, nodes), arc, func(at, parent int) { parents[at] = parent })
	return pathFrom(parents, first, last)
}

// strongComponents labels the nodes that can reach each other alike, by
// Kosaraju's two passes. The labels mean nothing once ctx has ended.
func strongComponents(ctx context.Context, nodes int, arc func(from, to int) bool) []int {
	var finished []int
	seen := make([]bool, nodes)
	for root := range nodes {
		explore(ctx, root, seen, arc, func(at, _ int) { finished = append(finished, at) })
	}
	clear(seen)
	labels := make([]int, nodes)
	for _, root := range slices.Backward(finished) {
		explore(ctx, root, seen, func(from, to int) bool { return arc(to, from) }, func(at, _ int) { labels[at] = root })
	}
	return labels
}

// explore walks depth first from a root over the nodes not yet seen, and calls
// leave as it finishes each.
func explore(ctx context.Context, root int, seen []bool, arc func(from, to int) bool, leave func(at, parent int)) {
	var visit func(at, parent int)
	visit = func(at, parent int) {
		seen[at] = true
		for next := range seen {
			if !seen[next] && arc(at, next) && ctx.Err() == nil {
				visit(next, at)
			}
		}
		leave(at, parent)
	}
	if !seen[root] && ctx.Err() == nil {
		visit(root, nobody)
	}
}

// Search returns a complete allocation that Pareto-dominates a, or nil if none does.
// The instance has no limits.
func (v *Values) Search(meter *effort.Meter, a fair.Allocation) (fair.Allocation, error) {
	if better, err := v.Exchange(meter.Context(), a); better != nil || err != nil || v.isMatching(a) {
		return better, err
	}
	if owners := assign.Dominating(meter, v.rows, a.Owners(v.in.M())); owners != nil {
		return fair.FromOwners(owners, v.in.N()), nil
	}
	if meter.Out() {
		return nil, ErrUnsettled
	}
	return nil, nil
}

// isMatching reports whether the items are goods and nobody holds two that she
// values. Then every improvement is made of moves and cycles of single items.
func (v *Values) isMatching(a fair.Allocation) bool {
	for i, bundle := range a {
		if len(slices.DeleteFunc(slices.Clone(bundle), func(j int) bool { return v.sign(i, j) == 0 })) > 1 {
			return false
		}
	}
	return v.in.Kind() == fair.Goods
}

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
