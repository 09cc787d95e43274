package fraction

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"
)

func Example() {
	v := Common([]*big.Rat{big.NewRat(1, 2), big.NewRat(1, 3)})
	var sum Sum
	var w Scratch
	sum.Add(big.NewRat(1, 5), v.Num[0], &w)
	sum.Add(big.NewRat(6, 1), v.Num[1], &w)
	fmt.Println(v.Num, v.Den, sum.Over(v.Den))
	// Output: [3 2] 6 21/10
}

func randomWord(r *rand.Rand) int64 { return r.Int64()>>r.IntN(64) - r.Int64N(3) }

func TestSumsMatchRat(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	random := func() *big.Rat { return big.NewRat(randomWord(r), 1+r.Int64N(2)*r.Int64N(12)) }
	var w Scratch
	for range 2000 {
		var sum, total Sum
		want, wantTotal := new(big.Rat), new(big.Rat)
		for range 5 {
			a, n, weight := random(), big.NewInt(randomWord(r)), random()
			sum.Add(a, n, &w)
			total.AddSum(weight, &sum, &w)
			want.Add(want, new(big.Rat).Mul(a, new(big.Rat).SetInt(n)))
			wantTotal.Add(wantTotal, new(big.Rat).Mul(weight, want))
			if sum.Over(one).Cmp(want) != 0 || total.Over(one).Cmp(wantTotal) != 0 || sum.Compare(a, one, &w) != want.Cmp(a) {
				t.Fatalf("got %v and %v, want %v and %v", sum.Over(one), total.Over(one), want, wantTotal)
			}
		}
	}
}

func TestSlabValuesAreReducedAndIndependent(t *testing.T) {
	r, slab := rand.New(rand.NewPCG(2, 2)), NewSlab(8)
	for range 2000 {
		a, b, c, d := randomWord(r), randomWord(r), randomWord(r)|1, randomWord(r)|2
		want := new(big.Rat).Mul(big.NewRat(a, c), big.NewRat(b, d))
		changed, got := slab.Quotient(3, 1, 7, 1), slab.Quotient(a, b, c, d)
		changed.Add(changed, want)
		if got.String() != want.String() || initialised.String() != "1/2" {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

func TestRatsAreInLowestTerms(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	power := func(base, exponent int64) *big.Int {
		return new(big.Int).Exp(big.NewInt(base), big.NewInt(exponent), nil)
	}
	for _, den := range []*big.Int{power(30, 3), power(30, 40), power(30, 500)} {
		v := Vector{Den: den}
		for range 200 {
			v.Num = append(v.Num, new(big.Int).Mul(big.NewInt(randomWord(r)), power(2+r.Int64N(12), r.Int64N(2)*r.Int64N(700))))
		}
		values, err := v.Rats(t.Context())
		for k, got := range values {
			if want := new(big.Rat).SetFrac(v.Num[k], den); got.String() != want.String() {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}
