package allocate_test

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

func ExampleBoBW() {
	// Item 0 is worth more to each than her proportional share, so they take turns.
	in := fair.FromInts([][]int64{{8, 1, 2, 1}, {9, 2, 0, 1}})
	lottery, err := allocate.BoBW(context.Background(), in, allocate.Options{})
	if err != nil {
		fmt.Println(err)
	}
	for _, entry := range lottery {
		fmt.Println(entry.Probability, entry.Allocation)
	}
	// Output:
	// 7/12 [[1 2 3] [0]]
	// 5/12 [[0 2] [1 3]]
}

// The example has n − 1 items worth n, and n small ones of which each agent
// slightly prefers her own. Earlier rules leave someone with about 2.
func TestBoBWGivesFullTPSOnThePapersExample(t *testing.T) {
	epsilon, one := big.NewRat(1, 100), rational.Int(1)
	for n := 2; n <= 12; n++ {
		small := rational.Sub(one, rational.Quo(epsilon, rational.Int(n-1)))
		values := make([][]*big.Rat, n)
		for i := range values {
			values[i] = append(slices.Repeat([]*big.Rat{small}, n), slices.Repeat([]*big.Rat{rational.Int(n)}, n-1)...)
			values[i][i] = rational.Add(one, epsilon)
		}
		in := fair.NewInstance(values)
		lottery, err := allocate.BoBW(t.Context(), in, allocate.Options{})
		if err != nil || len(lottery) == 0 {
			t.Fatalf("n = %d: got %v, %v", n, lottery, err)
		}
		for _, entry := range lottery {
			for i, bundle := range entry.Allocation {
				if got := in.Value(i, bundle); got.Cmp(rational.Int(n)) < 0 {
					t.Errorf("n = %d: agent %d gets %v, less than her TPS of n", n, i, got)
				}
			}
		}
	}
}

func TestBoBWRefusesAllButGoods(t *testing.T) {
	for _, c := range []struct {
		in   *fair.Instance
		want string
	}{
		{nil, "no agents"},
		{fair.FromInts([][]int64{{1, 2}, {1}}), "one for each item"},
		{fair.FromInts([][]int64{{-1, 0}}), "chores; rule round-robin"},
		{fair.FromInts([][]int64{{-1, 1}}), "mixed values; rule round-robin"},
	} {
		if _, err := allocate.BoBW(t.Context(), c.in, allocate.Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}
