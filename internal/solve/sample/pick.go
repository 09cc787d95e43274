package sample

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// Pick returns the instance of the listed agents and items, in that order and
// under new names, with their entitlements and limits. It shares the numbers.
func Pick(in *fair.Instance, agents, items []int) *fair.Instance {
	values := lists.Select(in.Values, agents)
	for i, row := range values {
		values[i] = append([]*big.Rat{}, lists.Select(row, items)...)
	}
	picked := fair.NewInstance(values)
	picked.Entitlements = lists.Select(in.Entitlements, agents)
	if l := in.Limits; l != nil {
		picked.Limits = &fair.Limits{
			AgentCapacities: lists.Select(l.AgentCapacities, agents),
			AgentMinimums:   lists.Select(l.AgentMinimums, agents),
			ItemCapacities:  lists.Select(l.ItemCapacities, items),
			ItemMinimums:    lists.Select(l.ItemMinimums, items),
			AgentConflicts:  renumbered(lists.Select(l.AgentConflicts, agents), items),
			ItemConflicts:   renumbered(lists.Select(l.ItemConflicts, items), items),
		}
	}
	return picked
}

// Clone returns a copy that shares nothing, under new names.
func Clone(in *fair.Instance) *fair.Instance {
	c := Pick(in, lists.Identity(in.N()), lists.Identity(in.M()))
	for _, row := range append(slices.Clip(c.Values), c.Entitlements) {
		for k, x := range row {
			row[k] = new(big.Rat).Set(x)
		}
	}
	return c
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
