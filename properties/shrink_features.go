package properties

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/solve/sample"
)

// lessEntitled yields the instance without entitlements, and with all of them or one lowered.
func lessEntitled(in *fair.Instance, yield func(*fair.Instance) bool) {
	with := func(entitlements []*big.Rat) bool {
		candidate := *in
		candidate.Entitlements = entitlements
		return yield(&candidate)
	}
	if in.Entitlements == nil || !with(nil) {
		return
	}
	everyone := lists.Identity(in.N())
	for _, group := range append([][]int{everyone}, slices.Collect(slices.Chunk(everyone, 1))...) {
		for _, lower := range lowerings(lists.Select(in.Entitlements, group)) {
			entitlements := slices.Clone(in.Entitlements)
			for _, i := range group {
				entitlements[i] = lower(entitlements[i])
			}
			if !with(entitlements) {
				return
			}
		}
	}
}

func countsOf(l *fair.Limits) []*[]int {
	return []*[]int{&l.AgentCapacities, &l.AgentMinimums, &l.ItemCapacities, &l.ItemMinimums}
}

func conflictsOf(l *fair.Limits) []*[][]int { return []*[][]int{&l.AgentConflicts, &l.ItemConflicts} }

// limitsWeight falls with each step of [lessLimited].
func limitsWeight(l *fair.Limits) int64 {
	if l == nil {
		return 0
	}
	total := int64(1)
	for _, counts := range countsOf(l) {
		for _, count := range *counts {
			total++
			if count != fair.NoLimit {
				total += 1 + int64(count)
			}
		}
	}
	for _, conflicts := range conflictsOf(l) {
		total += int64(len(*conflicts) + len(slices.Concat(*conflicts...)))
	}
	return total
}

// lessLimited yields the instance without limits, without one sort of them, with a
// count lifted or lowered, and without one conflict.
func lessLimited(in *fair.Instance, yield func(*fair.Instance) bool) {
	if in.Limits == nil {
		return
	}
	edits := []func(*fair.Instance){func(c *fair.Instance) { c.Limits = nil }}
	for sort, counts := range countsOf(in.Limits) {
		edits = append(edits, func(c *fair.Instance) { *countsOf(c.Limits)[sort] = nil })
		for k, count := range *counts {
			// Validation refuses NoLimit for all but an agent's capacity.
			for _, other := range []int{fair.NoLimit, count / 2, count - 1} {
				edits = append(edits, func(c *fair.Instance) { (*countsOf(c.Limits)[sort])[k] = other })
			}
		}
	}
	for sort, conflicts := range conflictsOf(in.Limits) {
		edits = append(edits, func(c *fair.Instance) { *conflictsOf(c.Limits)[sort] = nil })
		for k, list := range *conflicts {
			for position := range list {
				edits = append(edits, func(c *fair.Instance) { (*conflictsOf(c.Limits)[sort])[k] = without(list, position) })
			}
		}
	}
	for _, edit := range edits {
		candidate := sample.Pick(in, lists.Identity(in.N()), lists.Identity(in.M()))
		edit(candidate)
		if !yield(candidate) {
			return
		}
	}
}
