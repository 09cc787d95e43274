package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// nashWelfare decides fNSW. Give each agent who values something a whole budget b_i
// in proportion to her entitlement, with no common factor. Let the prices sum to
// B = Σ b_i, and let u_i be agent i's value in the optimum, with b_i·v_ij ≤ u_i·p_j
// for all j. Any other allocation gives her at most u_i/b_i times its price, so by
// the inequality of the means its product of value_i^b_i is at most Π u_i^b_i.
func (d *derivation) nashWelfare(w Witness) error {
	d.Basis, d.Evidence.Optimum, d.Evidence.Prices = Certificate, w.Optimum, w.Prices
	prices, err := signedNumbers("prices", w.Prices, d.in.M(), 0)
	if err != nil {
		return err
	}
	optimum, err := d.fractional(w.Optimum)
	if err != nil {
		return err
	}
	budgets, total := d.budgets(), new(big.Int)
	var parts []power // of the optimum, that each agent gets
	for i, best := range optimum.Expected(d.in) {
		if budgets[i].Sign() == 0 {
			continue
		}
		perUnit := rational.Quo(best, new(big.Rat).SetInt(budgets[i]))
		for j, v := range d.in.Values[i] {
			if err := d.step(4); err != nil {
				return err
			}
			if aboveProduct(v, perUnit, prices[j]) {
				return reject("at the prices, %q would rather buy item %q", d.in.Agents[i], d.in.Items[j])
			}
		}
		total.Add(total, budgets[i])
		parts = append(parts, power{rational.Quo(d.expected()[i], best), budgets[i]})
	}
	if rational.Sum(prices).Cmp(new(big.Rat).SetInt(total)) != 0 {
		return reject("the prices do not sum to %s, the budgets of the agents who value something", total)
	}
	return d.compareMean(parts, total)
}

// budgets is 0 for an agent who values nothing.
func (d *derivation) budgets() []*big.Int {
	weights := slices.Clone(d.weights)
	for i, row := range d.in.Values {
		if !slices.ContainsFunc(row, func(v *big.Rat) bool { return v.Sign() > 0 }) {
			weights[i] = new(big.Rat)
		}
	}
	budgets, _ := rational.Integers(weights)
	return budgets
}

// A power is base^exponent, for a base that is not negative and a positive exponent.
type power struct {
	base     *big.Rat
	exponent *big.Int
}

// compareMean settles whether the product of the powers is at least r^total.
func (d *derivation) compareMean(powers []power, total *big.Int) error {
	powers = slices.DeleteFunc(powers, func(p power) bool { return p.base.Cmp(rational.Int(1)) == 0 })
	weighted := d.in.Has(fair.FeatureEntitlements)
	if weighted && len(powers) == 0 && total.Sign() > 0 {
		total = big.NewInt(1) // 1 ≥ r^total exactly when 1 ≥ r
	}
	// Equal budgets make a product no longer than its factors together. Others may make it far longer.
	const mostWords = 1 << 16
	words := new(big.Int).Set(total)
	for _, p := range powers {
		if p.exponent.BitLen() > 1 {
			words.Add(words, new(big.Int).Mul(p.exponent, big.NewInt(int64(length(p.base)))))
		}
	}
	if weighted && words.Cmp(big.NewInt(mostWords)) > 0 {
		return d.compareLogarithms(powers, total)
	}
	num, den := big.NewInt(1), big.NewInt(1)
	for _, p := range powers {
		num.Mul(num, new(big.Int).Exp(p.base.Num(), p.exponent, nil))
		den.Mul(den, new(big.Int).Exp(p.base.Denom(), p.exponent, nil))
	}
	reaches := func(r *big.Rat) bool { // num/den ≥ r^total
		left, right := new(big.Int).Exp(r.Denom(), total, nil), new(big.Int).Exp(r.Num(), total, nil)
		return r.Sign() <= 0 || left.Mul(left, num).Cmp(right.Mul(right, den)) >= 0
	}
	return d.refineRatio(func(r rational.Interval) Verdict {
		r = coarsen(r, int(total.Int64()))
		switch {
		case reaches(r.Hi):
			return Holds
		case !reaches(r.Lo):
			return Fails
		}
		return Undecided
	})
}

// compareLogarithms is compareMean through proven enclosures, which cannot settle a tie.
func (d *derivation) compareLogarithms(powers []power, total *big.Int) error {
	const bits = 256
	vanishes := slices.ContainsFunc(powers, func(p power) bool { return p.base.Sign() == 0 })
	mean := rational.Interval{Lo: new(big.Rat), Hi: new(big.Rat)} // of the logarithms
	for _, p := range powers {
		if vanishes {
			break
		}
		log, err := rational.Log(p.base, bits)
		if err != nil {
			return err
		}
		weight := new(big.Rat).SetFrac(p.exponent, total)
		mean.Lo, mean.Hi = rational.Add(mean.Lo, rational.Mul(weight, log.Lo)), rational.Add(mean.Hi, rational.Mul(weight, log.Hi))
	}
	return d.refineRatio(func(r rational.Interval) Verdict {
		switch {
		case r.Hi.Sign() <= 0:
			return Holds
		case r.Lo.Sign() <= 0:
			return Undecided
		case vanishes:
			return Fails
		}
		if log, err := rational.Log(r.Hi, bits); err == nil && mean.Lo.Cmp(log.Hi) >= 0 {
			return Holds
		}
		if log, err := rational.Log(r.Lo, bits); err == nil && mean.Hi.Cmp(log.Lo) < 0 {
			return Fails
		}
		return Undecided
	})
}

// refineRatio narrows the enclosure of the claim's ratio until it gives a verdict.
func (d *derivation) refineRatio(verdictAt func(rational.Interval) Verdict) error {
	settled := d.ratio.Refine(func(r rational.Interval) bool {
		d.Verdict = verdictAt(r)
		return d.Verdict != Undecided
	})
	if !settled {
		return errPrecision
	}
	return nil
}

// coarsen widens an enclosure whose k-th powers would be too long to compute. It
// may cut it down to 2 as well, since no ratio above 1 is ever reached.
func coarsen(r rational.Interval, k int) rational.Interval {
	const mostWords = 1 << 15
	words := max(1, mostWords/max(k, 1))
	if max(length(r.Lo), length(r.Hi)) <= words {
		return r
	}
	grid := new(big.Int).Lsh(big.NewInt(1), uint(32*words))
	scaled := func(x *big.Rat) *big.Rat {
		return rational.Mul(rational.Min(x, rational.Int(2)), new(big.Rat).SetInt(grid))
	}
	return rational.Interval{
		Lo: new(big.Rat).SetFrac(rational.Floor(scaled(r.Lo)), grid),
		Hi: new(big.Rat).SetFrac(rational.Ceil(scaled(r.Hi)), grid),
	}
}

// aboveProduct reports whether v > u·p, without reducing a fraction.
func aboveProduct(v, u, p *big.Rat) bool {
	left, right := new(big.Int).Mul(v.Num(), u.Denom()), new(big.Int).Mul(v.Denom(), u.Num())
	return left.Mul(left, p.Denom()).Cmp(right.Mul(right, p.Num())) > 0
}
