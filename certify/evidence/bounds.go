package evidence

// settleByBounds decides a share from bounds that check confirms. As r ≥ 0, one lower bound can refute the
// claim, and an upper bound for every agent can prove it.
func (d *derivation) settleByBounds(shares []Share, check func(agent int, share Share) error) error {
	if len(shares) != d.in.N() {
		return reject("there are %d shares for %d agents", len(shares), d.in.N())
	}
	d.Evidence.Shares = shares
	var lower, upper tally
	allBounded, allExact := true, true
	for i, share := range shares {
		if err := gravest([]error{check(i, share), d.step(d.in.M())}); err != nil {
			return err
		}
		if share.Lower.Rat != nil {
			d.compareShare(&lower, i, share.Lower.Rat)
		}
		if share.Upper.Rat != nil {
			d.compareShare(&upper, i, share.Upper.Rat)
		}
		allBounded, allExact = allBounded && share.Upper.Rat != nil, allExact && share.exact()
	}
	if allExact {
		d.Evidence.BestRatio.Rat = upper.bestRatio()
	}
	deciding, bound := &lower, "lower"
	if verdict, _ := lower.decide(d.ratio); verdict != Fails {
		if verdict, _ := upper.decide(d.ratio); verdict == Fails || !allBounded {
			return reject("the bounds on the shares do not settle the claim")
		}
		deciding, bound = &upper, "upper"
	}
	c, err := d.settle(deciding, d.ratio)
	if err == nil && !shares[c.agent].exact() {
		d.Evidence.Case.Bound = bound
	}
	return err
}
