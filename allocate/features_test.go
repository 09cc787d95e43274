package allocate_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

func entitled(values [][]int64, entitlements ...int) *fair.Instance {
	in := fair.FromInts(values)
	for _, entitlement := range entitlements {
		in.Entitlements = append(in.Entitlements, rational.Int(entitlement))
	}
	return in
}

func limited(values [][]int64, limits fair.Limits) *fair.Instance {
	in := fair.FromInts(values)
	in.Limits = &limits
	return in
}

func TestChancesWithFeatures(t *testing.T) {
	alike := [][]int64{{4, 3, 2, 1}, {4, 3, 2, 1}}
	for _, c := range []struct {
		rule string
		in   *fair.Instance
		want string
	}{
		{"uniform", entitled([][]int64{{1}, {9}}, 3, 1), "[[3/4] [1/4]]"},
		{"nash", entitled([][]int64{{1, 0}, {1, 1}}, 1, 3), "[[1/2 0/1] [1/2 1/1]]"},
		// The faster agent has finished her first item when the other is half way through hers.
		{"eating", entitled([][]int64{{2, 1}, {1, 2}}, 2, 1), "[[1/1 1/3] [0/1 2/3]]"},
		{"round-robin", entitled(alike, 1, 2), "[[0/1 1/1 0/1 0/1] [1/1 0/1 1/1 1/1]]"},
		{
			"eating", limited([][]int64{{5, 4, 3, 2, 1}, {5, 3, 4, 2, 1}, {4, 5, 1, 3, 2}}, fair.Limits{AgentCapacities: []int{1, 1, 1}}),
			"[[1/2 1/4 1/4 0/1 0/1] [1/2 0/1 1/2 0/1 0/1] [0/1 3/4 0/1 1/4 0/1]]",
		},
		{
			"eating", limited([][]int64{{2, 1}, {2, 1}, {2, 1}}, fair.Limits{AgentCapacities: []int{1, 1, 1}, ItemCapacities: []int{2, 5}, AgentConflicts: [][]int{{1}, {}, {}}}),
			"[[2/3 0/1] [2/3 1/3] [2/3 1/3]]",
		},
	} {
		if got := fmt.Sprint(runRule(t, c.rule, c.in, allocate.Options{}).Lottery.Marginals(c.in)); got != c.want {
			t.Errorf("%s on %v: got %s, want %s", c.rule, c.in.Values, got, c.want)
		}
	}
	draft := runRule(t, "round-robin", limited(alike, fair.Limits{AgentCapacities: []int{2, 2}}), allocate.Options{})
	if got, want := fmt.Sprint(draft.Lottery), "[{1/2 [[0 3] [1 2]]} {1/2 [[1 2] [0 3]]}]"; got != want {
		t.Errorf("the draft gives %s, and a snake %s", got, want)
	}
}

func TestFunctionsRefuseWhatTheyDoNotSupport(t *testing.T) {
	values := [][]int64{{1, 2}, {2, 1}}
	clash := limited(values, fair.Limits{ItemConflicts: [][]int{{1}, {}}})
	_, weighted := allocate.BoBW(t.Context(), entitled(values, 1, 2), allocate.Options{})
	_, seated := allocate.BoBW(t.Context(), limited(values, fair.Limits{ItemCapacities: []int{2, 1}}), allocate.Options{})
	_, rounded := allocate.Round(t.Context(), clash, withEqualParts(clash).Fractional)
	for rule, err := range map[string]error{"nash": weighted, "leximin": seated, "round-robin": rounded} {
		if err == nil || !strings.HasSuffix(err.Error(), "; rule "+rule+" fits it") {
			t.Errorf("got %v, which does not name %s", err, rule)
		}
	}
	if _, ok := errors.AsType[*fair.UnsupportedError](ruleNamed(t, "sesqui").Fits(clash)); !ok {
		t.Error("the refusal of a feature is no UnsupportedError")
	}
	_, bounded := ruleNamed(t, "welfare").Run(t.Context(), entitled(values, 1, 2), allocate.Options{MaxChance: big.NewRat(1, 2)})
	if bounded == nil || !strings.Contains(bounded.Error(), "only rule welfare keeps to a greatest chance") {
		t.Errorf("got %v, which advises a rule that refuses the greatest chance", bounded)
	}
}

func TestOutOfTimeWithFeatures(t *testing.T) {
	const n, m = 4, 9
	values := drawValues(rand.New(rand.NewPCG(5, 6)), fair.Goods, n, m, 9)
	for _, in := range []*fair.Instance{entitled(values, 1, 2, 3, 4), limited(values, fair.Limits{AgentCapacities: slices.Repeat([]int{3}, n)})} {
		for _, rule := range allocate.Rules() {
			if rule.Fits(in) == nil {
				stopsAtAnyPoint(t, rule, in)
			}
		}
	}
}

func ExampleOptions_maxChance() {
	in := limited([][]int64{{3, 1}, {2, 1}}, fair.Limits{AgentCapacities: []int{1, 1}, ItemMinimums: []int{1, 1}})
	rule, _ := allocate.Lookup("welfare")
	result, _ := rule.Run(context.Background(), in, allocate.Options{MaxChance: big.NewRat(2, 3)})
	fmt.Println(result.Lottery.Marginals(in), result.Claims)
	_, err := rule.Run(context.Background(), in, allocate.Options{MaxChance: big.NewRat(1, 3)})
	fmt.Println(errors.Is(err, allocate.ErrInfeasible))
	// Output:
	// [[2/3 1/3] [1/3 2/3]] [feasible faithful chance <= 2/3]
	// true
}
