package evidence_test

import (
	"errors"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/regroup"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

// drawFamily draws an instance, and a reading of one of the claims that is defined for it.
func drawFamily(t *rapid.T, mostItems int, names ...string) (*fair.Instance, fair.Claim, *numbers.Reading) {
	in := properties.Instances(properties.Shape{
		Kind:   rapid.SampledFrom([]fair.Kind{fair.Goods, fair.Chores, fair.Goods, fair.Mixed}).Draw(t, "kind"),
		Agents: properties.Between(1, 4), Items: properties.Between(0, mostItems), Values: properties.Between(0, 12),
		Entitlements: rapid.Bool().Draw(t, "entitled"),
	}).Draw(t, "instance")
	defined := func(claim fair.Claim) bool { return claim.Validate(in) == nil }
	claim := rapid.SampledFrom(fair.MustParseClaims(names...)).Filter(defined).Draw(t, "claim")
	reading, err := numbers.New(in, claim, func(int) error { return nil })
	if err != nil {
		t.Fatal(err)
	}
	return in, claim, reading
}

// verifyForged checks a finding that rests on a witness, which may be false.
func verifyForged(t *rapid.T, in *fair.Instance, a fair.Allocation, claim fair.Claim, witness evidence.Witness) error {
	subject, err := evidence.NewSubject(in, a)
	if err != nil {
		t.Fatal(err)
	}
	finding, err := subject.Conclude(t.Context(), claim, witness)
	if err != nil {
		t.Fatal(err)
	}
	return subject.Verify(t.Context(), finding)
}

// The solver finds a regrouping, and the checker rejects the word that there is none, exactly where the statement holds.
func TestRegroupingsMatchTheStatement(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in, claim, reading := drawFamily(t, 7, "EEF", "EEF1", "EEFX", "EEFX+", "EPMMS")
		a := properties.Allocations(in).Draw(t, "allocation")
		for i, row := range in.Values {
			want, err := reading.HoldsFor(i, a)
			if err != nil {
				t.Fatal(err)
			}
			if solver := regroup.New(reading.Definition.Base, in.Kind(), row, in.Weights(), i); (solver.Regroup(effort.NewMeter(t.Context(), 0), a[i]) != nil) != want {
				t.Fatalf("for agent %d the solver does not find %v %t", i, claim, want)
			}
			err = verifyForged(t, in, a, claim, evidence.Witness{Regroupings: []evidence.Regrouping{{Agent: i}}})
			if want && !errors.Is(err, evidence.ErrRejected) || !want && err != nil {
				t.Fatalf("for agent %d %v is %t, and the word that it fails gets %v", i, claim, want, err)
			}
		}
	})
}

// The solver reaches the share and no less; the checker confirms it as a lower bound, and no more.
func TestLeastSharesMatchTheStatement(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in, _, reading := drawFamily(t, 6, "MEFS", "M1S", "MXS", "MXS+")
		share, err := reading.Share(0)
		if err != nil {
			t.Fatal(err)
		}
		solver, meter := regroup.New(reading.Definition.Base, in.Kind(), in.Values[0], in.Weights(), 0), effort.NewMeter(t.Context(), 0)
		if solver.AtMost(meter, share) == nil || solver.AtMost(meter, rational.Sub(share, rational.Int(1))) != nil {
			t.Fatalf("the solver does not find the share %v", share)
		}
		// She gets all the chores and no good, and the ratio makes that fall short of the bound.
		owners := make([]int, in.M())
		for j, v := range in.Values[0] {
			if v.Sign() > 0 {
				owners[j] = in.N() - 1
			}
		}
		a := fair.FromOwners(owners, in.N())
		for _, bound := range []*big.Rat{share, rational.Add(share, rational.Int(1))} {
			if in.Value(0, a[0]).Cmp(bound) >= 0 {
				continue
			}
			shares := make([]evidence.Share, in.N())
			shares[0].Lower.Rat = bound
			err := verifyForged(t, in, a, fair.MustParseClaims(reading.Definition.Name)[0], evidence.Witness{Shares: shares})
			if bound == share && err != nil || bound != share && !errors.Is(err, evidence.ErrRejected) {
				t.Fatalf("the share is %v, and the lower bound %v gets %v", share, bound, err)
			}
		}
	})
}

func TestFalseRegroupingsAreRejected(t *testing.T) {
	row := []int64{4, 3, 3, 1, 1}
	in, claim := fair.FromInts([][]int64{row, row, row}), fair.MustParseClaims(notion.EEF.Name)[0]
	a := fair.Allocation{{0}, {1, 3}, {2, 4}}
	subject, err := evidence.NewSubject(in, a)
	if err != nil {
		t.Fatal(err)
	}
	with := func(first [][]int) []evidence.Regrouping {
		return []evidence.Regrouping{{Agent: 0, Bundles: first}, {Agent: 1, Bundles: a}, {Agent: 2, Bundles: a}}
	}
	if f, err := subject.Conclude(t.Context(), claim, evidence.Witness{Regroupings: with(a)}); err != nil || f.Verdict != evidence.Holds {
		t.Fatalf("the true regroupings give %v, %v", f.Verdict, err)
	}
	for name, regroupings := range map[string][]evidence.Regrouping{
		"she envies":             with([][]int{{0}, {1, 2}, {3, 4}}),
		"her bundle changes":     with([][]int{{0, 3}, {1}, {2, 4}}),
		"an item is left out":    with([][]int{{0}, {1, 3}, {2}}),
		"an item is there twice": with([][]int{{0}, {1, 3}, {2, 3}}),
		"a bundle is missing":    with([][]int{{0}, {1, 2, 3, 4}}),
		"an agent is missing":    with(a)[:2],
		"one is left over":       append(with(a), with(a)[0]),
		"no such agent":          {{Agent: 3}},
		"no such allocation":     {{Allocation: 1}},
	} {
		if _, err := subject.Conclude(t.Context(), claim, evidence.Witness{Regroupings: regroupings}); !errors.Is(err, evidence.ErrRejected) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
