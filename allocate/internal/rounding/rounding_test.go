package rounding_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/certify-fair/certify/allocate/internal/rounding"
	"github.com/certify-fair/certify/internal/solve/lists"
)

func ExamplePeel() {
	// Two agents each have half of three items.
	half := big.NewInt(1)
	shares := []rounding.Share{{Item: 0, Amount: half}, {Item: 1, Amount: half}, {Item: 2, Amount: half}}
	p := rounding.Problem{Items: 3, Whole: big.NewInt(2), Shares: [][]rounding.Share{shares, shares}}
	err := rounding.Peel(context.Background(), p, func(weight *big.Int, owner []int) {
		fmt.Printf("%v/2 %v\n", weight, lists.Group(owner, 2))
	})
	if err != nil {
		fmt.Println(err)
	}
	// Output:
	// 1/2 [[1 2] [0]]
	// 1/2 [[0] [1 2]]
}

// randomProblem cuts each item at random points, and keeps one piece back from
// a partial allocation.
func randomProblem(r *rand.Rand, n, m int, whole int64, partial bool) rounding.Problem {
	p := rounding.Problem{Items: m, Whole: big.NewInt(whole), Shares: make([][]rounding.Share, n)}
	for j := range m {
		cuts := make([]int64, n+1)
		for i := range n {
			cuts[i+1] = r.Int64N(whole + 1)
		}
		slices.Sort(cuts)
		if !partial || r.IntN(2) == 0 {
			cuts[n] = whole
		}
		for i := range n {
			p.Shares[i] = append(p.Shares[i], rounding.Share{Item: j, Amount: big.NewInt(cuts[i+1] - cuts[i])})
		}
	}
	for _, shares := range p.Shares {
		r.Shuffle(m, func(a, b int) { shares[a], shares[b] = shares[b], shares[a] })
	}
	return p
}

// checkPeel tests the prefix property, the marginals and the size of the support.
func checkPeel(t *testing.T, p rounding.Problem) {
	t.Helper()
	total, seen := new(big.Int), map[string]bool{}
	marginals := make([]big.Int, len(p.Shares)*p.Items)
	err := rounding.Peel(t.Context(), p, func(weight *big.Int, owner []int) {
		if weight.Sign() <= 0 || seen[fmt.Sprint(owner)] {
			t.Fatalf("%v: allocation %v is repeated or has the weight %v", p, owner, weight)
		}
		seen[fmt.Sprint(owner)] = true
		total.Add(total, weight)
		for i, shares := range p.Shares {
			gap := new(big.Int)
			for _, s := range shares {
				gap.Sub(gap, s.Amount)
				if owner[s.Item] == i {
					gap.Add(gap, p.Whole)
					marginals[i*p.Items+s.Item].Add(&marginals[i*p.Items+s.Item], weight)
				}
				if gap.CmpAbs(p.Whole) >= 0 {
					t.Fatalf("%v: in %v, agent %d's prefix up to item %d is off by %d", p, owner, i, s.Item, gap)
				}
			}
		}
	})
	if err != nil || total.Cmp(p.Whole) != 0 {
		t.Fatalf("%v: the weights sum to %d, with the error %v", p, total, err)
	}
	fractional := 0
	for i, shares := range p.Shares {
		for _, s := range shares {
			if got := &marginals[i*p.Items+s.Item]; got.Cmp(s.Amount) != 0 {
				t.Fatalf("%v: agent %d has %d of item %d, want %d", p, i, got, s.Item, s.Amount)
			}
			if s.Amount.Sign() > 0 && s.Amount.Cmp(p.Whole) < 0 {
				fractional++
			}
		}
	}
	if len(seen) > fractional+1 {
		t.Fatalf("%v: %d allocations for %d fractional shares", p, len(seen), fractional)
	}
}

func TestPeel(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	wholes := []int64{1, 2, 3, 4, 6, 12, 101, 1 << 40}
	for range 4000 {
		checkPeel(t, randomProblem(r, 1+r.IntN(5), r.IntN(8), wholes[r.IntN(len(wholes))], r.IntN(2) == 0))
	}
	for _, whole := range wholes {
		checkPeel(t, randomProblem(r, 15, 25, whole, whole%2 == 0))
	}
}

// Deadlines that agree in their first 64 bits must still be told apart.
func TestPeelWithLongDenominators(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		p := randomProblem(r, 2+r.IntN(4), 1+r.IntN(7), 6, true)
		p.Whole.Lsh(p.Whole, 100)
		for _, s := range slices.Concat(p.Shares...) {
			if s.Amount.Sign() > 0 {
				s.Amount.Sub(s.Amount.Lsh(s.Amount, 100), big.NewInt(r.Int64N(5)))
			}
		}
		checkPeel(t, p)
	}
}

func TestPeelStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	visits := 0
	err := rounding.Peel(ctx, randomProblem(rand.New(rand.NewPCG(1, 1)), 5, 5, 1000, false), func(*big.Int, []int) {
		visits++
		cancel()
	})
	if !errors.Is(err, context.Canceled) || visits != 1 {
		t.Errorf("got %v after %d allocations, want a cancellation after 1", err, visits)
	}
}

func BenchmarkPeel(b *testing.B) {
	for _, size := range []struct {
		n, m  int
		whole int64
	}{{50, 50, 1 << 40}, {100, 100, 1 << 40}, {100, 1000, 100}, {20, 1000, 1 << 40}} {
		b.Run(fmt.Sprintf("%dx%d/%d", size.n, size.m, size.whole), func(b *testing.B) {
			p := randomProblem(rand.New(rand.NewPCG(1, 1)), size.n, size.m, size.whole, false)
			if size.whole == int64(size.n) {
				for _, s := range slices.Concat(p.Shares...) {
					s.Amount.SetInt64(1)
				}
			}
			for b.Loop() {
				if err := rounding.Peel(b.Context(), p, func(*big.Int, []int) {}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
