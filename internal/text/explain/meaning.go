package explain

import (
	"slices"
	"strconv"
	"strings"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
)

// Meaning says what a valid claim promises, in a sentence for someone who knows no theory.
func Meaning(in *fair.Instance, claim fair.Claim) string {
	if claim.ExAnte() {
		return meaningAfter("On average over the draw, ", in, claim)
	}
	return meaningAfter("Whatever is drawn, ", in, claim)
}

// MeaningWithoutDraw is [Meaning] for a single allocation.
func MeaningWithoutDraw(in *fair.Instance, claim fair.Claim) string {
	sentence := meaningAfter("", in, claim)
	return strings.ToUpper(sentence[:1]) + sentence[1:]
}

func meaningAfter(when string, in *fair.Instance, claim fair.Claim) string {
	d, ratio, weighted := notion.Of(claim), Ratio(in, claim), in.Has(fair.FeatureEntitlements)
	if d.Defined != nil {
		return when + definedMeaning(d, ratio)
	}
	meaning := d.Meaning
	switch {
	case weighted && d.WeightedMeaning != "":
		meaning = d.WeightedMeaning
	case in.Has(fair.FeatureLimits) && d.LimitedMeaning != "":
		meaning = d.LimitedMeaning
	case weighted && d.Scope == notion.EachAgent:
		meaning += ", allowing for what each person is entitled to"
	}
	part := "at least {r} of "
	if ratio == "1" {
		part = ""
	}
	meaning = strings.ReplaceAll(meaning, "{part} ", part)
	saysRatio := strings.Contains(meaning, "{r}")
	meaning = withNumbers(meaning, in, claim)
	switch {
	case d.Scope == notion.WholeLottery || d.Scope == notion.Chances:
		return strings.ToUpper(meaning[:1]) + meaning[1:] + "."
	case d.IsShare && ratio == "1":
		return when + "everyone does at least as well as " + meaning + "."
	case d.IsShare && in.Kind() == fair.Chores:
		return when + "nobody's burden is more than " + ratio + " times " + meaning + "."
	case d.IsShare:
		return when + "everyone gets at least " + ratio + " of " + meaning + "."
	case saysRatio || ratio == "1":
		return when + meaning + "."
	case d.Base != nil:
		return when + meaning + ", where that share counts at " + ratio + " of its value."
	}
	return when + meaning + ", where what the other gets counts at " + ratio + " of its value."
}

// NoEqualChances is said of claims that are [SilentOnChances].
const NoEqualChances = "Nothing is claimed about equal chances."

// SilentOnChances reports whether valid claims allow one of several people with the same values to be favoured.
// An ex-ante MMS does, since it may be 0. So does any user's definition, whose meaning is not known here.
func SilentOnChances(in *fair.Instance, claims []fair.Claim) bool {
	evenHanded := []*notion.Definition{notion.PS, notion.EF, notion.SDEF, notion.EQ, notion.ETE, notion.FNSW}
	return in.N() > 1 && !slices.ContainsFunc(claims, func(claim fair.Claim) bool {
		return slices.Contains(evenHanded, notion.Of(claim)) && Ratio(in, claim) == "1"
	})
}

// definedMeaning quotes the sentence of a user's definition. Nothing checks that it is true of the definition.
func definedMeaning(d *notion.Definition, ratio string) string {
	text := "the condition " + d.Name + " holds"
	switch {
	case d.IsShare && ratio == "1":
		text = "everyone does at least as well as their " + d.Name
	case d.IsShare:
		text = "everyone does at least as well as " + ratio + " times their " + d.Name
	case ratio != "1":
		text += " with r = " + ratio
	}
	if d.Meaning == "" {
		return text + ", as its author has defined it."
	}
	return text + ", which its author describes so: “" + Safe(d.Meaning) + "”"
}

// withNumbers puts a valid claim's ratio and parameters into a notion's words.
func withNumbers(text string, in *fair.Instance, claim fair.Claim) string {
	parameters, _ := claim.Parameters(in.N(), in.M())
	for k, parameter := range parameters {
		text = strings.ReplaceAll(text, "{"+strconv.Itoa(k+1)+"}", Fraction(parameter))
	}
	return strings.ReplaceAll(text, "{r}", Ratio(in, claim))
}
