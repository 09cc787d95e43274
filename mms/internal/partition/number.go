package partition

import (
	"math/big"

	"github.com/certify-fair/certify/internal/solve/arith"
)

// Number is the exact integer arithmetic that bounds and searches are written in.
type Number[N any] interface {
	Word | Wide
	// Rat returns the number as a new fraction.
	Rat() *big.Rat
	// Nearest returns the number that is nearest to x. It ignores its receiver.
	Nearest(x *big.Int) N
	add(N) N
	sub(N) N
	less(N) bool
	sign() int
	times(int64) N
	// over divides by a positive number and rounds down.
	over(N) N
	mod(N) N
	gcd(N) N
	of(int64) N
	word() int64
}

// A Word is a machine integer. A row may be given in words when the sum of its
// absolute values is at most WordLimit, and then nothing can overflow.
type Word int64

// WordLimit is the largest sum of absolute values that words can split into k bundles.
func WordLimit(k int) int64 { return (1 << 61) / int64(k+1) }

// Rat implements Number.
func (a Word) Rat() *big.Rat { return new(big.Rat).SetInt64(int64(a)) }

// Nearest implements Number. Words end at 2^62, well beyond any sum.
func (Word) Nearest(x *big.Int) Word {
	if x.BitLen() > 62 {
		return Word(x.Sign()) << 62
	}
	return Word(x.Int64())
}

func (a Word) add(b Word) Word    { return a + b }
func (a Word) sub(b Word) Word    { return a - b }
func (a Word) less(b Word) bool   { return a < b }
func (a Word) sign() int          { return int(a>>63) | int(uint64(-a)>>63) }
func (a Word) times(k int64) Word { return a * Word(k) }
func (Word) of(x int64) Word      { return Word(x) }
func (a Word) word() int64        { return int64(a) }

func (a Word) over(b Word) Word {
	if a < 0 {
		a -= b - 1
	}
	return a / b
}

func (a Word) mod(b Word) Word { return a - a.over(b)*b }

func (a Word) gcd(b Word) Word { return Word(arith.GCD(int64(a), int64(b))) }

// A Wide is an integer of any size. It is never changed in place.
type Wide struct{ Int *big.Int }

// Rat implements Number.
func (a Wide) Rat() *big.Rat { return new(big.Rat).SetInt(a.Int) }

// Nearest implements Number.
func (Wide) Nearest(x *big.Int) Wide { return Wide{x} }

func (a Wide) add(b Wide) Wide    { return Wide{new(big.Int).Add(a.Int, b.Int)} }
func (a Wide) sub(b Wide) Wide    { return Wide{new(big.Int).Sub(a.Int, b.Int)} }
func (a Wide) less(b Wide) bool   { return a.Int.Cmp(b.Int) < 0 }
func (a Wide) sign() int          { return a.Int.Sign() }
func (a Wide) times(k int64) Wide { return Wide{new(big.Int).Mul(a.Int, big.NewInt(k))} }
func (a Wide) over(b Wide) Wide   { return Wide{new(big.Int).Div(a.Int, b.Int)} }
func (a Wide) mod(b Wide) Wide    { return Wide{new(big.Int).Mod(a.Int, b.Int)} }
func (a Wide) gcd(b Wide) Wide    { return Wide{new(big.Int).GCD(nil, nil, a.Int, b.Int)} }
func (Wide) of(x int64) Wide      { return Wide{big.NewInt(x)} }
func (a Wide) word() int64        { return a.Int.Int64() }

func lesser[N Number[N]](a, b N) N {
	if b.less(a) {
		return b
	}
	return a
}

func abs[N Number[N]](a N) N {
	if a.sign() < 0 {
		return a.times(-1)
	}
	return a
}

// share is a/k, rounded down.
func share[N Number[N]](a N, k int) N { return a.over(a.of(int64(k))) }

// stepCost is about how many nanoseconds a few operations on numbers up to a take.
func stepCost[N Number[N]](a N) int {
	if w, ok := any(a).(Wide); ok {
		return 300 + w.Int.BitLen()/8
	}
	return 20
}
