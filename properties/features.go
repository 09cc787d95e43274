package properties

import (
	"math/big"
	"slices"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/fair"
)

// addFeatures draws what the shape asks for beyond values. For a plain shape it draws nothing.
func addFeatures(t *rapid.T, in *fair.Instance, shape Shape) {
	switch {
	case shape.Limits != 0 && (!shape.Entitlements || rapid.Bool().Draw(t, "limited")):
		in.Limits = drawLimits(t, in, shape)
	case shape.Entitlements:
		for range in.N() {
			entitlement := big.NewRat(weights.Draw(t, "entitlement"), 1)
			in.Entitlements = append(in.Entitlements, entitlement)
		}
		if !in.Has(fair.FeatureEntitlements) {
			in.Entitlements[0].Add(in.Entitlements[0], big.NewRat(int64(rapid.IntRange(0, 4).Draw(t, "extra")), 2))
		}
	}
}

// drawLimits draws an allocation, and then limits that it meets, most of them
// tightly. Half of the time a sort of count is the same for all.
func drawLimits(t *rapid.T, in *fair.Instance, shape Shape) *fair.Limits {
	// Each sort is there three times in four.
	some, others := spread(t, int(AllLimits)+1), spread(t, int(AllLimits)+1)
	sorts := shape.Limits & LimitSorts(some|others)
	mustFill := in.Kind() != fair.Goods && sorts&ItemMinimums == 0
	planted, loads, taken := plant(t, in, sorts&ItemCapacities != 0, mustFill)
	slack := rapid.SampledFrom([]int{0, 0, 0, 1, 1, 2})
	if shape.Infeasible && rapid.Bool().Draw(t, "too tight") {
		slack = rapid.SampledFrom([]int{0, 0, -1, 1})
	}
	var l fair.Limits
	if sorts&AgentCapacities != 0 {
		l.AgentCapacities = beyond(t, loads, slack, +1)
	}
	if sorts&AgentMinimums != 0 {
		l.AgentMinimums = beyond(t, loads, slack, -1)
	}
	if sorts&ItemCapacities != 0 {
		l.ItemCapacities = taken
		if !mustFill {
			l.ItemCapacities = beyond(t, taken, slack, +1)
		}
	}
	if sorts&ItemMinimums != 0 {
		l.ItemMinimums = beyond(t, taken, slack, -1)
	}
	// Even limits that are too tight must be valid: no minimum is above its capacity.
	capacities := (&fair.Instance{Agents: in.Agents, Items: in.Items, Limits: &l}).Bounds()
	for i, minimum := range l.AgentMinimums {
		l.AgentMinimums[i] = min(minimum, capacities.AgentCapacities[i])
	}
	for j, minimum := range l.ItemMinimums {
		l.ItemMinimums[j] = min(minimum, capacities.ItemCapacities[j])
	}
	if sorts&AgentConflicts != 0 {
		l.AgentConflicts = drawConflicts(t, in.N(), in.M(), func(i, j int) bool { return shape.Infeasible || !slices.Contains(planted[i], j) })
	}
	if sorts&ItemConflicts != 0 {
		l.ItemConflicts = drawConflicts(t, in.M(), in.M(), func(j, k int) bool {
			holdsBoth := func(bundle []int) bool { return slices.Contains(bundle, j) && slices.Contains(bundle, k) }
			return j != k && (shape.Infeasible || !slices.ContainsFunc(planted, holdsBoth))
		})
	}
	return &l
}

// spread draws a number below count. Rapid's own draws lean small; these are nearly even, and shrink toward 0.
func spread(t *rapid.T, count int) int {
	const golden = 0x9E3779B97F4A7C15
	return int(rapid.Uint64().Draw(t, "spread") * golden >> 33 % uint64(count))
}

// plant draws an allocation, with the number of items of each agent and of holders of each item.
func plant(t *rapid.T, in *fair.Instance, seats, mustFill bool) (planted fair.Allocation, loads, taken []int) {
	planted, loads, taken = make(fair.Allocation, in.N()), make([]int, in.N()), make([]int, in.M())
	most := 1
	if seats {
		most = 1 + spread(t, min(in.N(), 3))
	}
	regular, next := rapid.Bool().Draw(t, "regular"), 0
	for j := range taken {
		taken[j] = most
		if !regular {
			next = spread(t, in.N())
			if seats || !mustFill {
				taken[j] = max(0, most-spread(t, 2*most+1)/2)
			}
		}
		for range taken[j] {
			planted[next] = append(planted[next], j)
			loads[next]++
			next = (next + 1) % in.N()
		}
	}
	return planted, loads, taken
}

// beyond draws a bound for each count: above it for the direction +1, and below it for −1.
func beyond(t *rapid.T, counts []int, slack *rapid.Generator[int], direction int) []int {
	bounds := make([]int, len(counts))
	for k, count := range counts {
		bounds[k] = max(0, count+direction*slack.Draw(t, "slack"))
	}
	if len(bounds) == 0 || rapid.Bool().Draw(t, "varied") {
		return bounds
	}
	common := slices.Max(counts)
	if direction < 0 {
		common = slices.Min(counts)
	}
	return slices.Repeat([]int{max(0, common+direction*slack.Draw(t, "slack"))}, len(counts))
}

// drawConflicts draws, for each of count agents or items, a few of the m items among those allowed.
func drawConflicts(t *rapid.T, count, m int, allowed func(k, item int) bool) [][]int {
	conflicts := make([][]int, count)
	for k := range conflicts {
		for range spread(t, 1+min(m, 2+m/4)) {
			if j := spread(t, m); allowed(k, j) && !slices.Contains(conflicts[k], j) {
				conflicts[k] = append(conflicts[k], j)
			}
		}
		slices.Sort(conflicts[k])
	}
	return conflicts
}
