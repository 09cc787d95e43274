package report

import (
	"testing"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
)

func TestANewNotionIsFoundWhereverItStands(t *testing.T) {
	for text, isNew := range map[string]bool{"ex-ante ETE": true, "ex-ante EQ": false} {
		claims := fair.MustParseClaims(text)
		findings := []evidence.Finding{{}, {Claim: claims[0]}}
		inWitness := &evidence.Existence{}
		inWitness.Evidence.Claims = findings
		for place, r := range map[string]Report{
			"the document":  &Exists{Document: &Document{Claims: claims}},
			"the scorecard": &Check{Report: evidence.Report{Scorecard: findings}},
			"a witness":     &Hunt{Existence: inWitness},
			"the ratio":     &Hunt{Maximize: &claims[0]},
			"a conjecture":  &Prove{Conjecture: Proposition{Given: claims}},
		} {
			if novelty := beyondFormat2(r); (novelty != nil) != isNew {
				t.Errorf("%s in %s: %v", text, place, novelty)
			}
		}
	}
}
