package evidence

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/share"
	"github.com/certify-fair/certify/rational"
)

// checkPrices confirms that a share is at most the bound. A chore's price counts
// as negative. The bundles of a partition cost in all what the items do, and a
// lottery that holds each item with probability w costs w times that on average.
// So it is enough that bundles which beat the bound would cost more.
func (p *pace) checkPrices(problem share.Problem, prices []*big.Rat, bound *big.Rat) error {
	values, needs := problem.Needs(bound)
	costs, _ := rational.Integers(prices)
	chores, total := fair.KindOf(problem.Values) == fair.Chores, new(big.Int)
	for j, cost := range costs {
		if chores || values[j].Sign() < 0 {
			cost.Neg(cost)
		}
		total.Add(total, cost)
	}
	budget := new(big.Rat).SetInt(total)
	if problem.AnyPrice {
		needs, budget = needs[problem.Part:][:1], budget.Mul(budget, problem.Weight())
	}
	slices.SortFunc(needs, (*big.Int).Cmp)
	k, err := p.newKnapsack(values, costs, needs[0], needs[len(needs)-1])
	if err != nil {
		return err
	}
	var least *big.Int
	spent := new(big.Int)
	for at, need := range needs {
		if at == 0 || need.Cmp(needs[at-1]) != 0 {
			if err := p.step(len(k[0]) + len(k[1])); err != nil {
				return err
			}
			least = k.leastCost(need)
		}
		if least == nil {
			return nil // no bundle meets this need
		}
		spent.Add(spent, least)
	}
	if new(big.Rat).SetInt(spent).Cmp(budget) <= 0 {
		return reject("the prices do not prove that the share is at most %s", rational.Describe(bound))
	}
	return nil
}

// A state is the value and the cost of a set of items.
type state struct{ value, cost *big.Int }

// A knapsack lists, for each half of the items, the sets that no other beats in
// both value and cost (Nemhauser and Ullmann). Both rise along a list.
type knapsack [2][]state

// newKnapsack keeps the sets that a cheapest bundle may use, for a need from low to high.
func (p *pace) newKnapsack(values, costs []*big.Int, low, high *big.Int) (k knapsack, err error) {
	const mostStates = 1 << 21
	for half := range k {
		// With the items that it has not been offered, a set under floor
		// cannot reach low, and a set from ceiling on cannot miss high.
		floor, ceiling := new(big.Int).Set(low), new(big.Int).Set(high)
		margin := func(v *big.Int) *big.Int {
			if v.Sign() > 0 {
				return floor
			}
			return ceiling
		}
		for _, v := range values {
			margin(v).Sub(margin(v), v)
		}
		list := []state{{new(big.Int), new(big.Int)}}
		for j := half; j < len(values); j += 2 {
			if err := p.step(4 * len(list)); err != nil {
				return k, err
			}
			margin(values[j]).Add(margin(values[j]), values[j])
			list = withState(list, state{values[j], costs[j]})
			list = list[firstWorth(list, floor):]
			list = list[:min(len(list), firstWorth(list, ceiling)+1)]
			if len(list) > mostStates {
				return k, fmt.Errorf("%w: checking the prices needs more than %d subsets", ErrUndecided, mostStates)
			}
		}
		k[half] = list
	}
	return k, nil
}

// firstWorth returns the position of the first, and so the cheapest, state worth the need.
func firstWorth(list []state, need *big.Int) int {
	at, _ := slices.BinarySearchFunc(list, need, func(b state, need *big.Int) int { return b.value.Cmp(need) })
	return at
}

// withState returns the unbeaten sets once each may take an item too.
func withState(list []state, item state) []state {
	var merged []state
	keep := func(b state) {
		for len(merged) > 0 && merged[len(merged)-1].cost.Cmp(b.cost) >= 0 {
			merged = merged[:len(merged)-1] // b is worth as much, and costs no more
		}
		if len(merged) == 0 || merged[len(merged)-1].value.Cmp(b.value) < 0 {
			merged = append(merged, b)
		}
	}
	without := list
	for _, b := range list {
		with := state{new(big.Int).Add(b.value, item.value), new(big.Int).Add(b.cost, item.cost)}
		for ; len(without) > 0 && without[0].value.Cmp(with.value) < 0; without = without[1:] {
			keep(without[0])
		}
		keep(with)
	}
	for _, b := range without {
		keep(b)
	}
	return merged
}

// leastCost returns the least cost of a bundle worth the need, or nil if there is none.
func (k knapsack) leastCost(need *big.Int) (least *big.Int) {
	for _, b := range k[0] {
		at := firstWorth(k[1], new(big.Int).Sub(need, b.value))
		if at == len(k[1]) {
			continue
		}
		if cost := new(big.Int).Add(b.cost, k[1][at].cost); least == nil || cost.Cmp(least) < 0 {
			least = cost
		}
	}
	return least
}
