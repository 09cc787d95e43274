package pareto_test

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/pareto"
)

func dominates(after, before []*big.Rat) (strictly bool) {
	for i := range after {
		if after[i].Cmp(before[i]) < 0 {
			return false
		}
		strictly = strictly || after[i].Cmp(before[i]) > 0
	}
	return strictly
}

// improvable tries every complete allocation.
func improvable(in *fair.Instance, before []*big.Rat, owners []int) bool {
	if len(owners) == in.M() {
		return dominates(fair.FromOwners(owners, in.N()).Expected(in), before)
	}
	for i := range in.Agents {
		if improvable(in, before, append(owners, i)) {
			return true
		}
	}
	return false
}

// Each allocation is improved until it is PO, so that the last steps are hard.
func TestSearchAgreesWithBruteForce(t *testing.T) {
	random, beyondExchange, beyondWeights := rand.New(rand.NewPCG(1, 1)), 0, 0
	for range 1500 {
		n, m, least := 2+random.IntN(2), 1+random.IntN(6), []int64{0, 4, -9, -13, -4}[random.IntN(5)]
		rows, owners := make([][]int64, n), make([]int, m)
		for j := range owners {
			owners[j] = random.IntN(n)
			for i := range rows {
				rows[i] = append(rows[i], least+random.Int64N(10))
			}
		}
		in := fair.FromInts(rows)
		values := pareto.NewValues(in)
		for a := fair.FromOwners(owners, n); a != nil; {
			before := a.Expected(in)
			better, err := values.Search(effort.NewMeter(t.Context(), 0), a)
			if err != nil || better == nil && improvable(in, before, nil) || better != nil && (better.Validate(in) != nil || !dominates(better.Expected(in), before)) {
				t.Fatalf("%v, %v: got %v, %v", rows, a, better, err)
			}
			weights, trade, err := values.Weights(t.Context(), a.Marginals(in))
			if err != nil || weights != nil && better != nil || weights == nil && (trade.Validate(in) != nil || !dominates(trade.Expected(in), before)) {
				t.Fatalf("%v, %v: got the weights %v, the trade %v, %v", rows, a, weights, trade, err)
			}
			if exchange, _ := values.Exchange(t.Context(), a); exchange == nil && better != nil {
				beyondExchange++
			}
			if better == nil && weights == nil {
				beyondWeights++
			}
			a = better
		}
	}
	if beyondExchange < 30 || beyondWeights < 30 {
		t.Errorf("only %d improvements and %d proofs needed the search", beyondExchange, beyondWeights)
	}
}

func Example() {
	in := fair.FromInts([][]int64{{1, 3}, {1, 2}})
	values, a := pareto.NewValues(in), fair.Allocation{{0}, {1}}
	better, _ := values.Search(effort.NewMeter(context.Background(), 0), a)
	_, trade, _ := values.Weights(context.Background(), a.Marginals(in))
	fmt.Println(better == nil, trade)
	// Output: true [[0/1 1/3] [1/1 2/3]]
}
