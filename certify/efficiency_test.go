package certify_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"math/big"
	"testing"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/rational"
)

// verified decides one claim, and has the checker confirm the finding after a trip through JSON.
func verified(tb testing.TB, in *fair.Instance, outcome fair.Outcome, claim string) (*evidence.Subject, evidence.Finding) {
	tb.Helper()
	report, err := certify.Check(tb.Context(), in, outcome, fair.MustParseClaims(claim), certify.Options{Workers: 1})
	if err != nil {
		tb.Fatalf("%s of %v in %v: %v", claim, outcome, in, err)
	}
	finding := copied(tb, report.Claims[len(report.Claims)-1])
	subject, err := evidence.NewSubject(in, outcome)
	if err != nil {
		tb.Fatal(err)
	}
	if err := subject.Verify(tb.Context(), finding); err != nil {
		tb.Fatalf("%s of %v in %v: %v", claim, outcome, in, err)
	}
	return subject, finding
}

func copied(tb testing.TB, f evidence.Finding) (twin evidence.Finding) {
	tb.Helper()
	text, err := json.Marshal(f)
	if err == nil {
		err = json.Unmarshal(text, &twin)
	}
	if err != nil {
		tb.Fatal(err)
	}
	return twin
}

func TestEfficiencyUnderLimitsMatchesTheReference(t *testing.T) {
	var cases []struct {
		Name     string
		Document json.RawMessage
		Expected map[string]bool
	}
	if err := json.Unmarshal(sharedtest.Cases(t, "limits.json"), &cases); err != nil {
		t.Fatal(err)
	}
	var prices, proofs, mixtures int
	for _, c := range cases {
		doc, _, err := document.Read(bytes.NewReader(c.Document), "case.json", document.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, claim := range []string{"PO", "fPO", "ex-ante fPO"} {
			holds, isGiven := c.Expected[claim]
			if !isGiven {
				continue
			}
			_, f := verified(t, doc.Instance, doc.Outcome(), claim)
			if holds != (f.Verdict == evidence.Holds) {
				t.Errorf("%s: %s %v", c.Name, claim, f.Verdict)
			}
			prices, proofs, mixtures = prices+len(f.Evidence.SeatPrices), proofs+len(f.Evidence.Proofs), mixtures+len(f.Evidence.Mixture)
		}
	}
	if prices == 0 || proofs == 0 || mixtures == 0 {
		t.Errorf("there were %d price lists, %d proofs and %d mixed allocations", prices, proofs, mixtures)
	}
}

func TestAnInfeasibleAllocationRefutesNothing(t *testing.T) {
	one := rational.Number{Rat: rational.Int(1)}
	for name, limits := range map[string]fair.Limits{
		"agent capacity": {AgentCapacities: []int{1, 1}},
		"agent minimum":  {AgentMinimums: []int{0, 1}},
		"agent conflict": {AgentConflicts: [][]int{{1}, nil}},
		"item conflict":  {ItemConflicts: [][]int{{1}, nil}},
	} {
		in := fair.FromInts([][]int64{{2, 1}, {0, 0}})
		in.Limits = &limits
		for _, claim := range []string{"PO", "fPO", "ex-ante fPO"} {
			subject, f := verified(t, in, fair.Allocation{{0}, {1}}, claim)
			if f.Verdict != evidence.Holds {
				t.Errorf("%s: %s %v", name, claim, f.Verdict)
			}
			for _, forged := range []evidence.Witness{
				{Dominating: []evidence.Part{{Item: 0, Fraction: one}, {Item: 1, Fraction: one}}},
				{Mixture: []evidence.Mixed{{Probability: one, Bundles: [][]int{{0, 1}, nil}}}},
			} {
				if !f.Claim.ExAnte() {
					forged.Dominated = new(0)
				}
				if _, err := subject.Conclude(t.Context(), f.Claim, forged); !errors.Is(err, evidence.ErrRejected) {
					t.Errorf("%s: %s is refuted by %v: %v", name, claim, forged, err)
				}
			}
		}
	}
}

func TestEfficiencyOfAnInfeasibleLotteryIsUndecided(t *testing.T) {
	in := fair.FromInts([][]int64{{2, 1}, {1, 1}})
	in.Limits = &fair.Limits{AgentCapacities: []int{1, 1}}
	lottery := fair.Lottery{{Probability: big.NewRat(1, 1), Allocation: fair.Allocation{{0, 1}, {}}}}
	report, err := certify.Check(t.Context(), in, lottery, fair.MustParseClaims("PO", "fPO", "ex-ante fPO"), certify.Options{})
	if err != nil || report.Verdict != certify.Refuted {
		t.Fatalf("got %v, %v", report, err)
	}
	for _, f := range report.Claims[1:] {
		if f.Verdict != evidence.Undecided {
			t.Errorf("%s %v", f.Claim, f.Verdict)
		}
	}
}
