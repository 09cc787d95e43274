package properties_test

import (
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

var kinds = []fair.Kind{fair.Goods, fair.Chores, fair.Mixed}

func TestInstancesKeepToTheirShape(t *testing.T) { rapid.Check(t, instancesKeepToTheirShape) }
func FuzzInstancesKeepToTheirShape(f *testing.F) { properties.Fuzz(f, instancesKeepToTheirShape) }

func instancesKeepToTheirShape(t *rapid.T) {
	bounds := func(name string, least, most int) (int, int) {
		lo := rapid.IntRange(least, most).Draw(t, "least "+name)
		return lo, rapid.IntRange(lo, most).Draw(t, "most "+name)
	}
	kind := rapid.SampledFrom(kinds).Draw(t, "kind")
	fewAgents, manyAgents := bounds("agents", 1, 6)
	fewItems, manyItems := bounds("items", 0, 25)
	low, high := bounds("value", 0, rapid.SampledFrom([]int{3, 30, math.MaxInt}).Draw(t, "scale"))
	in := properties.Instances(properties.Shape{
		Kind:   kind,
		Agents: properties.Between(fewAgents, manyAgents),
		Items:  properties.Between(fewItems, manyItems),
		Values: properties.Between(low, high),
	}).Draw(t, "instance")
	if err := in.Validate(); err != nil {
		t.Fatal(err)
	}
	if in.N() < fewAgents || in.N() > manyAgents || in.M() < fewItems || in.M() > manyItems {
		t.Fatalf("%d agents and %d items", in.N(), in.M())
	}
	for _, v := range slices.Concat(in.Values...) {
		size := rational.Abs(v)
		if !v.IsInt() || size.Cmp(rational.Int(low)) < 0 || size.Cmp(rational.Int(high)) > 0 ||
			kind == fair.Goods && v.Sign() < 0 || kind == fair.Chores && v.Sign() > 0 {
			t.Fatalf("the value %s is outside the shape", v.RatString())
		}
	}
}

func TestInstancesAreRichInHardCases(t *testing.T) {
	anyRow := func(has func(in *fair.Instance, row []*big.Rat) bool) func(*fair.Instance) bool {
		return func(in *fair.Instance) bool {
			return in.M() > 2 && slices.ContainsFunc(in.Values, func(row []*big.Rat) bool { return has(in, row) })
		}
	}
	anyValue := func(has func(in *fair.Instance, row []*big.Rat, v *big.Rat) bool) func(*fair.Instance) bool {
		return anyRow(func(in *fair.Instance, row []*big.Rat) bool {
			return slices.ContainsFunc(row, func(v *big.Rat) bool { return has(in, row, v) })
		})
	}
	secondAgentWithin := func(distance int) func(*fair.Instance) bool {
		return func(in *fair.Instance) bool {
			if in.N() < 2 || in.M() <= 2 {
				return false
			}
			farthest := new(big.Rat)
			for j, v := range in.Values[0] {
				farthest = rational.Max(farthest, rational.Abs(rational.Sub(v, in.Values[1][j])))
			}
			return farthest.Cmp(rational.Int(distance)) == 0
		}
	}
	features := []struct {
		name    string
		percent int
		has     func(*fair.Instance) bool
	}{
		{"no items", 1, func(in *fair.Instance) bool { return in.M() == 0 }},
		{"one agent", 2, func(in *fair.Instance) bool { return in.N() == 1 }},
		{"m < n", 8, func(in *fair.Instance) bool { return in.M() < in.N() }},
		{"m = n", 5, func(in *fair.Instance) bool { return in.M() == in.N() }},
		{"m > n > 2", 20, func(in *fair.Instance) bool { return in.M() > in.N() && in.N() > 2 }},
		{"the largest size", 2, func(in *fair.Instance) bool { return in.N() == 5 && in.M() == 10 }},
		{"identical agents", 8, secondAgentWithin(0)},
		{"nearly identical agents", 8, secondAgentWithin(1)},
		{"a tie", 25, anyRow(func(_ *fair.Instance, row []*big.Rat) bool {
			return row[1].Sign() != 0 && slices.ContainsFunc(row[2:], func(v *big.Rat) bool { return v.Cmp(row[1]) == 0 })
		})},
		{"an agent who values nothing", 5, anyRow(func(_ *fair.Instance, row []*big.Rat) bool { return rational.Sum(row).Sign() == 0 })},
		{"a zero", 30, anyValue(func(_ *fair.Instance, _ []*big.Rat, v *big.Rat) bool { return v.Sign() == 0 })},
		{"an item at exactly the TPS", 15, anyValue(func(in *fair.Instance, row []*big.Rat, v *big.Rat) bool {
			return v.Sign() > 0 && v.Cmp(fair.TPS(row, in.N())) == 0
		})},
		{"0 < TPS < PS", 25, anyRow(func(in *fair.Instance, row []*big.Rat) bool {
			tps := fair.TPS(row, in.N())
			return tps.Sign() > 0 && tps.Cmp(fair.PS(row, in.N())) < 0
		})},
		{"a value beyond int64", 3, anyValue(func(_ *fair.Instance, _ []*big.Rat, v *big.Rat) bool { return !v.Num().IsInt64() })},
		{"coprime denominators", 3, anyValue(func(_ *fair.Instance, row []*big.Rat, v *big.Rat) bool {
			return !v.IsInt() && !row[1].IsInt() && new(big.Int).GCD(nil, nil, v.Denom(), row[1].Denom()).BitLen() == 1
		})},
	}
	const samples = 2000
	counts := make([]int, len(features))
	instances := properties.Instances(properties.Shape{})
	for seed := range samples {
		in := instances.Example(seed)
		for k, feature := range features {
			if feature.has(in) {
				counts[k]++
			}
		}
	}
	for k, feature := range features {
		t.Logf("%s: %.1f%%", feature.name, 100*float64(counts[k])/samples)
		if 100*counts[k] < feature.percent*samples {
			t.Errorf("%d of %d instances have %s, want %d%% or more", counts[k], samples, feature.name, feature.percent)
		}
	}
}

func TestWideRangesAreCovered(t *testing.T) {
	instances := properties.Instances(properties.Shape{
		Agents: properties.Between(2, 2), Items: properties.Between(0, 99), Values: properties.Between(0, 999),
	})
	var sizes, values [10]int
	for seed := range 300 {
		in := instances.Example(seed)
		sizes[in.M()/10]++
		for _, v := range in.Values[0] {
			values[v.Num().Int64()/100]++
		}
	}
	if slices.Contains(sizes[:], 0) || slices.Min(values[:]) < 100 {
		t.Errorf("by tenths of their ranges, the sizes fall as %v and the values as %v", sizes, values)
	}
}

func TestImpossibleShapesAreRefused(t *testing.T) {
	for want, shape := range map[string]properties.Shape{
		"Kind is 7":                            {Kind: 7},
		"Agents is 0..3, which starts below 1": {Agents: properties.Between(0, 3)},
		"Items is 5..2, which is empty":        {Items: properties.Between(5, 2)},
		"lower a bound":                        {Items: properties.Between(0, math.MaxInt)},
		"it bounds absolute values":            {Kind: fair.Chores, Values: properties.Between(-9, 0)},
	} {
		if err := shape.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Validate(%v) = %v, want %q", shape, err, want)
		}
	}
}

