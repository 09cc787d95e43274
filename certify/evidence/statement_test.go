package evidence_test

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/properties"
)

// statedClaims has each notion that has a statement, at each timing, with and without a ratio.
func statedClaims() (claims []fair.Claim) {
	for _, d := range notion.List() {
		names := map[*notion.Definition][]string{notion.EFxy: {"EF(1,1)", "EF(2/3,0)"}, notion.OutOfD: {"1-out-of-(n+1)-MMS", "1-out-of-2-MMS"}}[d]
		if names == nil {
			names = []string{d.Name}
		}
		for _, prefix := range []string{"", "4/5-", "ex-ante ", "ex-ante 6/5-"} {
			for _, name := range names {
				if claim, err := fair.ParseClaim(prefix + name); err == nil && d.Statement != nil {
					claims = append(claims, claim)
				}
			}
		}
	}
	return claims
}

func TestEveryMethodAgreesWithTheStatement(t *testing.T) {
	claims := statedClaims()
	rapid.Check(t, func(t *rapid.T) {
		shape := properties.Shape{
			Kind:   rapid.SampledFrom([]fair.Kind{fair.Goods, fair.Chores, fair.Goods, fair.Mixed}).Draw(t, "kind"),
			Agents: properties.Between(1, 3), Items: properties.Between(0, 5),
		}
		switch rapid.IntRange(0, 3).Draw(t, "feature") {
		case 2:
			shape.Entitlements = true
		case 3:
			shape.Limits, shape.Items = properties.AllLimits, properties.Between(0, 4)
		}
		in := properties.Instances(shape).Draw(t, "instance")
		lottery := properties.Lotteries(properties.PartialAllocations(in)).Draw(t, "lottery")
		subject, err := evidence.NewSubject(in, lottery)
		if err != nil {
			t.Fatal(err)
		}
		for _, claim := range claims {
			if subject.Admit(claim) != nil {
				continue
			}
			report, err := certify.Check(t.Context(), in, lottery, []fair.Claim{claim}, certify.Options{Workers: 1})
			if err != nil {
				t.Fatalf("%v: %v", claim, err)
			}
			got := report.Claims[len(report.Claims)-1]
			want, err := subject.ReadStatement(t.Context(), claim)
			if err != nil || got.Verdict != want.Verdict {
				t.Fatalf("%v %v, but by its statement it %v (%v)", claim, got.Verdict, want.Verdict, err)
			}
			if differ(got.Evidence.BestRatio.Rat, want.Evidence.BestRatio.Rat) {
				t.Fatalf("%v has the best ratio %v, but by its statement %v", claim, got.Evidence.BestRatio, want.Evidence.BestRatio)
			}
			if err := subject.Verify(t.Context(), got); err != nil {
				t.Fatalf("%v: %v", claim, err)
			}
		}
	})
}

func differ(a, b *big.Rat) bool { return a != nil && b != nil && a.Cmp(b) != 0 }
