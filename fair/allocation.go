package fair

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/rational"
)

// An Allocation lists, for each agent, the positions of her items. No item is
// in two bundles. Goods may be left out; where there are chores, nothing may.
// Under limits an item may be in several bundles, and an allocation that breaks
// a limit is still valid: it fails the claim "feasible".
type Allocation [][]int

// FromOwners returns the allocation among n agents that gives item j to agent
// owners[j], or to nobody if that is negative.
func FromOwners(owners []int, n int) Allocation {
	a := make(Allocation, n)
	for j, i := range owners {
		if i >= 0 {
			a[i] = append(a[i], j)
		}
	}
	return a
}

// Owners returns the agent who gets each of m items, or −1 where nobody does.
// It is for allocations in which no item is in two bundles.
func (a Allocation) Owners(m int) []int {
	owners := slices.Repeat([]int{-1}, m)
	for i, bundle := range a {
		for _, j := range bundle {
			owners[j] = i
		}
	}
	return owners
}

// Validate implements [Outcome].
func (a Allocation) Validate(in *Instance) error {
	limited := in.hasLimits()
	return a.validate(in, limited, !limited && in.Kind() != Goods)
}

// validate lets several agents hold an item if it is shareable.
func (a Allocation) validate(in *Instance, shareable, complete bool) error {
	if len(a) != in.N() {
		return fmt.Errorf("there are %d bundles for %d agents; give one bundle an agent, empty if need be", len(a), in.N())
	}
	owners := slices.Repeat([]int{-1}, in.M())
	for i, bundle := range a {
		for _, j := range bundle {
			if j < 0 || j >= in.M() {
				return fmt.Errorf("agent %q gets item %d, but there are %d items, counted from 0", in.Agents[i], j, in.M())
			}
			if owners[j] == i || owners[j] >= 0 && !shareable {
				return fmt.Errorf("item %q is given twice, to %q and to %q; give it once", in.Items[j], in.Agents[owners[j]], in.Agents[i])
			}
			owners[j] = i
		}
	}
	if j := slices.Index(owners, -1); complete && j >= 0 {
		return fmt.Errorf("item %q is not allocated; where there are chores, give every item to someone", in.Items[j])
	}
	return nil
}

// Marginals implements [Outcome].
func (a Allocation) Marginals(in *Instance) Fractional { return a.Support().Marginals(in) }

// Expected returns each agent's value for her own bundle.
func (a Allocation) Expected(in *Instance) []*big.Rat {
	values := make([]*big.Rat, len(a))
	for i, bundle := range a {
		values[i] = in.Value(i, bundle)
	}
	return values
}

// Support returns the lottery that always draws a.
func (a Allocation) Support() Lottery { return Lottery{{rational.Int(1), a.sorted()}} }

// sorted returns a copy with each bundle in rising order.
func (a Allocation) sorted() Allocation {
	sorted := make(Allocation, len(a))
	for i, bundle := range a {
		sorted[i] = append([]int{}, bundle...)
		slices.Sort(sorted[i])
	}
	return sorted
}
