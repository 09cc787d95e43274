package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/rational"
)

// A bundleSummary is what the "up to one item" notions need to know of a bundle.
type bundleSummary struct {
	sum             *big.Int
	bestGood        *big.Int // the greatest value, or 0 if that is greater
	worstChore      *big.Int // the least value, or 0 if that is less
	smallestNonzero *big.Int // the value nearest to 0 that is not 0; nil if there is none
	hasZero         bool
}

var zero = new(big.Int)

// summarize sums a bundle into the given integer.
func summarize(values []*big.Int, bundle []int, sum *big.Int) bundleSummary {
	s := bundleSummary{sum: sum.SetInt64(0), bestGood: zero, worstChore: zero}
	for _, j := range bundle {
		v := values[j]
		if v.Sign() == 0 {
			s.hasZero = true
			continue
		}
		sum.Add(sum, v)
		if v.Sign() > 0 && v.Cmp(s.bestGood) > 0 {
			s.bestGood = v
		}
		if v.Sign() < 0 && v.Cmp(s.worstChore) < 0 {
			s.worstChore = v
		}
		if s.smallestNonzero == nil || v.CmpAbs(s.smallestNonzero) < 0 {
			s.smallestNonzero = v
		}
	}
	return s
}

// leastRemoval returns the value of the item whose removal helps least. It is
// nil if no item counts, and then EFX demands nothing.
func (s bundleSummary) leastRemoval(zerosCount bool) *big.Int {
	if s.hasZero && zerosCount {
		return zero
	}
	return s.smallestNonzero
}

// integers is [rational.Integers] for reading only, so whole values need no copy.
func integers(row []*big.Rat) ([]*big.Int, *big.Rat) {
	values := make([]*big.Int, len(row))
	for j, v := range row {
		if !v.IsInt() {
			return rational.Integers(row)
		}
		values[j] = v.Num()
	}
	return values, rational.Int(1)
}

// bestOutside returns, for each allocation, the agent's greatest value outside
// her bundle, or 0 if that is greater.
func (d *derivation) bestOutside(agent int, values []*big.Int) []*big.Int {
	times, floor := d.timesHeld(agent), zero
	var sometimes []int
	for j, v := range values {
		if times[j] == 0 && v.Cmp(floor) > 0 {
			floor = v
		} else if 0 < times[j] && times[j] < len(d.lottery) {
			sometimes = append(sometimes, j)
		}
	}
	best := slices.Repeat([]*big.Int{floor}, len(d.lottery))
	for k, entry := range d.lottery {
		for _, j := range sometimes {
			if values[j].Cmp(best[k]) > 0 && !slices.Contains(entry.Allocation[agent], j) {
				best[k] = values[j]
			}
		}
	}
	return best
}
