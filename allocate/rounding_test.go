package allocate_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

func ExampleRound() {
	in := fair.FromInts([][]int64{{5, 3, 1}, {1, 3, 5}})
	third, twoThirds := big.NewRat(1, 3), big.NewRat(2, 3)
	x := fair.Fractional{{twoThirds, third, third}, {third, twoThirds, twoThirds}}
	lottery, err := allocate.Round(context.Background(), in, x)
	if err != nil {
		fmt.Println(err)
	}
	for _, entry := range lottery {
		fmt.Println(entry.Probability, entry.Allocation)
	}
	// Unordered output:
	// 1/3 [[0 2] [1]]
	// 1/3 [[0] [1 2]]
	// 1/3 [[1] [0 2]]
}

func TestRoundIsFaithful(t *testing.T) {
	sharedtest.Seed()
	for _, kind := range []fair.Kind{fair.Goods, fair.Chores, fair.Mixed} {
		rapid.Check(t, func(t *rapid.T) {
			in := properties.Instances(properties.Shape{Kind: kind}).Draw(t, "instance")
			x := properties.Fractionals(in).Draw(t, "fractions")
			lottery, err := allocate.Round(t.Context(), in, x)
			if err = errors.Join(err, lottery.Validate(in)); err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(x, lottery.Marginals(in), properties.EquateRats(), cmpopts.EquateEmpty()); diff != "" {
				t.Fatalf("the marginals differ (-want +got):\n%s", diff)
			}
			if f := len(slices.DeleteFunc(slices.Concat(x...), (*big.Rat).IsInt)); len(lottery) > f+1 {
				t.Fatalf("%d allocations for %d fractional cells", len(lottery), f)
			}
			for _, entry := range lottery {
				for i, bundle := range entry.Allocation {
					if !roundsEveryPrefix(in.Values[i], x[i], bundle) {
						t.Fatalf("%v breaks a prefix of agent %d", entry.Allocation, i)
					}
				}
			}
		})
	}
}

func roundsEveryPrefix(values, fractions []*big.Rat, bundle []int) bool {
	order := make([]int, len(values))
	for j := range order {
		order[j] = j
	}
	slices.SortStableFunc(order, func(a, b int) int { return rational.Abs(values[b]).Cmp(rational.Abs(values[a])) })
	gap, one := new(big.Rat), rational.Int(1)
	for _, j := range order {
		if gap.Add(gap, fractions[j]); slices.Contains(bundle, j) {
			gap.Sub(gap, one)
		}
		if rational.Abs(gap).Cmp(one) >= 0 {
			return false
		}
	}
	return true
}

func TestRoundRefusesBadFractions(t *testing.T) {
	goods, chores := fair.FromInts([][]int64{{1}, {1}}), fair.FromInts([][]int64{{-1}, {-1}})
	half, one := big.NewRat(1, 2), rational.Int(1)
	for _, c := range []struct {
		in   *fair.Instance
		x    fair.Fractional
		want string
	}{
		{nil, nil, "no agents"},
		{goods, fair.Fractional{{half}}, "1 rows"},
		{goods, fair.Fractional{{half}, {one}}, "more than 1"},
		{goods, fair.Fractional{{rational.Neg(half)}, {one}}, "negative"},
		{chores, fair.Fractional{{half}, {new(big.Rat)}}, "in full"},
	} {
		if _, err := allocate.Round(t.Context(), c.in, c.x); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v, want an error with %q", c.x, err, c.want)
		}
	}
}
