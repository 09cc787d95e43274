package properties

import (
	"slices"

	"github.com/certify-fair/certify/fair"
)

// feasible reports whether some allocation meets the limits of a valid instance.
func feasible(in *fair.Instance) bool {
	return !in.Has(fair.FeatureLimits) || mend(in.Bounds(), make(fair.Allocation, in.N())) != nil
}

// mend returns a feasible allocation near one that breaks only minimums, or nil if none is feasible.
func mend(b *fair.Bounds, start fair.Allocation) fair.Allocation {
	return mendWithout(b, start, map[seat]bool{})
}

// A seat is an agent's hold on an item.
type seat struct{ agent, item int }

// mendWithout meets all but the item conflicts by alternating paths. If someone then
// holds two items that conflict, it bars her from the one, and else from the other.
func mendWithout(b *fair.Bounds, start fair.Allocation, barred map[seat]bool) fair.Allocation {
	a := meetMinimums(b, start, barred)
	if a == nil {
		return nil
	}
	breach := b.Breach(a)
	if breach == nil {
		return a
	}
	for _, item := range []int{breach.Item, breach.OtherItem} {
		barred[seat{breach.Agent, item}] = true
		mended := mendWithout(b, a, barred)
		delete(barred, seat{breach.Agent, item})
		if mended != nil {
			return mended
		}
	}
	return nil
}

// meetMinimums returns an allocation within the capacities and minimums that has no barred seat, or nil.
func meetMinimums(b *fair.Bounds, start fair.Allocation, barred map[seat]bool) fair.Allocation {
	agents := &side{b.AgentMinimums, b.AgentCapacities, make([][]int, len(b.AgentMinimums)), func(i, j int) bool { return !b.Barred(i, j) && !barred[seat{i, j}] }}
	items := &side{b.ItemMinimums, b.ItemCapacities, make([][]int, len(b.ItemMinimums)), func(j, i int) bool { return agents.may(i, j) }}
	for i, bundle := range start {
		for _, j := range bundle {
			if agents.may(i, j) {
				agents.link(items, i, j)
			}
		}
	}
	if !items.fill(agents) || !agents.fill(items) {
		return nil
	}
	return agents.partners
}

// A side is the agents or the items, as one side of a bipartite graph with bounds on its degrees.
type side struct {
	minimums, capacities []int
	partners             [][]int
	may                  func(own, other int) bool
}

// fill raises each degree to its minimum, if it can. No degree of the other side falls.
func (s *side) fill(other *side) bool {
	for k, minimum := range s.minimums {
		for len(s.partners[k]) < minimum {
			if !s.gain(other, k, make([]bool, len(s.minimums))) {
				return false
			}
		}
	}
	return true
}

// gain finds k one more partner: a free one, or one whose holder can spare or replace it.
func (s *side) gain(other *side, k int, seen []bool) bool {
	seen[k] = true
	for p, capacity := range other.capacities {
		if !s.may(k, p) || slices.Contains(s.partners[k], p) {
			continue
		}
		if len(other.partners[p]) < capacity {
			s.link(other, k, p)
			return true
		}
		for _, holder := range slices.Clone(other.partners[p]) {
			if seen[holder] {
				continue
			}
			spare := len(s.partners[holder]) > s.minimums[holder]
			s.unlink(other, holder, p)
			s.link(other, k, p)
			if spare || s.gain(other, holder, seen) {
				return true
			}
			s.unlink(other, k, p)
			s.link(other, holder, p)
		}
	}
	return false
}

func (s *side) link(other *side, k, p int) {
	s.partners[k], other.partners[p] = append(s.partners[k], p), append(other.partners[p], k)
}

func (s *side) unlink(other *side, k, p int) {
	s.partners[k] = without(s.partners[k], slices.Index(s.partners[k], p))
	other.partners[p] = without(other.partners[p], slices.Index(other.partners[p], k))
}
