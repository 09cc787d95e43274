package properties_test

import (
	"math/big"
	"slices"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

// drawOutcome draws a small instance of any kind with an outcome of any form.
// Arbitrary outcomes fail most claims, so some come from the rules.
func drawOutcome(t *rapid.T) (*fair.Instance, fair.Outcome) {
	in := properties.Instances(properties.Shape{
		Kind:   rapid.SampledFrom([]fair.Kind{fair.Goods, fair.Chores, fair.Goods, fair.Mixed}).Draw(t, "kind"),
		Agents: properties.Between(1, 4), Items: properties.Between(0, 7),
	}).Draw(t, "instance")
	if rapid.IntRange(0, 2).Draw(t, "entitled") == 2 {
		in.Entitlements = rapid.SliceOfN(rapid.Map(rapid.IntRange(1, 5), rational.Int[int]), in.N(), in.N()).Draw(t, "entitlements")
	}
	allocations := properties.Allocations(in)
	if rapid.Bool().Draw(t, "partial") {
		allocations = properties.PartialAllocations(in)
	}
	fractional := properties.Fractionals(in).Draw(t, "fractional")
	lottery := properties.Lotteries(allocations).Draw(t, "lottery")
	if rapid.IntRange(0, 2).Draw(t, "source") == 2 {
		rules := slices.DeleteFunc(allocate.Rules(), func(rule allocate.Rule) bool { return rule.Fits(in) != nil })
		if len(rules) > 0 {
			rule := rules[rapid.IntRange(0, len(rules)-1).Draw(t, "rule")]
			lottery = lotteryOf(t, rule.Name(), in, allocate.Options{Fractional: fractional})
		}
	}
	// An entry split in two, and one that is never drawn, must change nothing.
	half := fair.Entry{Probability: rational.Quo(lottery[0].Probability, rational.Int(2)), Allocation: lottery[0].Allocation}
	never := fair.Entry{Probability: new(big.Rat), Allocation: allocations.Draw(t, "never drawn")}
	untidy := slices.Concat(fair.Lottery{never, half}, lottery[1:], fair.Lottery{half})
	forms := []fair.Outcome{lottery[0].Allocation, lottery, untidy, lottery.Marginals(in), lottery[0].Allocation, lottery, fractional}
	return in, forms[rapid.IntRange(0, len(forms)-1).Draw(t, "form")]
}

// A claimForm is a row of the table of claims: where it is defined, and where it takes a ratio.
type claimForm struct {
	timing, name      string
	kinds, ratioKinds []fair.Kind
}

func (form claimForm) definedFor(in *fair.Instance, outcome fair.Outcome) bool {
	_, fractional := outcome.(fair.Fractional)
	if in.Has(fair.FeatureEntitlements) && slices.Contains(unweighted, form.name) {
		return false
	}
	return slices.Contains(form.kinds, in.Kind()) && (!fractional || form.timing != "")
}

const outOfD = "1-out-of-(n+1)-MMS"

var unweighted = []string{"half-fair", "PROPm", "PROPavg", outOfD}

// isSlow reports whether the referee would take too long over a notion on this instance.
func isSlow(notion fair.Notion, in *fair.Instance) bool {
	inFamily := epistemicBases[notion] != "" || leastShareBases[notion] != "" || pairwiseBases[notion] != "" || groupwiseBases[notion] != ""
	return inFamily && in.M() > 5
}

var claimForms = func() []claimForm {
	goods, oneSign := kinds[:1], kinds[:2]
	forms := []claimForm{
		{"", "Prop1", kinds, nil}, {"", "EF1", kinds, goods}, {"", "EFX", oneSign, goods}, {"", "EFX+", oneSign, goods},
		{"", "EF11", goods, nil}, {"", "half-fair", goods, nil}, {"", "PO", kinds, nil}, {"", "complete", kinds, nil},
		{"", "faithful", oneSign, nil}, {"ex-ante ", "fNSW", goods, goods}, {"", "feasible", kinds, nil}, {"ex-ante ", "ETE", kinds, nil},
		{"", "PROPx", oneSign, nil}, {"", "PROPx+", oneSign, nil}, {"", "PROPm", goods, nil}, {"", "PROPavg", goods, nil},
		{"", "EF(1,1)", goods, nil}, {"", "EF(1/3,1/2)", goods, nil}, {"", "EQ1", kinds, nil}, {"", "EQX", oneSign, nil}, {"", "SD-EF1", oneSign, nil},
		{"", "EEF", kinds, nil}, {"", "EEF1", kinds, nil}, {"", "EEFX", oneSign, nil}, {"", "EEFX+", oneSign, nil}, {"", "EPMMS", kinds, nil},
		{"", "MEFS", kinds, kinds}, {"", "M1S", kinds, kinds}, {"", "MXS", oneSign, oneSign}, {"", "MXS+", oneSign, oneSign},
	}
	for _, name := range []string{"PPROP", "PMMS", "PAPS", "GPROP", "GMMS", "GAPS"} {
		forms = append(forms, claimForm{"", name, kinds, kinds})
	}
	for _, timing := range []string{"", "ex-ante "} {
		forms = append(forms,
			claimForm{timing, "PS", kinds, kinds}, claimForm{timing, "TPS", oneSign, oneSign}, claimForm{timing, "MMS", kinds, kinds},
			claimForm{timing, "APS", kinds, kinds}, claimForm{timing, "EF", kinds, goods}, claimForm{timing, "fPO", kinds, nil},
			claimForm{timing, outOfD, kinds, kinds}, claimForm{timing, "EQ", kinds, nil}, claimForm{timing, "SD-EF", oneSign, nil})
	}
	return forms
}()

// A ratio is how a claim writes a number, with two rationals that enclose it.
type ratio struct {
	text   string
	lo, hi *big.Rat
}

func exactly(text string, r *big.Rat) ratio { return ratio{text, r, r} }

func written(r *big.Rat) ratio { return exactly(r.RatString(), r) }

// irrational takes the first 60 decimal places of a number.
func irrational(text, places string) ratio {
	lo, _ := new(big.Rat).SetString(places)
	lastPlace, _ := new(big.Rat).SetString("1e-60")
	return ratio{text, lo, rational.Add(lo, lastPlace)}
}

func commonRatios(n, m int64) []ratio {
	return []ratio{
		exactly("0", new(big.Rat)), exactly("1/2", big.NewRat(1, 2)), exactly("0.9", big.NewRat(9, 10)), exactly("11/9", big.NewRat(11, 9)),
		exactly("n/(2n-1)", big.NewRat(n, 2*n-1)), exactly("(2-1/n)", big.NewRat(2*n-1, n)), exactly("m/(m+n)", big.NewRat(m, m+n)),
		irrational("(sqrt(5)-1)/2", "0.618033988749894848204586834365638117720309179805762862135448"),
		irrational("sqrt(2)", "1.414213562373095048801688724209698078569671875376948073176679"),
		irrational("e^(-1-1/e)", "0.254646380043582495819366695848172599200498135948933254298380"),
	}
}

// hair is far below what a float64 can tell.
var hair, _ = new(big.Rat).SetString("1e-30")

// criticalRatios returns ratios at which the claim's verdict changes: each
// exactly, and a hair to either side.
func criticalRatios(r *referee, outcome fair.Outcome, claim fair.Claim) (ratios []ratio) {
	var quotients []*big.Rat
	if claim.Notion() == fair.NotionFNSW {
		if product, bidders := r.nashProduct(r.fractions(outcome)); bidders > 0 {
			root, _ := rational.Root(product, bidders, 128)
			quotients = append(quotients, rational.Simplest(root.Lo, root.Hi))
		}
	} else {
		// The verdict can change only at a quotient of two values that get compared.
		for _, probe := range []*big.Rat{new(big.Rat), big.NewRat(1, 2), rational.Int(1), rational.Int(1000)} {
			r.meets(outcome, claim, func(gets, against *big.Rat) bool {
				if gets.Sign()*against.Sign() > 0 {
					quotients = append(quotients, rational.Quo(gets, against))
				}
				return atLeast(probe)(gets, against)
			})
		}
		slices.SortFunc(quotients, rational.Cmp)
		quotients = slices.CompactFunc(quotients, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 })
	}
	for _, q := range quotients {
		below, above := rational.Sub(q, rational.Mul(q, hair)), rational.Add(q, rational.Mul(q, hair))
		if r.holds(outcome, claim, below) != r.holds(outcome, claim, above) {
			ratios = append(ratios, written(below), written(q), written(above))
		}
	}
	return ratios
}

