package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

func efficiency(in *fair.Instance, f evidence.Finding) string {
	if f.Verdict == evidence.Holds {
		return whyEfficient(f)
	}
	c := f.Evidence.Case
	text := fmt.Sprintf("%s %s gets %s and could get %s, %s more, with nobody worse off",
		where(c), Safe(*c.Agent), rational.Describe(c.Gets.Rat), rational.Describe(c.Owed.Rat), rational.Describe(c.Shortfall.Rat))
	parts := f.Evidence.Dominating
	switch mixture := f.Evidence.Mixture; {
	case len(mixture) > 1:
		return text + fmt.Sprintf(", from a lottery over %d feasible allocations (the JSON report has it)", len(mixture))
	case len(mixture) == 1:
		parts = wholeParts(mixture[0].Bundles)
	}
	const mostShown = 12
	if len(parts) > mostShown {
		return text + " (the JSON report has that allocation)"
	}
	return text + ": " + holdings(in, parts)
}

func whyEfficient(f evidence.Finding) string {
	switch {
	case f.Basis == evidence.Search:
		return "an exhaustive search finds no improvement"
	case f.Evidence.Reasons != nil:
		return "in each of a tree of cases, a reason rules out an improvement"
	case slices.ContainsFunc(f.Evidence.Proofs, func(p evidence.Proof) bool { return len(p) > 0 }):
		return "in each of a tree of cases, prices leave no room for an improvement"
	case f.Evidence.SeatPrices != nil:
		return "under a positive weight for everyone and a price for each seat, everyone has a best bundle that the limits allow"
	}
	return "under a positive weight for everyone, every item goes to a highest bidder"
}

func wholeParts(bundles [][]int) (parts []evidence.Part) {
	for i, bundle := range bundles {
		for _, j := range bundle {
			parts = append(parts, evidence.Part{Agent: i, Item: j, Fraction: rational.Number{Rat: rational.Int(1)}})
		}
	}
	return parts
}

// holdings lists who has what.
func holdings(in *fair.Instance, parts []evidence.Part) string {
	bundles := make([][]string, in.N())
	for _, part := range parts {
		name := Name(in.Items[part.Item])
		if !part.Fraction.IsInt() {
			name = Fraction(part.Fraction.Rat) + " of " + name
		}
		bundles[part.Agent] = append(bundles[part.Agent], name)
	}
	var holders []string
	for i, bundle := range bundles {
		if len(bundle) > 0 {
			holders = append(holders, Name(in.Agents[i])+" {"+strings.Join(bundle, ", ")+"}")
		}
	}
	if holders == nil {
		return "nobody gets anything"
	}
	return strings.Join(holders, ", ")
}
