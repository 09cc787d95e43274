package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// A bundleSummary is what the "up to one item" notions need to know of a bundle.
// Each item's value is nil where there is no such item.
type bundleSummary struct {
	sum             *big.Int
	bestGood        *big.Int // the greatest positive value
	worstChore      *big.Int // the negative value farthest from 0
	smallestNonzero *big.Int // the value nearest to 0 that is not 0
	hasZero         bool
}

// summarize sums a bundle into the given integer.
func summarize(values []*big.Int, bundle []int, sum *big.Int) bundleSummary {
	s := bundleSummary{sum: sum.SetInt64(0)}
	for _, j := range bundle {
		v, largest := values[j], &s.bestGood
		if v.Sign() == 0 {
			s.hasZero = true
			continue
		}
		sum.Add(sum, v)
		if v.Sign() < 0 {
			largest = &s.worstChore
		}
		if *largest == nil || v.CmpAbs(*largest) > 0 {
			*largest = v
		}
		if s.smallestNonzero == nil || v.CmpAbs(s.smallestNonzero) < 0 {
			s.smallestNonzero = v
		}
	}
	return s
}

var zero = new(big.Int)

func orZero(v *big.Int) *big.Int {
	if v == nil {
		return zero
	}
	return v
}

// leastRemoval returns the value of the item whose removal helps least. It is
// nil if no item counts, and then EFX demands nothing.
func (s bundleSummary) leastRemoval(notion fair.Notion) *big.Int {
	if s.hasZero && notion == fair.NotionEFX {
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

// envy decides EF, EF1, EFX, EFX+, EF11 and half-fair.
func (d *derivation) envy() error {
	var t tally
	compare, ratio, notion := d.compareBundles, d.ratio, d.Claim.Notion()
	if d.Claim.ExAnte() {
		compare = d.compareFractions
	}
	for i := range d.in.Agents {
		if err := compare(&t, i); err != nil {
			return err
		}
	}
	if notion == fair.NotionHalfFair {
		ratio = rational.NewReal(big.NewRat(1, 2))
	} else if d.kind == fair.Goods && notion != fair.NotionEF11 {
		d.Evidence.BestRatio.Rat = t.bestRatio()
	}
	_, err := d.settle(&t, ratio)
	return err
}

func (d *derivation) compareFractions(t *tally, i int) error {
	for k, fractions := range d.marginals() {
		if err := d.step(d.in.M()); err != nil {
			return err
		}
		if k != i {
			t.addRats(place{none, i, k}, d.expected()[i], rational.Dot(d.in.Values[i], fractions))
		}
	}
	return nil
}

func (d *derivation) compareBundles(t *tally, i int) error {
	values, unit := integers(d.in.Values[i])
	notion, outside := d.Claim.Notion(), d.bestOutside(i, values)
	var ownSum, otherSum, gets, against big.Int
	for position, entry := range d.lottery {
		if err := d.step(d.in.N() + d.in.M()); err != nil {
			return err
		}
		own := summarize(values, entry.Allocation[i], &ownSum)
		if notion == fair.NotionEF11 {
			own.sum.Add(own.sum, outside[position])
		}
		for k, bundle := range entry.Allocation {
			if k == i || notion == fair.NotionHalfFair && len(bundle) <= 1 {
				continue
			}
			other := summarize(values, bundle, &otherSum)
			fromOwn, fromOther := zero, zero
			switch notion {
			case fair.NotionEF1, fair.NotionEF11:
				if chore, good := orZero(own.worstChore), orZero(other.bestGood); chore.CmpAbs(good) > 0 {
					fromOwn = chore
				} else {
					fromOther = good
				}
			case fair.NotionEFX, fair.NotionEFXPlus:
				if d.kind == fair.Chores {
					fromOwn = own.leastRemoval(notion)
				} else {
					fromOther = other.leastRemoval(notion)
				}
			}
			if fromOwn != nil && fromOther != nil {
				t.add(place{position, i, k}, gets.Sub(own.sum, fromOwn), against.Sub(other.sum, fromOther), unit)
			}
		}
	}
	return nil
}

// prop1 compares n times an agent's value, after the one change that helps her
// most, with her value for all items.
func (d *derivation) prop1() error {
	var t tally
	var gets big.Int
	n := big.NewInt(int64(d.in.N()))
	for i, row := range d.in.Values {
		if err := d.step(d.in.M() + len(d.lottery)); err != nil {
			return err
		}
		values, unit := integers(row)
		unit.Quo(unit, rational.Int(d.in.N()))
		total, outside := rational.Quo(d.Standings()[i].PS.Rat, unit).Num(), d.bestOutside(i, values)
		for position, entry := range d.lottery {
			own := summarize(values, entry.Allocation[i], &gets)
			if chore, good := orZero(own.worstChore), outside[position]; chore.CmpAbs(good) > 0 {
				gets.Sub(&gets, chore)
			} else {
				gets.Add(&gets, good)
			}
			t.add(place{position, i, none}, gets.Mul(&gets, n), total, unit)
		}
	}
	_, err := d.settle(&t, d.ratio)
	return err
}
