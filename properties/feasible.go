package properties

import (
	"context"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/flow"
)

// feasible reports whether some allocation meets the limits of a valid instance.
func feasible(in *fair.Instance) bool {
	return !in.Has(fair.FeatureLimits) || mend(in.Bounds(), make(fair.Allocation, in.N())) != nil
}

// A seat is an agent's hold on an item.
type seat struct{ agent, item int }

// mend returns a feasible allocation near start that has no barred seat, or nil if there is none.
// It meets all but the item conflicts by a flow. If someone then holds two items that
// conflict, it bars her from the one, and else from the other.
func mend(b *fair.Bounds, start fair.Allocation, barred ...seat) fair.Allocation {
	a := meetMinimums(b, start, barred)
	if a == nil {
		return nil
	}
	breach := b.Breach(a)
	if breach == nil {
		return a
	}
	for _, item := range []int{breach.Item, breach.OtherItem} {
		if mended := mend(b, a, append(barred, seat{breach.Agent, item})...); mended != nil {
			return mended
		}
	}
	return nil
}

// meetMinimums returns an allocation within the capacities and minimums that has no
// barred seat, or nil. It is the flow that differs from start in the fewest seats.
func meetMinimums(b *fair.Bounds, start fair.Allocation, barred []seat) fair.Allocation {
	gains, limits := make([][]int64, len(start)), b.Limits
	for i, bundle := range start {
		gains[i] = slices.Repeat([]int64{-1}, len(b.ItemCapacities))
		for _, j := range bundle {
			gains[i][j] = 1
		}
	}
	limits.AgentConflicts = slices.Clone(limits.AgentConflicts)
	for _, s := range barred {
		limits.AgentConflicts[s.agent] = append(slices.Clip(limits.AgentConflicts[s.agent]), s.item)
	}
	in := fair.FromInts(gains)
	in.Limits = &limits
	nearest, err := flow.Maximize(context.Background(), in, nil, nil)
	if err != nil {
		return nil
	}
	return nearest.Allocation()
}
