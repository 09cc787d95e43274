package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/notion"
	"github.com/certify-fair/certify/rational"
)

func efficiencyMethods() []method {
	return []method{{[]*notion.Definition{notion.PO, notion.FPO}, entitlementsOnly, (*derivation).efficiency}}
}

// efficiency decides PO and fPO.
func (d *derivation) efficiency(w Witness) error {
	d.Basis = Certificate
	if len(w.Dominating) > 0 {
		d.Verdict, d.Evidence.Dominating, d.Evidence.Dominated = Fails, w.Dominating, w.Dominated
		return d.checkDominating(w.Dominating, w.Dominated)
	}
	d.Verdict, d.Evidence.Weights = Holds, w.Weights
	if len(w.Weights) == 1 && w.Weights[0] != nil {
		return d.checkWeights(w.Weights[0], d.marginals())
	}
	if d.Claim.ExAnte() || len(w.Weights) != len(d.lottery) {
		return reject("there are %d weight vectors; give one, or for an ex-post claim one for each allocation", len(w.Weights))
	}
	for k, entry := range d.lottery {
		if w.Weights[k] == nil && d.Claim.Notion() == fair.NotionPO {
			d.Basis = Search
			d.obligations = append(d.obligations, func() error { return d.checkNoImprovement(d.in, entry.Allocation) })
		} else if err := d.checkWeights(w.Weights[k], entry.Allocation.Marginals(d.in)); err != nil {
			return err
		}
	}
	return nil
}

// checkWeights confirms that x gives every item to highest bidders, where a bid
// is weight times value. Then x has the greatest weighted welfare, which a
// Pareto improvement would raise, the weights being positive.
func (d *derivation) checkWeights(numbers []rational.Number, x fair.Fractional) error {
	weights, err := signedNumbers("weights", numbers, d.in.N(), +1)
	if err != nil {
		return err
	}
	var num, den, topNum, topDen, left, right big.Int
	bid := func(i, j int) {
		num.Mul(weights[i].Num(), d.in.Values[i][j].Num())
		den.Mul(weights[i].Denom(), d.in.Values[i][j].Denom())
	}
	for j := range d.in.Items {
		if err := d.step(d.in.N()); err != nil {
			return err
		}
		// The bid to beat is a holder's; nobody bids 0 for what is left over.
		topNum.SetInt64(0)
		topDen.SetInt64(1)
		if x.Allocated(j).Cmp(rational.Int(1)) == 0 {
			bid(slices.IndexFunc(x, func(row []*big.Rat) bool { return row[j].Sign() > 0 }), j)
			topNum.Set(&num)
			topDen.Set(&den)
		}
		for i, row := range x {
			bid(i, j)
			if sign := left.Mul(&num, &topDen).Cmp(right.Mul(&topNum, &den)); sign > 0 || sign < 0 && row[j].Sign() > 0 {
				return reject("under the weights, item %q does not go to highest bidders alone", d.in.Items[j])
			}
		}
	}
	return nil
}

// checkDominating confirms a Pareto improvement, and names the first agent who gains.
func (d *derivation) checkDominating(parts []Part, dominated *int) error {
	at, before := place{none, none, none}, d.expected()
	if d.Claim.ExAnte() != (dominated == nil) || dominated != nil && (*dominated < 0 || *dominated >= len(d.lottery)) {
		return reject("the evidence does not say rightly which allocation is dominated")
	}
	if dominated != nil {
		at.allocation, before = *dominated, d.lottery[*dominated].Allocation.Expected(d.in)
	}
	x, err := d.fractional(parts)
	if err != nil {
		return err
	}
	if d.Claim.Notion() == fair.NotionPO && slices.ContainsFunc(parts, func(p Part) bool { return !p.Fraction.IsInt() }) {
		return reject("the dominating allocation splits an item")
	}
	for i, after := range x.Expected(d.in) {
		if sign := after.Cmp(before[i]); sign < 0 {
			return reject("the dominating allocation is worse for %q", d.in.Agents[i])
		} else if sign > 0 && at.agent == none {
			at.agent = i
			d.Evidence.Case = d.newCase(at, before[i], after, d.ratio)
		}
	}
	if at.agent == none {
		return reject("the dominating allocation is better for nobody")
	}
	return nil
}
