package certify

import (
	"slices"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
)

// DefaultClaims returns what to check when nothing is claimed. For a lottery
// over goods these are the four guarantees of the main theorem. A single
// allocation gets only the ex-post claims, and a fractional one only ex-ante PS.
func DefaultClaims(kind fair.Kind, outcome fair.Outcome) []fair.Claim {
	exPost := map[fair.Kind][]string{
		fair.Goods:  {"1/2-TPS", "Prop1"},
		fair.Chores: {"(2-1/n)-TPS", "EF1"},
		fair.Mixed:  {"Prop1"},
	}[kind]
	switch outcome.(type) {
	case fair.Allocation:
		return fair.MustParseClaims(exPost...)
	case fair.Fractional:
		return fair.MustParseClaims("ex-ante PS")
	}
	texts := append([]string{"ex-ante PS"}, exPost...)
	if kind == fair.Goods {
		texts = append(texts, "support <= n")
	}
	return fair.MustParseClaims(texts...)
}

// unclaimed returns every property, at ratio 1, that is defined for the subject
// and that the findings do not cover in full.
func (j *judge) unclaimed(findings []evidence.Finding) []fair.Claim {
	var claims []fair.Claim
	for _, timing := range []string{"", "ex-ante "} {
		for _, notion := range fair.Notions() {
			text := timing + string(notion)
			if notion == fair.NotionSupport {
				text += " <= n"
			}
			claim, err := fair.ParseClaim(text)
			if err != nil || j.Admit(claim) != nil {
				continue
			}
			if !slices.ContainsFunc(findings, func(f evidence.Finding) bool {
				lacksBestRatio := notion.IsShare() && f.Evidence.BestRatio.Rat == nil
				return f.Claim.String() == text && !lacksBestRatio
			}) {
				claims = append(claims, claim)
			}
		}
	}
	return claims
}
