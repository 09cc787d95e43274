package notion

import (
	"iter"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/rational"
)

func upTo(count int) []int {
	positions := make([]int, count)
	for k := range positions {
		positions[k] = k
	}
	return positions
}

// without returns a copy of the list that lacks these members.
func without(list []int, members ...int) []int {
	return slices.DeleteFunc(slices.Clone(list), func(x int) bool { return slices.Contains(members, x) })
}

// lessAtMostOne returns the bundle itself, and then the bundle without each item in turn.
func lessAtMostOne(bundle []int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		if !yield(bundle) {
			return
		}
		for _, j := range bundle {
			if !yield(without(bundle, j)) {
				return
			}
		}
	}
}

// plusAtMostOne returns the bundle itself, and then the bundle with each of the other items in turn.
func plusAtMostOne(bundle, others []int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		if !yield(bundle) {
			return
		}
		for _, j := range others {
			if !yield(append(slices.Clip(bundle), j)) {
				return
			}
		}
	}
}

// subsets returns the subsets of a list that have at most so many members, each in the list's order.
func subsets(list []int, most int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		var extend func(chosen, rest []int) bool
		extend = func(chosen, rest []int) bool {
			if !yield(chosen) {
				return false
			}
			for k := 0; k < len(rest) && len(chosen) < most; k++ {
				if !extend(append(slices.Clip(chosen), rest[k]), rest[k+1:]) {
					return false
				}
			}
			return true
		}
		extend(nil, list)
	}
}

// splits returns each way to add the items to the bundles of these holders, which
// start empty. Of two holders that are alike, the later gets no item while the
// earlier has none, so splits that differ by exchanging their bundles come once.
func splits(start [][]int, items, holders []int, alike func(a, b int) bool) iter.Seq[[][]int] {
	return func(yield func([][]int) bool) {
		bundles := slices.Clone(start)
		var place func(rest []int) bool
		place = func(rest []int) bool {
			if len(rest) == 0 {
				return yield(slices.Clone(bundles))
			}
			for at, k := range holders {
				before := bundles[k]
				waits := func(earlier int) bool { return len(bundles[earlier]) == 0 && alike(earlier, k) }
				if len(before) == 0 && slices.ContainsFunc(holders[:at], waits) {
					continue
				}
				bundles[k] = append(slices.Clip(before), rest[0])
				if !place(rest[1:]) {
					return false
				}
				bundles[k] = before
			}
			return true
		}
		place(items)
	}
}

// equallyEntitled says which holders are alike, for [splits].
func equallyEntitled(weights []*big.Rat) func(a, b int) bool {
	return func(a, b int) bool { return rational.Cmp(weights[a], weights[b]) == 0 }
}

// Allocations returns every complete allocation or, under limits, every feasible one.
func (s *Setting) Allocations() iter.Seq[[][]int] {
	return s.allocations(func(_, _ int) bool { return false })
}

// allocations is [Setting.Allocations], for a reader who cannot tell some agents apart.
func (s *Setting) allocations(alike func(a, b int) bool) iter.Seq[[][]int] {
	if s.Limits != nil {
		return s.Limits.Allocations()
	}
	return splits(make([][]int, len(s.Weights)), s.Items, s.Agents, alike)
}
