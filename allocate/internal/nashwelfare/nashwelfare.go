// Package nashwelfare finds an allocation of goods with the greatest Nash welfare:
// first the most agents with a positive value, and then the greatest product of
// those values, each raised to its agent's weight.
//
// By the Dulmage–Mendelsohn decomposition, the agents who cannot all be served
// compete for a set of items, of which each winner gets one. That is an assignment
// problem. The other agents divide the other items by branch and bound.
//
// Logarithms are held in fixed point with a proven error, and what they cannot
// tell apart is compared exactly.
package nashwelfare

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

const nobody = -1

// Solve returns a best complete allocation for a valid instance of goods without
// limits. It takes exponential time at worst. If ctx ends first, the error is the context's.
func Solve(ctx context.Context, in *fair.Instance) (fair.Allocation, error) {
	competing, scarce, err := competition(ctx, in)
	if err != nil {
		return nil, err
	}
	valued := func(j int) bool {
		return slices.ContainsFunc(in.Values, func(row []*big.Rat) bool { return row[j].Sign() > 0 })
	}
	owners := make([]int, in.M()) // the first agent gets what nobody values
	for part, solve := range []func(context.Context, *fair.Instance) ([]int, error){divide, assign} {
		compete := part == 1 // or else they are all served
		agents := lists.Where(in.N(), func(i int) bool { return competing[i] == compete })
		items := lists.Where(in.M(), func(j int) bool { return scarce[j] == compete && valued(j) })
		if len(items) == 0 {
			continue
		}
		found, err := solve(ctx, restrict(in, agents, items))
		if err != nil {
			return nil, err
		}
		for k, j := range items {
			owners[j] = agents[found[k]]
		}
	}
	return fair.FromOwners(owners, in.N()), nil
}

// competition returns the agents whom some greatest matching to valued items leaves
// out, and the items that they value.
func competition(ctx context.Context, in *fair.Instance) (competing, scarce []bool, err error) {
	holders := slices.Repeat([]int{nobody}, in.M())
	var visited []bool
	var augment func(i int) bool
	augment = func(i int) bool {
		for j, value := range in.Values[i] {
			if value.Sign() > 0 && holders[j] == nobody {
				holders[j] = i
				return true
			}
		}
		for j, value := range in.Values[i] {
			if value.Sign() == 0 || visited[j] {
				continue
			}
			visited[j] = true
			if augment(holders[j]) {
				holders[j] = i
				return true
			}
		}
		return false
	}
	// What a failed search has visited can never lie on an augmenting path.
	competing, scarce = make([]bool, in.N()), make([]bool, in.M())
	for i := range in.N() {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		visited = slices.Clone(scarce)
		if !augment(i) {
			competing[i], scarce = true, visited
		}
	}
	for j, holder := range holders {
		if scarce[j] {
			competing[holder] = true
		}
	}
	return competing, scarce, nil
}

func restrict(in *fair.Instance, agents, items []int) *fair.Instance {
	part := &fair.Instance{Agents: lists.Select(in.Agents, agents), Items: lists.Select(in.Items, items), Entitlements: lists.Select(in.Weights(), agents)}
	part.Values = lists.Map(agents, func(i int) []*big.Rat { return lists.Select(in.Values[i], items) })
	return part
}

// exponents returns whole numbers in the proportions of the agents' weights.
func exponents(in *fair.Instance) []*big.Int {
	whole, _ := rational.Integers(in.Weights())
	return whole
}
