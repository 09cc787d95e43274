package evidence

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/summary"
	"github.com/certify-fair/certify/rational"
)

// envy decides the notions that compare one pair of bundles at a time, in one pass over the values for each allocation.
func (d *derivation) envy(Witness) error {
	bounds := d.in.Bounds()
	if d.kind == fair.Goods && bounds.HasItemConflicts() {
		return d.readStatement()
	}
	var t tally
	for i := range d.in.Agents {
		var err error
		switch {
		case !d.Claim.ExAnte():
			err = d.compareBundles(&t, i, bounds)
		case d.limited && d.kind == fair.Goods:
			err = d.compareProspects(&t, i, bounds)
		default:
			err = d.compareFractions(&t, i)
		}
		if err != nil {
			return err
		}
	}
	if d.definition == notion.HalfFair {
		_, err := d.settle(&t, rational.NewReal(big.NewRat(1, 2)))
		return err
	}
	return d.settleWithBestRatio(&t)
}

func (d *derivation) compareFractions(t *tally, i int) error {
	for k, fractions := range d.marginals() {
		if err := d.step(d.in.M()); err != nil {
			return err
		}
		if k != i {
			t.addRats(place{none, i, k}, d.expected()[i], rational.Mul(d.relative(i, k), rational.Dot(d.in.Values[i], fractions)))
		}
	}
	return nil
}

// An envyRate turns v(A_i)/w_i against v(A_k)/w_k into whole numbers: own·v(A_i)
// against other·v(A_k), both in multiples of unit. EF(x,y) takes allowance·v_j from the latter.
type envyRate struct {
	own, other, allowance *big.Int
	unit                  *big.Rat
}

// envyRates has agent i's rate toward each agent, for values that are multiples of unit.
func (d *derivation) envyRates(i int, unit *big.Rat) ([]*envyRate, error) {
	parameters, err := d.Claim.Parameters(d.in.N(), d.in.M())
	if err != nil {
		return nil, err
	}
	rates := make([]*envyRate, d.in.N())
	for k := range rates {
		if k > 0 && rational.Cmp(d.weights[k], d.weights[k-1]) == 0 {
			rates[k] = rates[k-1]
			continue
		}
		relative, allowance := d.relative(i, k), new(big.Rat)
		if d.definition == notion.EFxy {
			allowance = rational.Add(rational.Mul(parameters[0], relative), parameters[1])
		}
		whole, scale := rational.Integers([]*big.Rat{rational.Int(1), relative, allowance})
		rates[k] = &envyRate{whole[0], whole[1], whole[2], rational.Mul(scale, unit)}
	}
	return rates, nil
}

func (d *derivation) compareBundles(t *tally, i int, bounds *fair.Bounds) error {
	values, unit := integers(d.in.Values[i])
	rates, err := d.envyRates(i, unit)
	if err != nil {
		return err
	}
	outside, rate := d.bestOutside(i, values), d.raterFor(i, values, bounds)
	var ownSum, otherSum, gets, against, chore, good big.Int
	for position, entry := range d.lottery {
		if err := d.step(d.in.N() + d.in.M()); err != nil {
			return err
		}
		own := summary.Of(values, entry.Allocation[i], &ownSum)
		// Two bundles that were both in the allocation before have been compared already.
		repeated := func(k int) bool {
			return position > 0 && slices.Equal(entry.Allocation[k], d.lottery[position-1].Allocation[k])
		}
		ownRepeated := repeated(i)
		for k, bundle := range entry.Allocation {
			if k == i || ownRepeated && repeated(k) {
				continue
			}
			other, r := rate(bundle, &otherSum), rates[k]
			// What leaves each bundle; nil where the notion demands nothing.
			fromOwn, fromOther := zero, zero
			switch d.definition {
			case notion.EF:
			case notion.HalfFair:
				if len(bundle) < 2 {
					continue
				}
			case notion.EFxy:
				if len(bundle) == 0 {
					continue
				}
			case notion.EF11:
				fromOwn, fromOther = good.Neg(outside[position]), other.BestGood
			case notion.EF1:
				if chore.Mul(r.own, own.WorstChore).CmpAbs(good.Mul(r.other, other.BestGood)) > 0 {
					fromOwn = own.WorstChore
				} else {
					fromOther = other.BestGood
				}
			case notion.EFX, notion.EFXPlus:
				if d.kind == fair.Chores {
					fromOwn = own.LeastRemoval(d.definition == notion.EFX)
				} else {
					fromOther = other.LeastRemoval(d.definition == notion.EFX)
				}
			default:
				return fmt.Errorf("the check of envy does not know %s", d.definition.Name)
			}
			if fromOwn == nil || fromOther == nil {
				continue
			}
			scale(gets.Sub(own.Sum, fromOwn), r.own)
			scale(against.Sub(other.Sum, fromOther), r.other)
			if r.allowance.Sign() != 0 {
				against.Sub(&against, good.Mul(r.allowance, other.BestGood))
			}
			t.add(place{position, i, k}, &gets, &against, r.unit)
		}
	}
	return nil
}

// scale multiplies x by a positive factor, which is usually 1.
func scale(x, factor *big.Int) {
	if factor.BitLen() > 1 {
		x.Mul(x, factor)
	}
}
