package notion

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/rational"
)

// SDEF is envy-freeness by stochastic dominance: under all values that rank the items as hers do.
var SDEF = &Definition{
	Name:      "SD-EF",
	Formal:    "goods: for each t > 0, the amount that she holds of the items worth at least t to her, over w_i, is at least k's over w_k. Chores: for each t < 0, of the items worth at most t, it is at most k's",
	Meaning:   "nobody would rather have what someone else gets, whatever numbers stand behind their ranking of the items",
	Sides:     dominanceSides(""),
	Timing:    ExPost | ExAnte,
	Kinds:     oneSign,
	Features:  map[Feature]Timing{Entitlements: ExPost | ExAnte, Limits: ExAnte},
	Needs:     equalCapacities,
	Invariant: subjective,
	Pair:      dominates,
	Statement: EachOther(dominates),
}

func dominates(v View, other int) Formula { return v.dominatesUpTo(other, 0) }

// dominatesUpTo compares the two agents' counts of her best goods, or her worst
// chores, with so many items excused. A count changes only at the value of an
// item, and those of the holder who must not have more are the ones to test.
// Chores count negatively.
func (v View) dominatesUpTo(other int, excused int64) Formula {
	mine, theirs := v.amounts(v.Agent), v.amounts(other)
	tested, sign := theirs, one
	if v.Kind == Chores {
		tested, sign = mine, rational.Neg(one)
	}
	scale := rational.Mul(sign, v.relative(other))
	return forAll(slices.Values(tested), func(threshold amount) Formula {
		count := Count{Gets: v.votes(mine, threshold.item, sign), Against: v.votes(theirs, threshold.item, scale)}
		if v.Kind == Chores {
			count.Gets = append(count.Gets, Vote{Weight: rational.Int(excused)})
		} else {
			count.Against = append(count.Against, Vote{Weight: rational.Mul(rational.Int(-excused), scale)})
		}
		return If{v.matters(threshold.item), count}
	})
}

// An amount is how much of an item an agent holds.
type amount struct {
	item int
	held *big.Rat
}

// amounts leaves out the items that are barred to her, which are worth 0 to her.
func (v View) amounts(holder int) []amount {
	var amounts []amount
	for _, p := range v.prospects(holder) {
		for _, j := range p.Bundle {
			if v.Limits != nil && v.Limits.Barred(v.Agent, j) {
				continue
			}
			at, found := slices.BinarySearchFunc(amounts, j, func(a amount, j int) int { return a.item - j })
			if found {
				amounts[at].held = rational.Add(amounts[at].held, p.Probability)
			} else {
				amounts = slices.Insert(amounts, at, amount{j, p.Probability})
			}
		}
	}
	return amounts
}

// votes counts the amounts of the items that are at least as far from 0 as the threshold.
func (v View) votes(amounts []amount, threshold int, scale *big.Rat) []Vote {
	votes := make([]Vote, len(amounts))
	for k, a := range amounts {
		counts := atLeast(v.item(a.item), v.item(threshold))
		if v.Kind == Chores {
			counts = atLeast(v.item(threshold), v.item(a.item))
		}
		votes[k] = Vote{counts, rational.Mul(scale, a.held)}
	}
	return votes
}

func dominanceSides(excuse string) func(Kind) Sides {
	return func(kind Kind) Sides {
		if kind == Chores {
			return Sides{" (minus the number of their worst chores down to some rank" + excuse + ")", "the same count for {other}"}
		}
		return Sides{" of their best items down to some rank", "the number that {other} gets" + excuse}
	}
}

func equalCapacities(s *Setting) string {
	if s.Limits == nil {
		return ""
	}
	differs := func(i int) bool { return s.Limits.Capacity(i) != s.Limits.Capacity(s.Agents[0]) }
	if s.Limits.HasItemConflicts() || slices.ContainsFunc(s.Agents, differs) {
		return "equal capacities for the agents, and no item conflicts"
	}
	return ""
}
