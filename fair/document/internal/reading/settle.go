package reading

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// A TermError is a fault that lies in one term's numbers.
type TermError struct {
	Term Term
	error
}

// Settle gives an instance the terms of the file and of the flags. It leaves out
// those that change nothing, and makes the copies of items.
func (r *Reader) Settle(in *fair.Instance) error {
	if len(r.Flags) == 0 && r.Terms.Numbers == nil && r.Terms.AgentConflicts == nil && r.Terms.ItemConflicts == nil {
		return nil
	}
	for _, term := range AllTerms {
		if err := r.applyFlag(term, term.Side.namesIn(in)); err != nil {
			return err
		}
	}
	if r.Terms.Numbers[ItemCopies] != nil {
		if err := r.copyItems(in); err != nil {
			return TermError{ItemCopies, err}
		}
	}
	var l fair.Limits
	if in.Limits != nil {
		l = *in.Limits
	}
	in.Limits = &l
	numbers := r.Terms.Numbers
	in.Entitlements = prevailing(r, Entitlements.Key, in.Entitlements, numbers[Entitlements])
	l.AgentCapacities = prevailing(r, AgentCapacities.Key, l.AgentCapacities, counts(numbers[AgentCapacities], fair.NoLimit))
	l.AgentMinimums = prevailing(r, AgentMinimums.Key, l.AgentMinimums, counts(numbers[AgentMinimums], 0))
	l.ItemCapacities = prevailing(r, ItemCapacities.Key, l.ItemCapacities, counts(numbers[ItemCapacities], 1))
	l.ItemMinimums = prevailing(r, ItemMinimums.Key, l.ItemMinimums, itemMinimums(in, numbers[ItemMinimums]))
	l.AgentConflicts = prevailing(r, "agent_conflicts", l.AgentConflicts, sortedSets(r.Terms.AgentConflicts))
	l.ItemConflicts = prevailing(r, "item_conflicts", l.ItemConflicts, sortedSets(r.Terms.ItemConflicts))
	if err := cmp.Or(
		checkMinimums(AgentMinimums, in.Agents, l.AgentMinimums, l.AgentCapacities, fair.NoLimit),
		checkMinimums(ItemMinimums, in.Items, l.ItemMinimums, l.ItemCapacities, 1),
	); err != nil {
		return err
	}
	if err := in.Validate(); err != nil {
		return TermError{Entitlements, err} // All that is left to go wrong is to have them with limits.
	}
	if !in.Has(fair.FeatureEntitlements) {
		in.Entitlements = nil
	}
	if !in.Has(fair.FeatureLimits) {
		in.Limits = nil
	}
	return nil
}

// prevailing prefers what an instance from another file has to the file's own.
func prevailing[T int | *big.Rat | []int](r *Reader, key string, given, own []T) []T {
	if given == nil {
		return own
	}
	if own != nil {
		r.Notef("its own %q are replaced by those of --valuations", key)
	}
	return given
}

// counts converts numbers that [Term.Check] has passed.
func counts(numbers []*big.Rat, usual int) []int {
	if numbers == nil {
		return nil
	}
	list := slices.Repeat([]int{usual}, len(numbers))
	for k, x := range numbers {
		if x != nil {
			list[k] = int(x.Num().Int64())
		}
	}
	return list
}

// itemMinimums is counts where the default is 0 for goods, and otherwise every seat.
func itemMinimums(in *fair.Instance, numbers []*big.Rat) []int {
	if numbers == nil || in.Kind() == fair.Goods {
		return counts(numbers, 0)
	}
	minimums := counts(numbers, 1)
	for j, seats := range in.Limits.ItemCapacities {
		if numbers[j] == nil {
			minimums[j] = seats
		}
	}
	return minimums
}

func sortedSets(lists [][]int) [][]int {
	for k, list := range lists {
		slices.Sort(list)
		lists[k] = slices.Compact(list)
	}
	return lists
}

func checkMinimums(term Term, names []string, minimums, capacities []int, usual int) error {
	for k, minimum := range minimums {
		capacity := usual
		if capacities != nil {
			capacity = capacities[k]
		}
		if minimum > capacity {
			return TermError{term, fmt.Errorf("the %s %s has the minimum %d, above its capacity of %d: lower the one or raise the other",
				term.Side.Noun, phrase.Quote(names[k]), minimum, capacity)}
		}
	}
	return nil
}
