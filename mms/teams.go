package mms

import (
	"iter"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// isTeams reports whether the only limits are one capacity and one minimum for all the bundles.
func (l *limited) isTeams() bool {
	limits := l.problem.Limits
	all := func(list []int, x int) bool { return !slices.ContainsFunc(list, func(y int) bool { return y != x }) }
	conflicts := slices.ContainsFunc(limits.AgentConflicts, func(items []int) bool { return len(items) > 0 })
	if conflicts || limits.HasItemConflicts() || !all(limits.ItemCapacities, 1) {
		return false
	}
	if !all(limits.ItemMinimums, 1) && (!limits.Goods || !all(limits.ItemMinimums, 0)) {
		return false // some items must be placed and others need not, or a chore need not
	}
	return all(limits.AgentCapacities, limits.AgentCapacities[0]) && all(limits.AgentMinimums, limits.AgentMinimums[0])
}

// teams returns the items to place, and each list of sizes that the bundles may have.
func (l *limited) teams() (items []int, sizes iter.Seq[[]int]) {
	limits, teams := l.problem.Limits, len(l.problem.Weights)
	items = l.problem.FallingItems()
	if slices.Contains(limits.ItemMinimums, 0) {
		items = items[:min(len(items), teams*limits.Capacity(0))] // the best goods that fit
	}
	return items, teamSizes(len(items), teams, limits.AgentMinimums[0], limits.Capacity(0))
}

func (l *limited) hasOneListOfSizes() bool {
	_, lists := l.teams()
	count := 0
	for range lists {
		if count++; count > 1 {
			break
		}
	}
	return count == 1
}

// splitTeams tries each list of sizes, the most even first.
func (l *limited) splitTeams() {
	items, lists := l.teams()
	for sizes := range lists {
		bound := l.toBeat()
		upper := l.splitInto(items, sizes, bound)
		if bound != nil && l.toBeat().Cmp(bound) > 0 {
			upper = l.splitInto(items, sizes, nil) // these sizes beat the best so far, so find their own best
		}
		if settledBy(l.Lower, l.Upper, l.threshold) || l.meter.Out() {
			return
		}
		if l.toBeat() == nil || upper.Cmp(l.toBeat()) > 0 {
			l.finished = true // memory has run out, and more work will not help
			return
		}
	}
	l.refute()
}

// splitInto bounds the share for bundles of these sizes, the largest first, and returns the upper bound.
//
// A constant added to each value makes the bundles equal in size. Unequal sizes
// are evened out by one filler a bundle, as in [weighted.decide].
func (l *limited) splitInto(items, sizes []int, threshold *big.Rat) (upper *big.Rat) {
	constant := sizeConstant(l.problem.Values, sizes[0])
	padded := lists.Map(items, func(j int) *big.Rat { return rational.Add(l.problem.Values[j], constant) })
	level := sizes[0] // in constants
	if sizes[0] != sizes[len(sizes)-1] {
		level += 2*len(items) + 1 // all the items together are worth under twice as many constants
		for _, size := range sizes {
			padded = append(padded, rational.Mul(constant, rational.Int(level-size)))
			items = append(slices.Clip(items), blank)
		}
	}
	offset := rational.Mul(constant, rational.Int(level))
	if threshold != nil {
		threshold = rational.Add(threshold, offset)
	}
	l.meter.Spend(1000 * len(padded))
	found := solve(l.meter, padded, len(sizes), threshold, l.opts)
	l.offer(itemsOf(found.Partition, items))
	return rational.Sub(found.Upper, offset)
}

// teamSizes returns each falling list of sizes, from least to most, with the given total. The most even comes first.
func teamSizes(total, teams, least, most int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		var extend func(sizes []int, total, most int) bool
		extend = func(sizes []int, total, most int) bool {
			left := teams - len(sizes)
			if left == 0 {
				return yield(sizes)
			}
			for size := (total + left - 1) / left; size <= most && total-size >= (left-1)*least && size >= least; size++ {
				if !extend(append(sizes, size), total-size, size) {
					return false
				}
			}
			return true
		}
		extend(nil, total, most)
	}
}
