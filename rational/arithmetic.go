package rational

import (
	"cmp"
	"math/big"
	"math/bits"
)

// Int returns k as a rational.
func Int[T ~int | ~int64](k T) *big.Rat { return new(big.Rat).SetInt64(int64(k)) }

// Add returns x + y.
func Add(x, y *big.Rat) *big.Rat { return new(big.Rat).Add(x, y) }

// Sub returns x − y.
func Sub(x, y *big.Rat) *big.Rat { return new(big.Rat).Sub(x, y) }

// Mul returns x·y.
func Mul(x, y *big.Rat) *big.Rat { return new(big.Rat).Mul(x, y) }

// Quo returns x/y. It panics if y is 0.
func Quo(x, y *big.Rat) *big.Rat { return new(big.Rat).Quo(x, y) }

// Neg returns −x.
func Neg(x *big.Rat) *big.Rat { return new(big.Rat).Neg(x) }

// Abs returns |x|.
func Abs(x *big.Rat) *big.Rat { return new(big.Rat).Abs(x) }

// Floor returns the greatest integer that is at most x.
func Floor(x *big.Rat) *big.Int { return new(big.Int).Div(x.Num(), denominator(x)) }

// Ceil returns the least integer that is at least x.
func Ceil(x *big.Rat) *big.Int { return ceilQuo(x.Num(), denominator(x)) }

// Min returns a copy of the least of its arguments.
func Min(first *big.Rat, rest ...*big.Rat) *big.Rat { return extreme(-1, first, rest) }

// Max returns a copy of the greatest of its arguments.
func Max(first *big.Rat, rest ...*big.Rat) *big.Rat { return extreme(+1, first, rest) }

func extreme(direction int, best *big.Rat, rest []*big.Rat) *big.Rat {
	for _, x := range rest {
		if Cmp(x, best) == direction {
			best = x
		}
	}
	return new(big.Rat).Set(best)
}

// Cmp is x.Cmp(y), without allocating where the terms fit machine words.
func Cmp(x, y *big.Rat) int {
	if x.IsInt() && y.IsInt() {
		return x.Num().Cmp(y.Num())
	}
	if x.Sign() != y.Sign() {
		return cmp.Compare(x.Sign(), y.Sign())
	}
	a, b := x.Num().Bits(), denominator(x).Bits()
	c, d := y.Num().Bits(), denominator(y).Bits()
	if len(a) != 1 || len(b) != 1 || len(c) != 1 || len(d) != 1 {
		return x.Cmp(y)
	}
	leftHigh, leftLow := bits.Mul(uint(a[0]), uint(d[0]))
	rightHigh, rightLow := bits.Mul(uint(c[0]), uint(b[0]))
	return x.Sign() * cmp.Or(cmp.Compare(leftHigh, rightHigh), cmp.Compare(leftLow, rightLow))
}

var one = big.NewInt(1)

// denominator is x.Denom() without its allocation for integers. Read it only.
func denominator(x *big.Rat) *big.Int {
	if x.IsInt() {
		return one
	}
	return x.Denom()
}

// ceilQuo returns ⌈a/b⌉ for b > 0.
func ceilQuo(a, b *big.Int) *big.Int {
	q := new(big.Int).Neg(a)
	return q.Neg(q.Div(q, b))
}
