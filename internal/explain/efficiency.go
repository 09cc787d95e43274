package explain

import (
	"fmt"
	"strings"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

func efficiency(in *fair.Instance, f evidence.Finding) string {
	c := f.Evidence.Case
	switch {
	case f.Verdict == evidence.Holds && f.Basis == evidence.Search:
		return "an exhaustive search finds no improvement"
	case f.Verdict == evidence.Holds:
		return "under positive agent weights, every item goes to a highest bidder"
	}
	text := fmt.Sprintf("%s %s gets %s and could get %s, %s more, with nobody worse off",
		where(c), Safe(*c.Agent), rational.Describe(c.Gets.Rat), rational.Describe(c.Owed.Rat), rational.Describe(c.Shortfall.Rat))
	const mostShown = 12
	if len(f.Evidence.Dominating) > mostShown {
		return text + " (the JSON report has that allocation)"
	}
	bundles := make([][]string, in.N())
	for _, part := range f.Evidence.Dominating {
		name := Safe(in.Items[part.Item])
		if !part.Fraction.IsInt() {
			name = Fraction(part.Fraction.Rat) + " of " + name
		}
		bundles[part.Agent] = append(bundles[part.Agent], name)
	}
	var holders []string
	for i, bundle := range bundles {
		if len(bundle) > 0 {
			holders = append(holders, Safe(in.Agents[i])+" {"+strings.Join(bundle, ", ")+"}")
		}
	}
	return text + ": " + strings.Join(holders, ", ")
}
