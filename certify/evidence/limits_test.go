package evidence_test

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

func allOnes(n, m int) *fair.Instance {
	return fair.FromInts(slices.Repeat([][]int64{slices.Repeat([]int64{1}, m)}, n))
}

// Each report is short, but would take hours or gigabytes to check to its end.
func TestCostlyRefutationsAreUndecided(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	var cover []evidence.WeightedBundle
	var trade []evidence.Move
	for k := range int64(20_000) {
		part := rational.Number{Rat: big.NewRat(1, 1<<50+k)}
		cover = append(cover, evidence.WeightedBundle{Weight: part, Items: []int{0}})
		trade = append(trade, evidence.Move{To: 1, Amount: part})
	}
	for _, c := range []struct {
		name       string
		outOfTime  bool
		size       int
		claims     []string
		refutation evidence.Refutation
		aps        []evidence.Share
	}{
		{name: "many claims", outOfTime: true, size: 300, claims: slices.Repeat([]string{"TPS"}, 5000)},
		{name: "a long cover", outOfTime: true, size: 2, aps: []evidence.Share{{Lower: rational.Number{Rat: rational.Int(1)}, Cover: cover}, {}}},
		{name: "a long trade", outOfTime: true, size: 2, claims: []string{"ex-ante fPO"}, refutation: evidence.Refutation{Trade: trade}},
		{name: "many weightings", size: 100, refutation: evidence.Refutation{Weightings: make([][]evidence.Weight, 100_000)}},
	} {
		ctx := t.Context()
		if c.outOfTime {
			ctx = ended
		}
		e := evidence.Existence{Verdict: evidence.Impossible, Basis: evidence.Search, Evidence: evidence.ExistenceEvidence{Refutation: &c.refutation, APS: c.aps}}
		if err := e.Verify(ctx, allOnes(c.size, c.size), fair.MustParseClaims(c.claims...), nil); !errors.Is(err, evidence.ErrUndecided) {
			t.Errorf("%s: got %v", c.name, err)
		}
	}
}

func TestLongNashRatiosAreRoundedOutward(t *testing.T) {
	const n = 1000
	part := big.NewRat(1, n)
	witness := evidence.Witness{Prices: []rational.Number{{Rat: rational.Int(n)}}}
	for i := range n {
		witness.Optimum = append(witness.Optimum, evidence.Part{Agent: i, Fraction: rational.Number{Rat: part}})
	}
	subject, err := evidence.NewSubject(allOnes(n, 1), slices.Repeat(fair.Fractional{{part}}, n))
	if err != nil {
		t.Fatal(err)
	}
	tiny := "1e-1000" + strings.Repeat("*1e-1000", 40)
	for ratio, want := range map[string]evidence.Verdict{
		tiny:               evidence.Holds,
		"1-" + tiny:        evidence.Holds,
		"1+" + tiny:        evidence.Undecided,
		"1.001+" + tiny:    evidence.Fails,
		"1/(" + tiny + ")": evidence.Fails,
	} {
		f, err := subject.Conclude(t.Context(), fair.MustParseClaims("ex-ante (" + ratio + ")-fNSW")[0], witness)
		if err != nil || f.Verdict != want {
			t.Errorf("%.20s: got %v, %v, want %v", ratio, f.Verdict, err, want)
		}
	}
}
