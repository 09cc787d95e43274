package reason

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
)

// A Case is the allocations in which each agent's bundle has the items of Has, lies
// within those of May, and keeps the Bounds. An item that she may get, but has not, is open to her.
type Case struct {
	Has, May []uint64
	Bounds   []notion.Bound
}

// SetOf returns some items as bits.
func SetOf(items []int) (set uint64) {
	for _, item := range items {
		set |= 1 << item
	}
	return set
}

// Members returns the items of a set, in rising order.
func Members(set uint64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := set; rest != 0; rest &= rest - 1 {
			if !yield(bits.TrailingZeros64(rest)) {
				return
			}
		}
	}
}

// Clone returns a case that may be changed by [Problem.Give] and [Problem.Deny].
func (c Case) Clone() Case {
	sets, n := slices.Concat(c.Has, c.May), len(c.Has)
	return Case{sets[:n], sets[n:], slices.Clip(c.Bounds)}
}

// With returns the part of a case that keeps one more bound.
func (c Case) With(b notion.Bound) Case {
	part := c.Clone()
	part.Bounds = append(part.Bounds, b)
	return part
}

// Open returns the items that are open to an agent.
func (c Case) Open(agent int) uint64 { return c.May[agent] &^ c.Has[agent] }

// IsSettled reports whether no item is open.
func (c Case) IsSettled() bool { return slices.Equal(c.Has, c.May) }

// Allocation returns what each agent has.
func (c Case) Allocation() fair.Allocation { return listed(c.Has) }

func listed(sets []uint64) fair.Allocation {
	bundles := make(fair.Allocation, len(sets))
	for i, set := range sets {
		bundles[i] = slices.Collect(Members(set))
	}
	return bundles
}

// holders counts the sets that have an item.
func holders(sets []uint64, item int) (count int) {
	for _, set := range sets {
		count += int(set >> item & 1)
	}
	return count
}

// everything returns the case of all the allocations.
func (p *Problem) everything() Case {
	c := Case{Has: make([]uint64, p.In.N()), May: make([]uint64, p.In.N())}
	for i := range c.May {
		for j := range p.In.M() {
			if p.Limits == nil || p.most[j] > 0 && p.Limits.MayAdd(i, nil, j) {
				c.May[i] |= 1 << j
			}
		}
	}
	if p.Limits == nil && p.In.N() == 1 {
		c.Has[0] = c.May[0]
	}
	return c
}

// Give narrows a case to where an agent has an item that she may get, and closes what the limits then forbid.
func (p *Problem) Give(c Case, agent, item int) {
	c.Has[agent] |= 1 << item
	if holders(c.Has, item) >= p.most[item] {
		for i := range c.May {
			c.May[i] &^= 1 << item &^ c.Has[i]
		}
	}
	c.May[agent] &^= p.conflicts[item] &^ c.Has[agent]
	if p.Limits != nil && bits.OnesCount64(c.Has[agent]) >= p.Limits.Capacity(agent) {
		c.May[agent] = c.Has[agent]
	}
}

// Deny narrows a case to where an agent has not an item. Without limits, if one agent is left who may get it, she has it.
// If the agent has it already, the case is empty, and what is left of it holds no allocation either.
func (p *Problem) Deny(c Case, agent, item int) {
	c.May[agent] &^= 1 << item
	c.Has[agent] &^= 1 << item
	if p.Limits == nil && holders(c.May, item) == 1 {
		for i := range c.Has {
			c.Has[i] |= 1 << item & c.May[i]
		}
	}
}

// BreaksLimits gives everyone all that she may get. If that still misses a minimum,
// or leaves a seat that someone may take, so does every allocation of the case.
func (p *Problem) BreaksLimits(c Case) bool {
	for item, fewest := range p.fewest {
		if holders(c.May, item) < fewest {
			return true
		}
	}
	if p.Limits == nil {
		return false
	}
	for i, fewest := range p.Limits.AgentMinimums {
		if bits.OnesCount64(c.May[i]) < fewest {
			return true
		}
	}
	return !p.allowsSeatsToSpare && !p.Limits.Complete(listed(c.May))
}
