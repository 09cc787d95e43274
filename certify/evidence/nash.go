package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/rational"
)

// nashWelfare decides fNSW. Let k agents value something, let the prices sum to
// k, and let u_i be agent i's value in the optimum, with v_ij ≤ u_i·p_j for all j.
// Any other allocation gives her at most u_i times its price, so by the
// inequality of the means its product of values is at most Π u_i.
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
	k, num, den := int64(0), big.NewInt(1), big.NewInt(1) // num/den = Π expected_i/u_i
	for i, best := range optimum.Expected(d.in) {
		row := d.in.Values[i]
		if !slices.ContainsFunc(row, func(v *big.Rat) bool { return v.Sign() > 0 }) {
			continue
		}
		for j, v := range row {
			if err := d.step(4); err != nil {
				return err
			}
			if aboveProduct(v, best, prices[j]) {
				return reject("at the prices, %q would rather buy item %q", d.in.Agents[i], d.in.Items[j])
			}
		}
		part := rational.Quo(d.expected()[i], best)
		k++
		num.Mul(num, part.Num())
		den.Mul(den, part.Denom())
	}
	if rational.Sum(prices).Cmp(rational.Int(k)) != 0 {
		return reject("the prices do not sum to %d, the number of agents who value something", k)
	}
	reaches := func(r *big.Rat) bool { // num/den ≥ r^k
		left, right := new(big.Int).Exp(r.Denom(), big.NewInt(k), nil), new(big.Int).Exp(r.Num(), big.NewInt(k), nil)
		return r.Sign() <= 0 || left.Mul(left, num).Cmp(right.Mul(right, den)) >= 0
	}
	if !d.ratio.Refine(func(r rational.Interval) bool {
		if r = coarsen(r, int(k)); reaches(r.Hi) {
			d.Verdict = Holds
		} else if !reaches(r.Lo) {
			d.Verdict = Fails
		}
		return d.Verdict != Undecided
	}) {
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
