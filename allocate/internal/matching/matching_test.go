package matching_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/certify-fair/certify/allocate/internal/matching"
	"github.com/certify-fair/certify/rational"
)

func ExampleMaxWeight() {
	// Both prefer item 0, but it matters more to the second: 2/3 against 3/7.
	rows := []matching.Row{
		{Items: []int{0, 1}, Values: []*big.Int{big.NewInt(5), big.NewInt(2)}, Scale: big.NewRat(1, 7)},
		{Items: []int{0, 2}, Values: []*big.Int{big.NewInt(3), big.NewInt(1)}, Scale: big.NewRat(1, 3)},
	}
	fmt.Println(matching.MaxWeight(context.Background(), rows, 3))
	// Output: [1 0] <nil>
}

func weight(row matching.Row, k int) *big.Rat {
	return rational.Mul(new(big.Rat).SetInt(row.Values[k]), row.Scale)
}

// bruteForce returns the greatest weight without the taken items, or nil.
func bruteForce(rows []matching.Row, taken []int) (best *big.Rat) {
	if len(rows) == 0 {
		return new(big.Rat)
	}
	for k, j := range rows[0].Items {
		if slices.Contains(taken, j) {
			continue
		}
		if rest := bruteForce(rows[1:], append(taken, j)); rest != nil {
			if rest.Add(rest, weight(rows[0], k)); best == nil || rest.Cmp(best) > 0 {
				best = rest
			}
		}
	}
	return best
}

// randomRows has values that tie in their high bits, and differ from 2^-shift of them down.
func randomRows(r *rand.Rand, n, m int, shift uint) []matching.Row {
	rows := make([]matching.Row, n)
	for i := range rows {
		rows[i].Items, rows[i].Scale = r.Perm(m)[:max(1, m-r.IntN(4))], big.NewRat(1, 1+r.Int64N(3))
		for range rows[i].Items {
			v := new(big.Int).Lsh(big.NewInt(r.Int64N(3)), shift)
			rows[i].Values = append(rows[i].Values, v.Add(v, big.NewInt(r.Int64N(40))))
		}
	}
	return rows
}

func TestMaxWeightAgainstBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		m := 1 + r.IntN(6)
		rows := randomRows(r, r.IntN(6), m, []uint{0, 8, 50, 54, 57, 60, 1100}[r.IntN(7)])
		items, err := matching.MaxWeight(t.Context(), rows, m)
		want := bruteForce(rows, nil)
		if want == nil && errors.Is(err, matching.ErrCrowded) {
			continue
		}
		if want == nil || err != nil {
			t.Fatalf("%v: got the error %v, want the weight %v", rows, err, want)
		}
		got := new(big.Rat)
		for i, j := range items {
			got.Add(got, weight(rows[i], slices.Index(rows[i].Items, j)))
		}
		if distinct := slices.Compact(slices.Sorted(slices.Values(items))); len(distinct) != len(rows) || got.Cmp(want) != 0 {
			t.Fatalf("%v: %v weighs %v, want a matching of weight %v", rows, items, got, want)
		}
	}
}