// A question is a claim with the referee's answer.
type question struct {
	claim fair.Claim
	holds bool
}

// drawQuestions asks every claim that can be made about the outcome, with and
// without ratios. It returns the others as texts.
func drawQuestions(t *rapid.T, in *fair.Instance, outcome fair.Outcome) (questions []question, undefined []string) {
	r, kind := newReferee(in), in.Kind()
	ask := func(text string, at ratio) {
		claim := fair.MustParseClaims(text)[0]
		if holds := r.holds(outcome, claim, at.lo); at.hi == at.lo || holds == r.holds(outcome, claim, at.hi) {
			questions = append(questions, question{claim, holds})
		}
	}
	common := commonRatios(int64(in.N()), int64(in.M()))
	for _, form := range claimForms {
		plain := form.timing + form.name
		if !form.definedFor(in, outcome) {
			undefined = append(undefined, plain)
			continue
		}
		if isSlow(fair.Notion(form.name), in) {
			continue
		}
		ask(plain, written(rational.Int(1)))
		if !slices.Contains(form.ratioKinds, kind) {
			undefined = append(undefined, form.timing+"1/2-"+form.name)
			continue
		}
		drawn := common[rapid.IntRange(0, len(common)-1).Draw(t, "ratio for "+plain)]
		for _, at := range append(criticalRatios(r, outcome, fair.MustParseClaims(plain)[0]), drawn) {
			ask(form.timing+at.text+"-"+form.name, at)
		}
	}
	for _, at := range []ratio{written(big.NewRat(1, 2)), written(rational.Int(1)), written(rational.Sub(rational.Int(1), hair))} {
		ask("chance <= "+at.text, at)
	}
	if _, fractional := outcome.(fair.Fractional); fractional {
		return questions, append(undefined, "support <= n")
	}
	size := int64(len(supportOf(outcome)))
	for _, at := range []ratio{exactly("n", rational.Int(in.N())), written(rational.Int(size)), written(big.NewRat(2*size-1, 2))} {
		ask("support <= "+at.text, at)
	}
	return questions, undefined
}

func claimsOf(questions []question) (claims []fair.Claim) {
	for _, q := range questions {
		claims = append(claims, q.claim)
	}
	return claims
}
