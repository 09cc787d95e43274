package rational_test

import (
	"fmt"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/rational"
)

var rats = rapid.Custom(func(t *rapid.T) *big.Rat {
	x := big.NewRat(rapid.Int64().Draw(t, "numerator"), rapid.OneOf(rapid.Just[int64](1), rapid.Int64Min(1)).Draw(t, "denominator"))
	return x.Mul(x, rat(rapid.SampledFrom([]string{"1", "1", "6", "1e25", "1e-25"}).Draw(t, "scale")))
})

func TestFastArithmeticAgreesWithMathBig(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		xs := rapid.SliceOfN(rats, 0, 8).Draw(t, "xs")
		ys := rapid.SliceOfN(rats, len(xs), len(xs)).Draw(t, "ys")
		before := fmt.Sprint(xs, ys)
		ints, unit := rational.Integers(xs)
		sum, dot, divisor := new(big.Rat), new(big.Rat), new(big.Int)
		for k, x := range xs {
			sum.Add(sum, x)
			dot.Add(dot, new(big.Rat).Mul(x, ys[k]))
			divisor.GCD(nil, nil, divisor, ints[k])
			if rational.Cmp(x, ys[k]) != x.Cmp(ys[k]) || rational.Cmp(x, x) != 0 {
				t.Fatalf("Cmp(%v, %v) is wrong", x, ys[k])
			}
			if rational.Mul(new(big.Rat).SetInt(ints[k]), unit).Cmp(x) != 0 {
				t.Fatalf("%v·%v is not %v", ints[k], unit, x)
			}
			ints[k].Lsh(ints[k], 70) // must reach neither x nor the next integer
		}
		if rational.Sum(xs).Cmp(sum) != 0 || rational.Dot(xs, ys).Cmp(dot) != 0 || divisor.BitLen() > 1 || unit.Sign() <= 0 {
			t.Fatalf("sum %v, dot %v, divisor %v, unit %v; want %v, %v, at most 1, positive", rational.Sum(xs), rational.Dot(xs, ys), divisor, unit, sum, dot)
		}
		if fmt.Sprint(xs, ys) != before {
			t.Fatal("an argument changed")
		}
	})
}

func TestSimplestAgreesWithTryingEveryDenominator(t *testing.T) {
	small := rapid.Custom(func(t *rapid.T) *big.Rat {
		return big.NewRat(rapid.Int64Range(-90, 90).Draw(t, "p"), rapid.Int64Range(1, 60).Draw(t, "q"))
	})
	rapid.Check(t, func(t *rapid.T) {
		lo := small.Draw(t, "lo")
		hi := rational.Add(lo, big.NewRat(rapid.Int64Range(0, 300).Draw(t, "width"), 200))
		for q := int64(1); ; q++ {
			for size := int64(0); size <= 92*q; size++ {
				for _, want := range []*big.Rat{big.NewRat(size, q), big.NewRat(-size, q)} {
					if lo.Cmp(want) <= 0 && want.Cmp(hi) <= 0 {
						if got := rational.Simplest(lo, hi); got.Cmp(want) != 0 {
							t.Fatalf("Simplest(%v, %v) = %v, want %v", lo, hi, got, want)
						}
						return
					}
				}
			}
		}
	})
}
