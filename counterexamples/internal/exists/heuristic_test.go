package exists

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples/internal/exists/existence"
	"github.com/certify-fair/certify/fair"
)

func TestTheHeuristicChangesNoVerdict(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	questions := [][]string{{"ex-ante EF", "EF1", "PO"}, {"EF"}, {"ex-ante PS", "EQ1", "MMS"}, {"PS", "fPO"}}
	underLimits := [][]string{{"ex-ante EF", "EF1"}, {"EF"}, {"MMS", "PO"}, {"ex-ante fPO"}}
	answers := map[evidence.Answer]int{}
	for k := range 48 {
		values, least := make([][]int64, 3), []int64{0, -9, -4}[k%3]
		for i := range values {
			for range 5 {
				values[i] = append(values[i], least+random.Int64N(10))
			}
		}
		in, claims := fair.FromInts(values), fair.MustParseClaims(questions[k%len(questions)]...)
		if k >= 24 {
			in.Limits = &fair.Limits{AgentCapacities: []int{2, 2, 2}}
			claims = fair.MustParseClaims(underLimits[k%len(underLimits)]...)
		}
		solver, err := existence.NewSolver(claims, existence.Options{})
		if err != nil {
			t.Fatal(err)
		}
		want, err := solver.Decide(t.Context(), in)
		if err != nil {
			t.Fatal(err)
		}
		got, err := decideByTurns(t.Context(), in, claims, existence.Options{}, 1)
		if err != nil || got.Verdict != want.Verdict {
			t.Fatalf("%v on %v: got %v, %v; want %v", claims, values, got.Verdict, err, want.Verdict)
		}
		if answers[got.Verdict]++; got.Verdict != evidence.Exists {
			continue
		}
		if report, err := certify.Check(t.Context(), in, got.Lottery, claims, certify.Options{}); err != nil || report.Verdict != certify.Certified {
			t.Errorf("%v on %v: %v is not certified: %v", claims, values, got.Lottery, err)
		}
	}
	if answers[evidence.Exists] == 0 || answers[evidence.Impossible] == 0 {
		t.Errorf("the verdicts are %v, and both should come up", answers)
	}
}

func TestRulesAreTriedUnderLimits(t *testing.T) {
	const n = 12
	random, values := rand.New(rand.NewPCG(5, 6)), make([][]int64, n)
	for i := range values {
		for _, place := range random.Perm(n) {
			values[i] = append(values[i], int64(1+place))
		}
	}
	in := fair.FromInts(values)
	in.Limits = &fair.Limits{AgentCapacities: slices.Repeat([]int{1}, n)}
	claims := fair.MustParseClaims("ex-ante SD-EF", "PO")
	if lottery, err := proposeByRules(t.Context(), in, claims, 1); lottery == nil {
		t.Errorf("no rule meets %v: %v", claims, err)
	}
	if lottery, err := proposeByRules(t.Context(), in, fair.MustParseClaims("EF"), 1); lottery != nil || err != nil {
		t.Errorf("got %v, %v, though two agents have one favourite", lottery, err)
	}
}
