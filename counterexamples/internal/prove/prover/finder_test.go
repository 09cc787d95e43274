package prover

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/effort"
)

// admissible returns an allocation that meets the claims, or nil.
func admissible(t *testing.T, in *fair.Instance, claims []fair.Claim) fair.Allocation {
	for bundles := range notion.NewSetting(notion.Kind(in.Kind()), in.Weights(), in.M()).Allocations() {
		report, err := certify.Check(t.Context(), in, fair.Allocation(bundles), claims, certify.Options{Workers: 1})
		if err != nil {
			t.Fatal(err)
		}
		if report.Verdict == certify.Certified {
			return bundles
		}
	}
	return nil
}

func TestFinderKeepsToWholeValuesInItsBounds(t *testing.T) {
	identical := [][]int{{0, 1, 2}, {0, 1, 2}}
	for _, c := range []struct {
		family Family
		claim  string
		want   Status
	}{
		{Family{Cells: identical, Lo: 2, Hi: 3}, "9/10-PS", Found},
		{Family{Cells: identical, Lo: 1, Hi: 2}, "2/3-PS", None},
		{Family{Cells: identical, Lo: 1, Hi: 5}, "2/3-PS", Found},
		{Family{Cells: identical, Lo: 1, Hi: 4}, "2/3-PS", None},
		{Family{Cells: identical, Lo: 3, Hi: 9, Kind: fair.Chores}, "5/4-PS", Found},
		{Family{Cells: identical, Lo: 1, Hi: 2, Kind: fair.Mixed}, "PS", Found},
		{Family{Cells: [][]int{{0, 1, 2}, {3, 4, 5}}}, "EFX", None},
		{Family{Cells: [][]int{{0, 1, 2}, {3, 4, 5}}, Lo: 7}, "EF", Found},
	} {
		claims, meter := fair.MustParseClaims(c.claim), effort.NewMeter(t.Context(), 0)
		finder, err := NewFinder(t.Context(), c.family, claims)
		if err != nil {
			t.Fatal(err)
		}
		values, status, err := finder.Next(meter)
		for ; status == Found; values, status, err = finder.Next(meter) {
			outside := func(v *big.Rat) bool {
				size := arith.Abs(v.Num().Int64())
				return !v.IsInt() || size < c.family.Lo || c.family.Hi > 0 && size > c.family.Hi
			}
			in := fair.NewInstance(values)
			if in.Kind() != c.family.Kind || slices.ContainsFunc(slices.Concat(values...), outside) {
				t.Fatalf("%v: %v is not in the family", c, values)
			}
			allocation := admissible(t, in, claims)
			if allocation == nil {
				break
			}
			finder.Exclude(allocation)
		}
		if status != c.want || err != nil {
			t.Errorf("%v: status %d, values %v, error %v", c, status, values, err)
		}
	}
}

// Two agents who agree on one item cannot both be free of envy, unless it is worthless.
func ExampleFinder() {
	ctx := context.Background()
	finder, err := NewFinder(ctx, Family{Cells: [][]int{{0}, {0}}}, fair.MustParseClaims("EF"))
	if err != nil {
		panic(err)
	}
	finder.Exclude(fair.Allocation{{0}, {}})
	finder.Exclude(fair.Allocation{{}, {0}})
	values, status, err := finder.Next(effort.NewMeter(ctx, 1_000_000))
	fmt.Println(values, status == Found, err)
	// Output: [[1/1] [1/1]] true <nil>
}
