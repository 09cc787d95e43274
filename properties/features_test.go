package properties_test

import (
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

func hasFeasibleAllocation(in *fair.Instance) bool {
	for range in.Bounds().Allocations() {
		return true
	}
	return false
}

// The generator of allocations must refuse exactly the limits that plain enumeration cannot meet.
func TestGeneratedLimitsAndTheirAllocations(t *testing.T) {
	seen := map[string]int{}
	for seed := range 1800 {
		shape := properties.Shape{
			Kind: fair.Kind(seed % 3), Agents: properties.Between(1, 3), Items: properties.Between(0, 4),
			Limits: properties.AllLimits, Infeasible: seed%2 == 0,
		}
		in := properties.Instances(shape).Example(seed)
		if err := in.Validate(); err != nil {
			t.Fatal(err)
		}
		possible, bounds := hasFeasibleAllocation(in), in.Bounds()
		if refused := panics(func() { properties.Allocations(in) }); refused == possible || !possible && !shape.Infeasible {
			t.Fatalf("%+v for %s: feasible is %v, and refused is %v", *in.Limits, valuesOf(in), possible, refused)
		}
		if !possible {
			seen["infeasible"]++
			continue
		}
		whole, partial := properties.Allocations(in).Example(seed), properties.PartialAllocations(in).Example(seed)
		if whole.Validate(in) != nil || !bounds.Feasible(whole) || !bounds.Complete(whole) || !bounds.Feasible(partial) {
			t.Fatalf("%+v: got %v and %v", *in.Limits, whole, partial)
		}
		for sort, present := range map[string]bool{
			"agent capacity": slices.Min(bounds.AgentCapacities) < in.M(),
			"agent minimum":  slices.Max(bounds.AgentMinimums) > 0,
			"seats":          slices.Contains(bounds.ItemCapacities, 2),
			"item minimum":   in.Kind() == fair.Goods && slices.Contains(bounds.ItemMinimums, 1),
			"agent conflict": len(slices.Concat(bounds.AgentConflicts...)) > 0,
			"item conflict":  bounds.HasItemConflicts(),
		} {
			if present {
				seen[sort]++
			}
		}
	}
	for _, sort := range []string{"infeasible", "agent capacity", "agent minimum", "seats", "item minimum", "agent conflict", "item conflict"} {
		if seen[sort] < 90 {
			t.Errorf("only %d instances show %q", seen[sort], sort)
		}
	}
}

func panics(run func()) (panicked bool) {
	defer func() { panicked = recover() != nil }()
	run()
	return false
}

func TestShrinkKeepsTheFeaturesThatMatter(t *testing.T) {
	for _, c := range []struct {
		shape properties.Shape
		fails func(*fair.Instance) bool
		want  string
	}{
		{properties.Shape{Entitlements: true}, func(*fair.Instance) bool { return true }, "[[]] [] <nil>"},
		{properties.Shape{Entitlements: true}, func(in *fair.Instance) bool {
			return in.N() > 1 && in.Weights()[0].Cmp(big.NewRat(2, 3)) >= 0
		}, "[[] []] [2 1] <nil>"},
		{properties.Shape{Limits: properties.AllLimits}, func(in *fair.Instance) bool {
			return in.Limits != nil && len(slices.Concat(in.Limits.AgentConflicts...)) > 0
		}, "[[0]] [] &{[] [] [] [] [[0]] []}"},
	} {
		for seed, shrunk := 0, 0; shrunk < 10; seed++ {
			in := properties.Instances(c.shape).Example(seed)
			if !c.fails(in) {
				continue
			}
			shrunk++
			small := properties.Shrink(t.Context(), in, c.shape, c.fails)
			if got := fmt.Sprint(valuesOf(small), " ", rational.Numbers(small.Entitlements), small.Limits); got != c.want {
				t.Errorf("seed %d shrinks to %s, want %s", seed, got, c.want)
			}
		}
	}
}

func TestCheckHandsTheRuleEveryFeature(t *testing.T) {
	seen := map[fair.Feature]bool{}
	properties.Check(t, properties.Shape{Entitlements: true, Limits: properties.AllLimits}, func(in *fair.Instance) (fair.Allocation, error) {
		for _, feature := range in.Features() {
			seen[feature] = true
		}
		return properties.Allocations(in).Example(1), nil
	}, "complete")
	if !seen[fair.FeatureEntitlements] || !seen[fair.FeatureLimits] {
		t.Errorf("the rule saw only %v", seen)
	}
}
