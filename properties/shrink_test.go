package properties_test

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

// valuesOf writes an instance's values as in [[1 1/2] [0 3]].
func valuesOf(in *fair.Instance) string {
	rows := make([][]rational.Number, in.N())
	for i, row := range in.Values {
		rows[i] = rational.Numbers(row)
	}
	return fmt.Sprint(rows)
}

func TestShrinkReachesTheMinimum(t *testing.T) {
	anyValue := func(has func(*big.Rat) bool) func(*fair.Instance) bool {
		return func(in *fair.Instance) bool { return slices.ContainsFunc(slices.Concat(in.Values...), has) }
	}
	for _, c := range []struct {
		reason string
		shape  properties.Shape
		fails  func(*fair.Instance) bool
		want   string
	}{
		{"anything fails", properties.Shape{}, func(*fair.Instance) bool { return true }, "[[]]"},
		{"the bounds hold",
			properties.Shape{Kind: fair.Chores, Agents: properties.Between(2, 4), Items: properties.Between(2, 6), Values: properties.Between(7, 900)},
			func(*fair.Instance) bool { return true }, "[[-7 -7] [-7 -7]]"},
		{"a threshold is found exactly", properties.Shape{},
			anyValue(func(v *big.Rat) bool { return v.Cmp(rational.Int(int64(1)<<53)) > 0 }), "[[9007199254740993]]"},
		{"fractions get simpler", properties.Shape{}, anyValue(func(v *big.Rat) bool { return !v.IsInt() }), "[[1/2]]"},
		{"a tie moves together", properties.Shape{}, func(in *fair.Instance) bool {
			return in.N() > 1 && in.M() > 0 && in.Values[0][0].Sign() > 0 && in.Values[0][0].Cmp(in.Values[1][0]) == 0
		}, "[[1] [1]]"},
	} {
		instances := properties.Instances(c.shape)
		for seed, shrunk := 0, 0; shrunk < 10; seed++ {
			in := instances.Example(seed)
			if !c.fails(in) {
				continue
			}
			shrunk++
			before := valuesOf(in)
			if got := valuesOf(properties.Shrink(t.Context(), in, c.shape, c.fails)); got != c.want {
				t.Errorf("%s: %s shrinks to %s, want %s", c.reason, before, got, c.want)
			}
			if valuesOf(in) != before {
				t.Errorf("%s: Shrink changed its argument", c.reason)
			}
		}
	}
}

func TestShrinkKeepsAnAgent(t *testing.T) {
	always, noFloor := func(*fair.Instance) bool { return true }, properties.Shape{Agents: properties.Between(0, 3)}
	if got := properties.Shrink(t.Context(), fair.FromInts([][]int64{{1}, {2}}), noFloor, always); valuesOf(got) != "[[]]" {
		t.Errorf("got %s, want one agent and no item", valuesOf(got))
	}
	if invalid := fair.NewInstance(nil); properties.Shrink(t.Context(), invalid, noFloor, always) != invalid {
		t.Error("an instance with no agent was not returned as it is")
	}
}

func TestShrinkKeepsItsBestWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	got := properties.Shrink(ctx, fair.FromInts([][]int64{{1, 2}, {3, 4}, {5, 6}}), properties.Shape{}, func(*fair.Instance) bool {
		cancel()
		return true
	})
	if want := "[[3 4] [5 6]]"; valuesOf(got) != want {
		t.Errorf("got %s, want %s: one step and no more", valuesOf(got), want)
	}
}
