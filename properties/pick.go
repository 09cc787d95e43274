package properties

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
)

// pick returns the instance of the listed agents and items, in that order and
// under new names, with their entitlements and limits. It shares the numbers.
func pick(in *fair.Instance, agents, items []int) *fair.Instance {
	values := at(in.Values, agents)
	for i, row := range values {
		values[i] = append([]*big.Rat{}, at(row, items)...)
	}
	picked := fair.NewInstance(values)
	picked.Entitlements = at(in.Entitlements, agents)
	if l := in.Limits; l != nil {
		picked.Limits = &fair.Limits{
			AgentCapacities: at(l.AgentCapacities, agents),
			AgentMinimums:   at(l.AgentMinimums, agents),
			ItemCapacities:  at(l.ItemCapacities, items),
			ItemMinimums:    at(l.ItemMinimums, items),
			AgentConflicts:  renumbered(at(l.AgentConflicts, agents), items),
			ItemConflicts:   renumbered(at(l.ItemConflicts, items), items),
		}
	}
	return picked
}

// clone returns a copy that shares nothing, under new names.
func clone(in *fair.Instance) *fair.Instance {
	c := pick(in, upTo(in.N()), upTo(in.M()))
	c.Values = mapped(c.Values, func(_, _ int, x *big.Rat) *big.Rat { return new(big.Rat).Set(x) })
	for i, entitlement := range c.Entitlements {
		c.Entitlements[i] = new(big.Rat).Set(entitlement)
	}
	return c
}

// at returns the entries at these positions, and nil for a nil list.
func at[E any](list []E, positions []int) []E {
	if list == nil {
		return nil
	}
	entries := make([]E, len(positions))
	for k, position := range positions {
		entries[k] = list[position]
	}
	return entries
}

// renumbered replaces each list of items by their positions among those kept.
func renumbered(lists [][]int, kept []int) [][]int {
	for k, list := range lists {
		lists[k] = nil
		for _, j := range list {
			if position := slices.Index(kept, j); position >= 0 {
				lists[k] = append(lists[k], position)
			}
		}
	}
	return lists
}

func upTo(count int) []int {
	positions := make([]int, count)
	for k := range positions {
		positions[k] = k
	}
	return positions
}

func mapped(values [][]*big.Rat, f func(i, j int, x *big.Rat) *big.Rat) [][]*big.Rat {
	rows := make([][]*big.Rat, len(values))
	for i, row := range values {
		rows[i] = make([]*big.Rat, len(row))
		for j, x := range row {
			rows[i][j] = f(i, j, x)
		}
	}
	return rows
}
