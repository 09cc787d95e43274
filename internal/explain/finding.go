package explain

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// Finding gives the violation of a claim that fails, or the tightest case of
// one that holds, in one line that is safe to print.
func Finding(in *fair.Instance, report *evidence.Report, f evidence.Finding) string {
	c, notion := f.Evidence.Case, f.Claim.Notion()
	switch {
	case f.Verdict == evidence.Undecided:
		return "not settled within the limits on time, memory and precision"
	case notion == fair.NotionSupport:
		return fmt.Sprintf("%s, and the bound is %s", Count(f.Evidence.Support, "allocation"), Ratio(in, f.Claim))
	case notion == fair.NotionFNSW:
		return nashWelfare(in, report, f.Evidence.Optimum)
	case notion == fair.NotionComplete && c == nil:
		return "every item is allocated"
	case notion == fair.NotionComplete:
		return fmt.Sprintf("%s nobody gets %s", where(c), Safe(*c.Item))
	case notion == fair.NotionPO || notion == fair.NotionFPO:
		return efficiency(in, f)
	case c == nil:
		return "there is nothing to compare"
	case f.Verdict == evidence.Holds:
		return "tightest: " + comparison(in, f)
	}
	return comparison(in, f)
}

// Ratio returns a valid claim's ratio as a number.
func Ratio(in *fair.Instance, claim fair.Claim) string {
	ratio, _ := claim.Ratio(in.N(), in.M())
	if exact, ok := ratio.Rat(); ok {
		return Fraction(exact)
	}
	return approximate(ratio)
}

func approximate(x rational.Real) string { return "≈" + rational.Decimal(x.Enclose(128).Lo, 4) }

func where(c *evidence.Case) string {
	if c.Allocation == nil {
		return "in expectation,"
	}
	return fmt.Sprint("in allocation ", *c.Allocation+1, ",")
}

func comparison(in *fair.Instance, f evidence.Finding) string {
	c := f.Evidence.Case
	ratio, _ := f.Claim.Ratio(in.N(), in.M())
	owed := ratio.Mul(rational.NewReal(c.Against.Rat))
	owedText, shortText := approximate(owed), approximate(owed.Sub(rational.NewReal(c.Gets.Rat)))
	if c.Owed.Rat != nil {
		owedText = rational.Describe(c.Owed.Rat)
	}
	if c.Shortfall.Rat != nil {
		shortText = rational.Describe(c.Shortfall.Rat)
	}
	hedge := ""
	if !c.Sharp {
		hedge = map[string]string{"lower": "at least ", "upper": "at most "}[c.Bound]
	}
	adjustment, measure := sides(in, f)
	if r := Ratio(in, f.Claim); r != "1" {
		measure = r + " of " + measure
	}
	text := fmt.Sprintf("%s %s gets %s%s and is owed %s%s, %s",
		where(c), Safe(*c.Agent), rational.Describe(c.Gets.Rat), adjustment, hedge, owedText, measure)
	if f.Verdict == evidence.Fails {
		text += "; short by " + hedge + shortText
	}
	return text
}

// sides says what a notion does to an agent's own bundle, and what it sets against it.
func sides(in *fair.Instance, f evidence.Finding) (adjustment, measure string) {
	notion, kind := f.Claim.Notion(), in.Kind()
	if other := f.Evidence.Case.Other; other != nil {
		measure = "the value to them of " + Safe(*other) + "'s bundle"
	}
	switch notion {
	case fair.NotionProp1:
		return map[fair.Kind]string{fair.Goods: " with one more item", fair.Chores: " with one chore less", fair.Mixed: " with one item more or less"}[kind], "their PS"
	case fair.NotionFaithful:
		return "", "their best value less one item"
	case fair.NotionEF:
		return "", measure
	case fair.NotionHalfFair:
		return "", "half " + measure
	case fair.NotionEF11:
		return " with one more item", measure + " less one item"
	case fair.NotionEF1, fair.NotionEFX, fair.NotionEFXPlus:
		switch kind {
		case fair.Goods:
			return "", measure + " less one item"
		case fair.Chores:
			return " with one chore less", measure
		}
		return "", measure + ", with one item gone from one of the two"
	}
	return "", "their " + string(notion)
}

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

// nashWelfare gives the ratio of geometric means. It is for display, so floats will do.
func nashWelfare(in *fair.Instance, report *evidence.Report, optimum []evidence.Part) string {
	best := make([]big.Rat, in.N())
	for _, part := range optimum {
		best[part.Agent].Add(&best[part.Agent], rational.Mul(part.Fraction.Rat, in.Values[part.Agent][part.Item]))
	}
	var logSum, agents float64
	for i, standing := range report.Agents {
		if slices.ContainsFunc(in.Values[i], func(v *big.Rat) bool { return v.Sign() > 0 }) {
			part, _ := rational.Quo(standing.Expected.Rat, &best[i]).Float64()
			logSum, agents = logSum+math.Log(part), agents+1
		}
	}
	return fmt.Sprintf("the geometric mean of expected values is ≈%.4g of the best possible", math.Exp(logSum/max(agents, 1)))
}
