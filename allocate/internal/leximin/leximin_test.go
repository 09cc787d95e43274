package leximin_test

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/certify-fair/certify/allocate/internal/leximin"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// Two agents want only the first item. The third rises further once they have split it.
func ExampleSolve() {
	in := fair.FromInts([][]int64{{1, 0}, {5, 0}, {4, 3}})
	in.Limits = &fair.Limits{AgentCapacities: []int{1, 1, 1}}
	x, err := leximin.Solve(context.Background(), in, func(int) {})
	fmt.Println(x.Expected(in), err)
	// Output: [1/2 5/2 3/1] <nil>
}

// Package properties compares the rule with a brute force, on instances so small that every
// cell starts at work. Here most do not. The values at the optimum are unique, so they
// must not depend on the order of agents and items, as the path to them does.
func TestTheOrderDoesNotMatter(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for trial := range 30 {
		n, m := 5+r.IntN(15), 10+r.IntN(15)
		values := make([][]int64, n)
		for range m {
			popularity := r.Int64N(20) - int64(trial%3)*12
			for i := range values {
				values[i] = append(values[i], popularity+r.Int64N(6))
			}
		}
		solve := func() []*big.Rat {
			in := fair.FromInts(values)
			in.Limits = &fair.Limits{AgentCapacities: slices.Repeat([]int{1 + m/n}, n)}
			x, err := leximin.Solve(t.Context(), in, func(int) {})
			if err == nil {
				err = x.Validate(in)
			}
			if err != nil {
				t.Fatalf("trial %d: %v", trial, err)
			}
			return x.Expected(in)
		}
		forward := solve()
		slices.Reverse(values)
		for _, row := range values {
			slices.Reverse(row)
		}
		backward := solve()
		slices.Reverse(backward)
		if !slices.EqualFunc(forward, backward, func(a, b *big.Rat) bool { return rational.Cmp(a, b) == 0 }) {
			t.Fatalf("trial %d: %v, and in reverse %v", trial, forward, backward)
		}
	}
}
