package properties_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

// A recordingT keeps the failure of a test that is meant to fail.
type recordingT struct {
	rapid.TB
	failure string
}

func (r *recordingT) Logf(string, ...any)               {}
func (r *recordingT) Fatalf(format string, args ...any) { r.failure = fmt.Sprintf(format, args...) }

type anyRule = func(*fair.Instance) (fair.Outcome, error)

func failureOf(t *testing.T, shape properties.Shape, rule anyRule, claims ...string) string {
	recorder := &recordingT{TB: t}
	properties.Check(recorder, shape, rule, claims...)
	return recorder.failure
}

// setFlag changes one of rapid's settings until the test ends.
func setFlag(t *testing.T, name string, value int) {
	setting := flag.Lookup(name).Value
	old := setting.String()
	t.Cleanup(func() { _ = setting.Set(old) })
	if err := setting.Set(strconv.Itoa(value)); err != nil {
		t.Fatal(err)
	}
}

// takeTurns lets the agents pick in turn; better compares two values.
func takeTurns(in *fair.Instance, better func(a, b *big.Rat) bool) fair.Allocation {
	owners := slices.Repeat([]int{-1}, in.M())
	for turn := range owners {
		row, best := in.Values[turn%in.N()], slices.Index(owners, -1)
		for j, owner := range owners {
			if owner < 0 && better(row[j], row[best]) {
				best = j
			}
		}
		owners[best] = turn % in.N()
	}
	return fair.FromOwners(owners, in.N())
}

var plantedFaults = []struct {
	fault   string
	kind    fair.Kind
	rule    anyRule
	claim   string
	minimum string
}{{
	fault: "bobw keeps only its first allocation",
	rule: func(in *fair.Instance) (fair.Outcome, error) {
		lottery, err := allocate.BoBW(context.Background(), in, allocate.Options{})
		if err != nil {
			return nil, err
		}
		return lottery[0].Allocation, nil
	},
	claim: "ex-ante PS", minimum: "[[1] [1]]",
}, {
	fault: "a raffle of everything stands in for bobw",
	rule: func(in *fair.Instance) (fair.Outcome, error) {
		lottery := make(fair.Lottery, in.N())
		for winner := range lottery {
			lottery[winner].Probability = big.NewRat(1, int64(in.N()))
			lottery[winner].Allocation = fair.FromOwners(slices.Repeat([]int{winner}, in.M()), in.N())
		}
		return lottery, nil
	},
	claim: "1/2-TPS", minimum: "[[0 0] [1 1]]",
}, {
	fault: "round robin for chores takes the largest cost for the best", kind: fair.Chores,
	rule: func(in *fair.Instance) (fair.Outcome, error) {
		return takeTurns(in, func(a, b *big.Rat) bool { return rational.Abs(a).Cmp(rational.Abs(b)) > 0 }), nil
	},
	claim: "EF1", minimum: "[[0 -1 -1] [0 0 0]]",
}, {
	fault: "round robin never looks at the values",
	rule: func(in *fair.Instance) (fair.Outcome, error) {
		return takeTurns(in, func(_, _ *big.Rat) bool { return false }), nil
	},
	claim: "EF1", minimum: "[[0 0 0] [1 0 1]]",
}}

// From any seed, each fault is caught and shrunk to the one smallest instance
// that shows it, which exhaustive search confirms.
func TestPlantedFaultsShrinkToTheMinimum(t *testing.T) {
	for _, c := range plantedFaults {
		t.Run(c.fault, func(t *testing.T) {
			setFlag(t, "rapid.checks", 1000)
			for seed := 1; seed <= *faultSeeds; seed++ {
				setFlag(t, "rapid.seed", seed<<32)
				failure := failureOf(t, properties.Shape{Kind: c.kind}, c.rule, c.claim)
				reason, text, _ := strings.Cut(failure, "\n")
				doc, _, err := document.Read(strings.NewReader(text), "", document.Options{})
				if err != nil || !strings.HasPrefix(reason, c.claim+" fails: ") {
					t.Fatalf("seed %d: the failure is %q: %v", seed, failure, err)
				}
				if got := valuesOf(doc.Instance); got != c.minimum {
					t.Errorf("seed %d: shrunk to %s, want %s", seed, got, c.minimum)
				}
				if certified(t.Context(), doc.Instance, doc.Outcome(), doc.Claims) == nil {
					t.Errorf("seed %d: the document shows no failure:\n%s", seed, text)
				}
			}
			if got := firstFailure(t, c.kind, c.rule, c.claim); got != c.minimum {
				t.Errorf("exhaustive search finds %s first, want %s", got, c.minimum)
			}
		})
	}
}

var faultSeeds = flag.Int("fault-seeds", 1, "the number of seeds from which each planted fault is sought")

