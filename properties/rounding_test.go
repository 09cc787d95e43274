package properties_test

import (
	"math/big"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

func TestRoundingLemma(t *testing.T) { rapid.Check(t, roundingLemma) }
func FuzzRoundingLemma(f *testing.F) { properties.Fuzz(f, roundingLemma) }

func roundingLemma(t *rapid.T) {
	kind := rapid.SampledFrom([]fair.Kind{fair.Goods, fair.Chores}).Draw(t, "kind")
	limits := rapid.SampledFrom([]properties.LimitSorts{0, properties.FlowLimits}).Draw(t, "limits")
	in := properties.Instances(properties.Shape{Kind: kind, Limits: limits}).Draw(t, "instance")
	x := rapid.OneOf(
		properties.Fractionals(in),
		rapid.Map(properties.Lotteries(properties.PartialAllocations(in)), func(l fair.Lottery) fair.Fractional { return l.Marginals(in) }),
	).Draw(t, "fractional")
	lottery, err := allocate.Round(t.Context(), in, x)
	if err != nil {
		t.Fatal(err)
	}
	if err := certified(t.Context(), in, lottery, fair.MustParseClaims("feasible", "faithful")); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(x, lottery.Marginals(in), properties.EquateRats()); diff != "" {
		t.Fatalf("the marginals differ from the fractional allocation:\n%s", diff)
	}
	strictlyFractional := len(slices.DeleteFunc(slices.Concat(x...), (*big.Rat).IsInt))
	if len(lottery) > strictlyFractional+1 {
		t.Fatalf("the support is %d, and f = %d", len(lottery), strictlyFractional)
	}
	for _, entry := range lottery {
		for i, bundle := range entry.Allocation {
			mustRoundPrefixes(t, in.Values[i], x[i], bundle)
		}
		held := entry.Allocation.Marginals(in)
		for j := range in.M() {
			if off := rational.Sub(held.Allocated(j), x.Allocated(j)); rational.Abs(off).Cmp(rational.Int(1)) >= 0 {
				t.Fatalf("in %v, item %d is %s holders off its fractions' sum", entry.Allocation, j, off)
			}
		}
	}
}

// mustRoundPrefixes checks what the proofs of Prop1 need beyond a small
// spread: among her items of at least any given size, an agent gets her
// fractions' sum, rounded up or down.
func mustRoundPrefixes(t *rapid.T, row, fractions []*big.Rat, bundle []int) {
	for _, threshold := range row {
		surplus := new(big.Rat)
		for j, v := range row {
			if rational.Abs(v).Cmp(rational.Abs(threshold)) >= 0 {
				surplus.Sub(surplus, fractions[j])
				if slices.Contains(bundle, j) {
					surplus.Add(surplus, rational.Int(1))
				}
			}
		}
		if rational.Abs(surplus).Cmp(rational.Int(1)) >= 0 {
			t.Fatalf("the bundle %v is %s items off the fractions %v, among the values %v down to %s", bundle, surplus, fractions, row, threshold)
		}
	}
}