func TestOutcomesAreValid(t *testing.T) { rapid.Check(t, outcomesAreValid) }
func FuzzOutcomesAreValid(f *testing.F) { properties.Fuzz(f, outcomesAreValid) }

func outcomesAreValid(t *rapid.T) {
	in := properties.Instances(properties.Shape{Kind: rapid.SampledFrom(kinds).Draw(t, "kind")}).Draw(t, "instance")
	lottery := properties.Lotteries(properties.Allocations(in)).Draw(t, "lottery")
	fractional := properties.Fractionals(in).Draw(t, "fractional")
	partial := properties.PartialAllocations(in).Draw(t, "partial")
	for _, outcome := range []fair.Outcome{lottery, fractional, partial} {
		if err := outcome.Validate(in); err != nil {
			t.Fatal(err)
		}
	}
	if diff := cmp.Diff(lottery.Normalize(), lottery, properties.EquateRats()); diff != "" {
		t.Fatalf("the lottery is not in normal form:\n%s", diff)
	}
	for _, x := range []fair.Fractional{fractional, lottery.Marginals(in)} {
		for j := range in.M() {
			if x.Allocated(j).Cmp(rational.Int(1)) != 0 {
				t.Fatalf("only %s of item %d is allocated", x.Allocated(j), j)
			}
		}
	}
}

func TestPartialAllocationsLeaveGoodsOut(t *testing.T) {
	in := fair.FromInts([][]int64{{1, 2, 3}, {3, 2, 1}})
	var byLeftOut [4]int
	for seed := range 400 {
		a := properties.PartialAllocations(in).Example(seed)
		byLeftOut[3-len(a[0])-len(a[1])]++
	}
	if slices.Contains(byLeftOut[:], 0) {
		t.Errorf("allocations by the number of items left out: %v", byLeftOut)
	}
}

func TestEquateRats(t *testing.T) {
	half := big.NewRat(1, 2)
	for _, c := range []struct {
		a, b *big.Rat
		want bool
	}{
		{half, big.NewRat(2, 4), true},
		{new(big.Rat), rational.Sub(half, half), true},
		{nil, nil, true},
		{half, big.NewRat(1, 3), false},
		{nil, new(big.Rat), false},
	} {
		if got := cmp.Equal(c.a, c.b, properties.EquateRats()); got != c.want {
			t.Errorf("Equal(%v, %v) = %t", c.a, c.b, got)
		}
	}
}
