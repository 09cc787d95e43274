package fair

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// NoLimit is the capacity of an agent who may hold any number of items.
const NoLimit = math.MaxInt

// Limits restrict who may hold what. Each field is nil, for its default, or has
// an entry for every agent or item. An agent holds at most one seat of an item.
type Limits struct {
	AgentCapacities []int // the most items that she may hold; by default [NoLimit]
	AgentMinimums   []int // the fewest; by default 0
	ItemCapacities  []int // its seats; by default 1
	// ItemMinimums are the seats that must be filled. By default that is none for
	// goods, and otherwise all.
	ItemMinimums []int
	// AgentConflicts lists, for each agent, the items that she may not hold.
	AgentConflicts [][]int
	// ItemConflicts lists, for each item, items that nobody may hold with it. One direction is enough.
	ItemConflicts [][]int
}

// hasLimits reports whether some limit differs from its default.
func (in *Instance) hasLimits() bool {
	l := in.Limits
	if l == nil {
		return false
	}
	differs := func(list []int, usual int) bool {
		return slices.ContainsFunc(list, func(x int) bool { return x != usual })
	}
	nonEmpty := func(list []int) bool { return len(list) > 0 }
	if differs(l.AgentCapacities, NoLimit) || differs(l.AgentMinimums, 0) || differs(l.ItemCapacities, 1) ||
		slices.ContainsFunc(l.AgentConflicts, nonEmpty) || slices.ContainsFunc(l.ItemConflicts, nonEmpty) {
		return true
	}
	if l.ItemMinimums == nil {
		return false
	}
	if in.Kind() == Goods {
		return differs(l.ItemMinimums, 0)
	}
	return differs(l.ItemMinimums, 1)
}

func (in *Instance) checkLimits() error {
	l := in.Limits
	if l == nil {
		return nil
	}
	for _, err := range []error{
		checkCounts("agent", "capacity", in.Agents, l.AgentCapacities),
		checkCounts("agent", "minimum", in.Agents, l.AgentMinimums),
		checkCounts("item", "capacity", in.Items, l.ItemCapacities),
		checkCounts("item", "minimum", in.Items, l.ItemMinimums),
		checkConflicts("agent", in.Agents, in.M(), l.AgentConflicts),
		checkConflicts("item", in.Items, in.M(), l.ItemConflicts),
		checkMinimums("agent", in.Agents, l.AgentMinimums, orDefault(l.AgentCapacities, NoLimit, in.N())),
		checkMinimums("item", in.Items, l.ItemMinimums, orDefault(l.ItemCapacities, 1, in.M())),
	} {
		if err != nil {
			return err
		}
	}
	for j, others := range l.ItemConflicts {
		if slices.Contains(others, j) {
			return fmt.Errorf("item %q conflicts with itself; list other items only", in.Items[j])
		}
	}
	if in.hasLimits() && in.hasUnequalEntitlements() {
		return errors.New("limits together with unequal entitlements are not supported; leave out one or the other")
	}
	return nil
}

// mostCount bounds a limit, so that sums of limits cannot overflow.
const mostCount = 1_000_000_000

func checkCounts(who, what string, names []string, counts []int) error {
	if counts != nil && len(counts) != len(names) {
		return fmt.Errorf("the %s %s has %d entries for %d %ss; give one for each", who, what, len(counts), len(names), who)
	}
	for k, count := range counts {
		unlimited := count == NoLimit && who == "agent" && what == "capacity"
		if count < 0 || count > mostCount && !unlimited {
			return fmt.Errorf("%s %q has the %s %d; give a whole number from 0 to %d", who, names[k], what, count, mostCount)
		}
	}
	return nil
}

func checkMinimums(who string, names []string, minimums, capacities []int) error {
	for k := range min(len(names), len(minimums), len(capacities)) {
		if minimums[k] > capacities[k] {
			return fmt.Errorf("%s %q has the minimum %d, above its capacity of %d; lower the one or raise the other", who, names[k], minimums[k], capacities[k])
		}
	}
	return nil
}

func checkConflicts(who string, names []string, m int, conflicts [][]int) error {
	if conflicts != nil && len(conflicts) != len(names) {
		return fmt.Errorf("the %s conflicts have %d lists for %d %ss; give one for each, empty if need be", who, len(conflicts), len(names), who)
	}
	for k, items := range conflicts {
		for _, j := range items {
			if j < 0 || j >= m {
				return fmt.Errorf("%s %q conflicts with item %d, but there are %d items, counted from 0", who, names[k], j, m)
			}
		}
	}
	return nil
}

func orDefault(counts []int, usual, length int) []int {
	if counts == nil {
		return slices.Repeat([]int{usual}, length)
	}
	return slices.Clone(counts)
}
