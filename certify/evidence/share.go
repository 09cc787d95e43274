package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/notion"
	"github.com/certify-fair/certify/rational"
)

func shareMethods() []method {
	return []method{{[]*notion.Definition{notion.MMS, notion.APS}, nil, func(d *derivation, w Witness) error { return d.boundedShare(w.Shares) }}}
}

// boundedShare decides MMS and APS. As r ≥ 0, one lower bound can refute the
// claim, and an upper bound for every agent can prove it.
func (d *derivation) boundedShare(shares []Share) error {
	if len(shares) != d.in.N() {
		return reject("there are %d shares for %d agents", len(shares), d.in.N())
	}
	d.Evidence.Shares = shares
	var lower, upper tally
	allBounded, allExact := true, true
	for i, share := range shares {
		if err := gravest([]error{d.checkLower(i, share), d.checkUpper(i, share), d.step(d.in.M())}); err != nil {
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

func (s Share) exact() bool {
	return s.Lower.Rat != nil && s.Upper.Rat != nil && s.Lower.Cmp(s.Upper.Rat) == 0
}

// restOn records that the verdict needs this basis, unless it needs a harder one.
func (d *derivation) restOn(basis Basis) {
	if d.Basis != Search {
		d.Basis = basis
	}
}

// checkLower checks bundles that are each worth at least the bound. A partition
// is the cover that gives each of its n bundles the weight 1/n. Under any prices
// that sum to 1, a cover's average bundle costs at most 1/n, so one of them does.
func (d *derivation) checkLower(agent int, share Share) error {
	n, cover := d.in.N(), share.Cover
	switch {
	case share.Lower.Rat == nil && len(share.Partition)+len(cover) == 0:
		return nil
	case share.Lower.Rat == nil || len(cover) > 0 && (len(share.Partition) > 0 || d.Claim.Notion() != fair.NotionAPS):
		return reject("agent %d has a proof that fits no lower bound", agent)
	case len(cover) == 0:
		if err := fair.Allocation(share.Partition).Validate(&fair.Instance{Agents: d.in.Agents, Items: d.in.Items}); err != nil ||
			len(slices.Concat(share.Partition...)) != d.in.M() {
			return reject("agent %d's partition does not split all items into %d bundles", agent, n)
		}
		for _, bundle := range share.Partition {
			cover = append(cover, WeightedBundle{rational.Number{Rat: big.NewRat(1, int64(n))}, bundle})
		}
	}
	d.restOn(Certificate)
	total, used := new(big.Rat), make([]big.Rat, d.in.M())
	for _, b := range cover {
		items := slices.Compact(slices.Sorted(slices.Values(b.Items)))
		if b.Weight.Rat == nil || b.Weight.Sign() <= 0 || len(items) != len(b.Items) ||
			len(items) > 0 && (items[0] < 0 || items[len(items)-1] >= d.in.M()) {
			return reject("agent %d's cover has a malformed bundle", agent)
		}
		if d.in.Value(agent, items).Cmp(share.Lower.Rat) < 0 {
			return reject("one of agent %d's bundles is worth less than her lower bound", agent)
		}
		if err := d.step((1 + len(items)) * length(total.Add(total, b.Weight.Rat))); err != nil {
			return err
		}
		for _, j := range items {
			if used[j].Add(&used[j], b.Weight.Rat).Cmp(big.NewRat(1, int64(n))) > 0 {
				return reject("agent %d's cover uses item %d with weight above 1/n", agent, j)
			}
		}
	}
	if total.Cmp(rational.Int(1)) != 0 {
		return reject("the weights of agent %d's cover do not sum to 1", agent)
	}
	return nil
}

// UpperBound returns a bound on the MMS, and for goods on the APS, that needs
// no search: the TPS (the PS, for values of both signs), rounded down to a
// whole multiple of the values' greatest common divisor.
func UpperBound(values []*big.Rat, n int) *big.Rat {
	share := fair.TPS(values, n)
	if share == nil {
		share = fair.PS(values, n)
	}
	_, unit := rational.Integers(values)
	return share.Mul(share.SetInt(rational.Floor(share.Quo(share, unit))), unit)
}

func (d *derivation) checkUpper(agent int, share Share) error {
	values, n, bound := d.in.Values[agent], d.in.N(), share.Upper.Rat
	switch {
	case len(share.Prices) > 0:
		prices, err := signedNumbers("prices", share.Prices, d.in.M(), 0)
		if err != nil || bound == nil || fair.KindOf(values) == fair.Mixed {
			return reject("agent %d's prices are malformed, or fit no upper bound", agent)
		}
		d.restOn(Certificate)
		d.obligations = append(d.obligations, func() error { return d.checkPrices(values, prices, n, bound) })
	case bound == nil || bound.Cmp(UpperBound(values, n)) >= 0:
	case d.Claim.Notion() == fair.NotionAPS:
		return reject("nothing proves agent %d's upper bound", agent)
	default:
		d.restOn(Search)
		d.obligations = append(d.obligations, func() error { return d.checkNoPartitionAbove(values, n, bound) })
	}
	return nil
}
