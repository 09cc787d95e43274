package evidence_test

import (
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/properties"
)

// The bare word that no allocation is admissible is confirmed exactly where plain enumeration finds none.
func TestTheDraftMissesNoAllocation(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		in := properties.Instances(properties.Shape{
			Kind:   rapid.SampledFrom([]fair.Kind{fair.Goods, fair.Goods, fair.Chores, fair.Mixed}).Draw(r, "kind"),
			Agents: properties.Between(1, 3), Items: properties.Between(0, 4), Values: properties.Between(0, 6),
			Limits: properties.AllLimits, Infeasible: true,
		}).Filter(func(in *fair.Instance) bool { return in.Has(fair.FeatureLimits) }).Draw(r, "instance")
		defined := func(claim fair.Claim) bool { return claim.Validate(in) == nil }
		claims := []fair.Claim{rapid.SampledFrom(fair.MustParseClaims("EF", "EF1", "EFX", "EFX+", "3/2-EF", "3-EF1", "2-EFX")).Filter(defined).Draw(r, "claim")}

		exists := slices.ContainsFunc(slices.Collect(in.Bounds().Allocations()), func(a [][]int) bool {
			report, err := certify.Check(t.Context(), in, fair.Allocation(a), claims, certify.Options{})
			if err != nil {
				r.Fatal(err)
			}
			return report.Verdict == certify.Certified && in.Bounds().Complete(a)
		})
		word := &existenceReport{Document: &document.Document{Instance: in, Claims: claims}}
		word.Verdict, word.Basis, word.Evidence.Refutation = evidence.Impossible, evidence.Search, &evidence.Refutation{}
		if err := word.verify(t); exists && !errors.Is(err, evidence.ErrRejected) || !exists && err != nil {
			r.Fatalf("that an allocation exists is %t, and the word that none does gets %v", exists, err)
		}
	})
}
