package evidence_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/author"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// someAllocationHas tries every way to give the items to so many holders. It reports false if some reading has no value.
func someAllocationHas(t *testing.T, in *fair.Instance, claim fair.Claim, holders int) (exists, isDefined bool) {
	for owners := range sharedtest.Lists(in.M(), lists.Identity(holders), false) {
		answers := lists.Of(in.N(), func(i int) string { return author.Read(t, in, claim, i, author.Allocation(owners, in.N())) })
		if slices.Contains(answers, "error") {
			return false, false
		}
		exists = exists || !slices.Contains(answers, "false")
	}
	return exists, true
}

// No solver has a part in this: the checker is told "impossible" of every definition, with no reason.
func TestADefinitionIsConfirmedImpossibleJustWhereItIs(t *testing.T) {
	a, seen := author.New(1), map[string]int{}
	for k := range 2 * *author.Count {
		text, name := a.Notion("mine")
		if k%4 == 0 {
			text, name = a.Scaled("mine"), a.Pick("mine", "3/2-mine", "1/2-mine")
		}
		claim, in := author.Claim(t, text+author.Helpers, name), a.Instance()
		e := evidence.Existence{Verdict: evidence.Impossible, Partial: in.Kind() == fair.Goods && k%3 == 0}
		e.Evidence.Refutation = &evidence.Refutation{}
		exists, isDefined := someAllocationHas(t, in, claim, in.N()+map[bool]int{true: 1}[e.Partial])
		if !isDefined || notion.Of(claim).IsShare {
			continue
		}
		err := e.Conclude(t.Context(), in, []fair.Claim{claim}, nil)
		if err == nil {
			err = e.Verify(t.Context(), in, []fair.Claim{claim}, nil)
		}
		if seen[fmt.Sprint(e.Partial, exists)]++; exists != errors.Is(err, evidence.ErrRejected) || !exists && err != nil {
			t.Fatalf("got %v; partial %v, values %v, claim %s of\n%s", err, e.Partial, in.Values, claim, text)
		}
	}
	if t.Log(seen); len(seen) != 4 {
		t.Error("the answers are one-sided")
	}
}

// With the third good left out, both have as much as the other. Otherwise one has 4 against 5.
func TestTheBestRatioOverPartialAllocationsIsTheirOwn(t *testing.T) {
	goal := author.Claim(t, "def mine(i, A, r=1): return all(v(i, A[i]) >= r * v(i, S) for k in N - {i} for S in (A[k], {0}))\n", "mine")
	in := fair.FromInts([][]int64{{4, 4, 1}, {4, 4, 1}})
	for partial, want := range map[bool]string{false: "4/5", true: "1"} {
		e, err := counterexamples.Maximize(t.Context(), in, nil, goal, counterexamples.ExistsOptions{Partial: partial})
		if err != nil || e.Ratio.RatString() != want {
			t.Fatalf("partial %v: got %v, error %v", partial, e, err)
		}
		if err := e.Verify(t.Context(), in, e.Claims, e.Lottery); err != nil {
			t.Errorf("partial %v: %v", partial, err)
		}
		e.Partial = !partial
		if err := e.Verify(t.Context(), in, e.Claims, e.Lottery); !errors.Is(err, evidence.ErrRejected) {
			t.Errorf("partial %v, and then the other: got %v", partial, err)
		}
	}
}