// firstFailure goes through small instances by agents, items, the sum of the
// absolute values and then the values themselves.
func firstFailure(t *testing.T, kind fair.Kind, rule anyRule, claim string) string {
	const most = 4
	sign := map[fair.Kind]int64{fair.Goods: 1, fair.Chores: -1}[kind]
	var found *fair.Instance
	var fill func(cells []int64, n, m, sum int) bool
	fill = func(cells []int64, n, m, sum int) bool {
		if len(cells) < n*m {
			return some(sum+1, func(v int) bool { return fill(append(cells, sign*int64(v)), n, m, sum-v) })
		}
		if sum > 0 {
			return false
		}
		found = fair.FromInts(slices.Collect(slices.Chunk(cells, m)))
		outcome, err := rule(found)
		return err != nil || certified(t.Context(), found, outcome, fair.MustParseClaims(claim)) != nil
	}
	if !some(most, func(n int) bool {
		return some(most, func(m int) bool { return some(most+1, func(sum int) bool { return fill(nil, n+1, m+1, sum) }) })
	}) {
		return "nothing"
	}
	return valuesOf(found)
}

func TestCheckReportsEveryWayToFail(t *testing.T) {
	honest := func(in *fair.Instance) (fair.Outcome, error) { return topBidder(in) }
	for _, c := range []struct {
		shape  properties.Shape
		rule   anyRule
		claims []string
		want   string
	}{
		{rule: func(in *fair.Instance) (fair.Outcome, error) {
			return fair.Allocation{{in.Values[0][0].Sign()}}[:0], nil
		},
			want: "check_test.go:"},
		{rule: func(*fair.Instance) (fair.Outcome, error) { panic("oops") }, want: "the rule panics: oops"},
		{rule: func(*fair.Instance) (fair.Outcome, error) { return nil, errors.New("oops") }, want: "the rule returns an error: oops"},
		{rule: func(*fair.Instance) (fair.Outcome, error) { return nil, nil }, want: "the rule returns no outcome"},
		{rule: func(*fair.Instance) (fair.Outcome, error) { return fair.Allocation{{0}}, nil }, want: "the rule's outcome is invalid"},
		{rule: func(in *fair.Instance) (fair.Outcome, error) { return make(fair.Allocation, in.N()), nil }, want: "complete fails"},
		{rule: func(in *fair.Instance) (fair.Outcome, error) {
			for _, v := range slices.Concat(in.Values...) {
				v.SetInt64(0) // which would make any allocation fair
			}
			return topBidder(in)
		}, claims: []string{"EF1"}, want: "EF1 fails"},
		{rule: func(in *fair.Instance) (fair.Outcome, error) {
			a, err := topBidder(in)
			return a.Marginals(in), err
		}, claims: []string{"ex-ante PS"}, want: `"fractional"`},
		{rule: honest, claims: []string{"1/(n-1)-PS"}, shape: properties.Shape{Agents: properties.Between(1, 1)}, want: "the claims cannot be checked"},
		{rule: honest, claims: []string{"EF2"}, want: `properties.Check: claim "EF2"`},
		{rule: honest, claims: []string{"half-fair"}, shape: properties.Shape{Kind: fair.Chores}, want: "properties.Check: claim \"half-fair\""},
		{rule: honest, claims: []string{}, want: "there is no claim to test"},
		{rule: honest, shape: properties.Shape{Items: properties.Between(3, 1)}, want: "which is empty"},
		{want: "the rule is nil"},
	} {
		if c.claims == nil {
			c.claims = []string{"complete"}
		}
		if got := failureOf(t, c.shape, c.rule, c.claims...); !strings.Contains(got, c.want) {
			t.Errorf("the failure is %q, want %q in it", got, c.want)
		}
	}
}

func TestCheckPassesASoundRule(t *testing.T) {
	properties.Check(t, properties.Shape{}, func(in *fair.Instance) (fair.Allocation, error) {
		return takeTurns(in, func(a, b *big.Rat) bool { return a.Cmp(b) > 0 }), nil
	}, "EF1", "complete")
}

func TestMeetsFailsOnAFaultyRule(t *testing.T) {
	for claim, want := range map[string]string{"EF1": "EF1 fails", "EF2": "properties.Meets: claim"} {
		recorder := &erringT{recordingT{TB: t}}
		rapid.Check(recorder, properties.Meets(properties.Shape{}, topBidder, claim))
		if !strings.Contains(recorder.failure, want) {
			t.Errorf("the failure is %q, want %q in it", recorder.failure, want)
		}
	}
}

// An erringT also records the errors by which rapid itself fails a test.
type erringT struct{ recordingT }

func (e *erringT) Errorf(format string, args ...any) { e.Fatalf(format, args...) }
func (e *erringT) Log(...any)                        {}
