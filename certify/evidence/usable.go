package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/summary"
	"github.com/certify-fair/certify/rational"
)

// A rater says what one agent makes of another's bundle. It sums into the given integer.
type rater func(bundle []int, sum *big.Int) summary.Bundle

// raterFor counts goods under limits, with no item conflicts, only as far as the
// agent may hold them: her best ones that are not barred, up to her capacity. An
// item's value in the summary is then what that part loses if the item is removed.
func (d *derivation) raterFor(agent int, values []*big.Int, bounds *fair.Bounds) rater {
	if !d.limited || d.kind != fair.Goods {
		return func(bundle []int, sum *big.Int) summary.Bundle { return summary.Of(values, bundle, sum) }
	}
	capacity := bounds.Capacity(agent)
	barred := make([]bool, len(values))
	for _, j := range bounds.AgentConflicts[agent] {
		barred[j] = true
	}
	var usable []int
	return func(bundle []int, sum *big.Int) summary.Bundle {
		var hasZero, hasSpare bool // an item worth 0; one worth more, whose removal changes nothing
		usable = usable[:0]
		for _, j := range bundle {
			switch {
			case values[j].Sign() == 0:
				hasZero = true
			case barred[j]:
				hasSpare = true
			default:
				usable = append(usable, j)
			}
		}
		substitute := zero
		if len(usable) > capacity {
			slices.SortFunc(usable, func(a, b int) int { return values[b].Cmp(values[a]) })
			substitute, usable, hasSpare = values[usable[capacity]], usable[:capacity], true
		}
		s := summary.Of(values, usable, sum)
		s.HasZero = hasZero
		if hasSpare {
			s.SmallestNonzero = zero
		}
		if len(usable) > 0 && substitute.Sign() > 0 {
			s.BestGood = new(big.Int).Sub(s.BestGood, substitute)
		}
		return s
	}
}

// compareProspects is compareFractions for goods under limits, where a bundle counts for less than its items.
func (d *derivation) compareProspects(t *tally, i int, bounds *fair.Bounds) error {
	values, unit := integers(d.in.Values[i])
	chances, chanceUnit := rational.Integers(d.lottery.Probabilities())
	unit = rational.Mul(unit, chanceUnit)
	rate := d.raterFor(i, values, bounds)
	var sum, expected big.Int
	for k := range d.in.Agents {
		if k == i {
			continue
		}
		expected.SetInt64(0)
		for position, entry := range d.lottery {
			if err := d.step(1 + len(entry.Allocation[k])); err != nil {
				return err
			}
			rate(entry.Allocation[k], &sum)
			expected.Add(&expected, sum.Mul(&sum, chances[position]))
		}
		t.addRats(place{none, i, k}, d.expected()[i], rational.Mul(new(big.Rat).SetInt(&expected), unit))
	}
	return nil
}
