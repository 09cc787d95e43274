package fair

import (
	"iter"
	"slices"
)

// Bounds are an instance's limits with every default filled in. Each list of
// conflicts is in rising order, and item conflicts stand in both directions.
// Do not change them.
type Bounds struct {
	Limits
	in *Instance
}

// Bounds returns the limits of a valid instance, which need not have any.
func (in *Instance) Bounds() *Bounds {
	var l Limits
	if in.Limits != nil {
		l = *in.Limits
	}
	b := &Bounds{in: in}
	b.AgentCapacities = orDefault(l.AgentCapacities, NoLimit, in.N())
	b.AgentMinimums = orDefault(l.AgentMinimums, 0, in.N())
	b.ItemCapacities = orDefault(l.ItemCapacities, 1, in.M())
	b.ItemMinimums = orDefault(l.ItemMinimums, 0, in.M())
	if l.ItemMinimums == nil && in.Kind() != Goods {
		copy(b.ItemMinimums, b.ItemCapacities)
	}
	b.AgentConflicts, b.ItemConflicts = make([][]int, in.N()), make([][]int, in.M())
	for i, items := range l.AgentConflicts {
		b.AgentConflicts[i] = slices.Clone(items)
	}
	for j, others := range l.ItemConflicts {
		for _, k := range others {
			b.ItemConflicts[j] = append(b.ItemConflicts[j], k)
			b.ItemConflicts[k] = append(b.ItemConflicts[k], j)
		}
	}
	for _, lists := range [][][]int{b.AgentConflicts, b.ItemConflicts} {
		for k, list := range lists {
			slices.Sort(list)
			lists[k] = slices.Compact(list)
		}
	}
	return b
}

// Capacity returns the most items that an agent may hold, and at most all of them.
func (b *Bounds) Capacity(agent int) int { return min(b.AgentCapacities[agent], b.in.M()) }

// Barred reports whether an agent may not hold an item.
func (b *Bounds) Barred(agent, item int) bool {
	_, found := slices.BinarySearch(b.AgentConflicts[agent], item)
	return found
}

// SameLimits reports whether two agents have the same capacity, minimum and conflicts.
func (b *Bounds) SameLimits(agent, other int) bool {
	return b.AgentCapacities[agent] == b.AgentCapacities[other] && b.AgentMinimums[agent] == b.AgentMinimums[other] &&
		slices.Equal(b.AgentConflicts[agent], b.AgentConflicts[other])
}

// Conflict reports whether nobody may hold both of two items.
func (b *Bounds) Conflict(item, other int) bool {
	_, found := slices.BinarySearch(b.ItemConflicts[item], other)
	return found
}

// HasItemConflicts reports whether any two items conflict.
func (b *Bounds) HasItemConflicts() bool {
	return slices.ContainsFunc(b.ItemConflicts, func(others []int) bool { return len(others) > 0 })
}

// MayAdd reports whether an agent with this bundle may take an item too, if it has a free seat.
func (b *Bounds) MayAdd(agent int, bundle []int, item int) bool {
	clashes := func(held int) bool { return held == item || b.Conflict(item, held) }
	return len(bundle) < b.Capacity(agent) && !b.Barred(agent, item) && !slices.ContainsFunc(bundle, clashes)
}

// A Breach is a limit that an allocation breaks.
type Breach struct {
	// Limit is its key in a document, such as "agent_capacities".
	Limit string
	// Agent and Item are positions, or −1 where the limit is not about one.
	// OtherItem is the one that conflicts with Item, or −1.
	Agent, Item, OtherItem int
	// Count is how many there are of what the limit counts, and Allowed the most or the fewest.
	Count, Allowed int
}

// Breach returns the first limit that a valid allocation breaks, or nil. Agents come before items.
func (b *Bounds) Breach(allocation [][]int) *Breach {
	const none = -1
	for i, bundle := range allocation {
		if len(bundle) > b.AgentCapacities[i] {
			return &Breach{"agent_capacities", i, none, none, len(bundle), b.AgentCapacities[i]}
		}
		if len(bundle) < b.AgentMinimums[i] {
			return &Breach{"agent_minimums", i, none, none, len(bundle), b.AgentMinimums[i]}
		}
		for _, j := range bundle {
			if b.Barred(i, j) {
				return &Breach{"agent_conflicts", i, j, none, 1, 0}
			}
			for _, k := range b.ItemConflicts[j] {
				if slices.Contains(bundle, k) {
					return &Breach{"item_conflicts", i, j, k, 2, 1}
				}
			}
		}
	}
	for j, taken := range b.taken(allocation) {
		if taken > b.ItemCapacities[j] {
			return &Breach{"item_capacities", none, j, none, taken, b.ItemCapacities[j]}
		}
		if taken < b.ItemMinimums[j] {
			return &Breach{"item_minimums", none, j, none, taken, b.ItemMinimums[j]}
		}
	}
	return nil
}

// Feasible reports whether a valid allocation meets the limits.
func (b *Bounds) Feasible(allocation [][]int) bool { return b.Breach(allocation) == nil }

// FreeSeat returns the first item that has a free seat which an agent may take, and the first such agent.
func (b *Bounds) FreeSeat(allocation [][]int) (agent, item int, found bool) {
	for j, taken := range b.taken(allocation) {
		if taken >= b.ItemCapacities[j] {
			continue
		}
		for i, bundle := range allocation {
			if b.MayAdd(i, bundle, j) {
				return i, j, true
			}
		}
	}
	return 0, 0, false
}

// Complete reports whether no free seat could be given to anyone who may take it.
func (b *Bounds) Complete(allocation [][]int) bool {
	_, _, found := b.FreeSeat(allocation)
	return !found
}

// taken counts the holders of each item.
func (b *Bounds) taken(allocation [][]int) []int {
	taken := make([]int, b.in.M())
	for _, bundle := range allocation {
		for _, j := range bundle {
			taken[j]++
		}
	}
	return taken
}

// Allocations returns every feasible allocation. It is plain enumeration, for small instances.
func (b *Bounds) Allocations() iter.Seq[[][]int] {
	return func(yield func([][]int) bool) {
		bundles := make([][]int, b.in.N())
		// offer offers an item, of which so many seats are taken, to each agent from this one on.
		var offer func(item, agent, taken int) bool
		offer = func(item, agent, taken int) bool {
			if item == b.in.M() {
				return !b.Feasible(bundles) || yield(slices.Clone(bundles))
			}
			if agent == b.in.N() {
				return taken < b.ItemMinimums[item] || offer(item+1, 0, 0)
			}
			if before := bundles[agent]; taken < b.ItemCapacities[item] && b.MayAdd(agent, before, item) {
				bundles[agent] = append(slices.Clip(before), item)
				if !offer(item, agent+1, taken+1) {
					return false
				}
				bundles[agent] = before
			}
			return offer(item, agent+1, taken)
		}
		offer(0, 0, 0)
	}
}
