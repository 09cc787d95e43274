// Package arith holds the small arithmetic that several solvers need.
package arith

import (
	"cmp"
	"math/big"
	"math/bits"

	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// CompareProducts compares a·b with c·d, for factors that are not negative, in 128 bits.
func CompareProducts[T int64 | uint64](a, b, c, d T) int {
	leftHigh, leftLow := bits.Mul64(uint64(a), uint64(b))
	rightHigh, rightLow := bits.Mul64(uint64(c), uint64(d))
	if leftHigh != rightHigh {
		return cmp.Compare(leftHigh, rightHigh)
	}
	return cmp.Compare(leftLow, rightLow)
}

// Abs returns |x|.
func Abs(x int64) int64 { return max(x, -x) }

// GCD returns the greatest common divisor of the absolute values, which is 0 if all are 0.
func GCD(numbers ...int64) (divisor int64) {
	for _, x := range numbers {
		for x = Abs(x); x != 0; {
			divisor, x = x, divisor%x
		}
	}
	return divisor
}

// Equal reports whether x = y.
func Equal[T interface{ Cmp(T) int }](x, y T) bool { return x.Cmp(y) == 0 }

// Sum returns Σ x.
func Sum(numbers []*big.Int) *big.Int {
	total := new(big.Int)
	for _, x := range numbers {
		total.Add(total, x)
	}
	return total
}

// SumAbs returns Σ |x|.
func SumAbs(numbers []*big.Int) *big.Int {
	total := new(big.Int)
	for _, x := range numbers {
		if x.Sign() < 0 {
			total.Sub(total, x)
		} else {
			total.Add(total, x)
		}
	}
	return total
}

// Size returns Σ |x|, for fractions.
func Size(values []*big.Rat) *big.Rat { return rational.Sum(lists.Map(values, rational.Abs)) }

// Rat returns a whole number as a new fraction.
func Rat(x *big.Int) *big.Rat { return new(big.Rat).SetInt(x) }

// NextAbove returns the least whole number above x.
func NextAbove(x *big.Rat) *big.Int {
	floor := rational.Floor(x)
	return floor.Add(floor, big.NewInt(1))
}

// Float returns the float that is nearest to x.
func Float(x *big.Rat) float64 {
	nearest, _ := x.Float64()
	return nearest
}

// BitLen returns the length of the longest number.
func BitLen(numbers []*big.Int) (length int) {
	for _, x := range numbers {
		length = max(length, x.BitLen())
	}
	return length
}

// PowerOfTwo returns 2^exponent, for an exponent of either sign.
func PowerOfTwo(exponent int) *big.Rat {
	power := new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(max(exponent, -exponent))))
	if exponent < 0 {
		power.Inv(power)
	}
	return power
}

// AddMultiple adds factor times the start of row to a vector. Each product is rounded
// before it is added, so that no processor fuses the two.
func AddMultiple(to []float64, factor float64, row []float64) {
	row = row[:len(to)]
	k := 0
	for ; k+4 <= len(to); k += 4 { // four at a time, for speed
		t, r := to[k:k+4:k+4], row[k:k+4:k+4]
		t[0] += float64(factor * r[0])
		t[1] += float64(factor * r[1])
		t[2] += float64(factor * r[2])
		t[3] += float64(factor * r[3])
	}
	for ; k < len(to); k++ {
		to[k] += float64(factor * row[k])
	}
}
