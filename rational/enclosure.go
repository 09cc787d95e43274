package rational

import (
	"errors"
	"math/big"
	"sync"

	"github.com/ALTree/bigfloat"
)

// An Interval is the numbers from Lo to Hi, both included.
type Interval struct{ Lo, Hi *big.Rat }

// maxExpArgument admits the logarithm of every number that Parse accepts.
const maxExpArgument = 1 << 20

// Exp returns an interval that is proven to hold e^x, of relative width about
// 2^−bits. It refuses |x| > 2^20.
func Exp(x *big.Rat, bits uint) (Interval, error) {
	if Abs(x).Cmp(Int(maxExpArgument)) > 0 {
		return Interval{}, errors.New("the exponent is past the limit of ±2^20")
	}
	return exp(x, bits), nil
}

func exp(x *big.Rat, bits uint) Interval {
	if x.Sign() < 0 {
		return exp(Neg(x), bits).reciprocal()
	}
	// e^x = (e^y)^(2^halvings) with 0 ≤ y ≤ 2^−8, in whole multiples of 1/scale.
	halvings := uint(Ceil(x).BitLen()) + 8
	scale := new(big.Int).Lsh(one, bits+halvings+32)
	bound := func(quo func(a, b *big.Int) *big.Int, tail int64) *big.Rat {
		y := quo(new(big.Int).Mul(x.Num(), scale), new(big.Int).Lsh(x.Denom(), halvings))
		sum, term := new(big.Int).Set(scale), new(big.Int).Set(scale)
		for k := int64(1); term.Cmp(one) > 0; k++ {
			term = quo(term.Mul(term, y), new(big.Int).Mul(scale, big.NewInt(k)))
			sum.Add(sum, term)
		}
		// The terms left out sum to less than the last one, which is at most 1.
		sum.Add(sum, big.NewInt(tail))
		for range halvings {
			sum = quo(sum.Mul(sum, sum), scale)
		}
		return new(big.Rat).SetFrac(sum, scale)
	}
	floorQuo := func(a, b *big.Int) *big.Int { return new(big.Int).Div(a, b) }
	return Interval{bound(floorQuo, 0), bound(ceilQuo, 1)}
}

// Log returns an interval that is proven to hold the natural logarithm of
// x > 0, of width about 2^−bits.
func Log(x *big.Rat, bits uint) (Interval, error) {
	if x.Sign() <= 0 {
		return Interval{}, errors.New("a logarithm needs a positive number")
	}
	if max(x.Num().BitLen(), x.Denom().BitLen()) > maxExpArgument {
		return Interval{}, errors.New("a logarithm needs a number of at most 2^20 bits")
	}
	return log(x, bits), nil
}

func log(x *big.Rat, bits uint) Interval { return proveLog(x, guessLog(x, bits+64), bits) }

// proveLog widens an interval around the guess until e^Lo ≤ x ≤ e^Hi is proven.
// A poor guess costs width, never truth.
func proveLog(x, guess *big.Rat, bits uint) Interval {
	for radius := new(big.Rat).SetFrac(one, new(big.Int).Lsh(one, bits+1)); ; radius.Add(radius, radius) {
		lo, hi := Sub(guess, radius), Add(guess, radius)
		if exp(lo, bits+8).Hi.Cmp(x) <= 0 && x.Cmp(exp(hi, bits+8).Lo) <= 0 {
			return Interval{lo, hi}
		}
	}
}

var bigfloatDoor sync.Mutex

// guessLog is the one call into bigfloat, which states no error bounds, panics
// on x < 0 and keeps an unguarded cache of π.
func guessLog(x *big.Rat, precision uint) *big.Rat {
	bigfloatDoor.Lock()
	defer bigfloatDoor.Unlock()
	guess, _ := bigfloat.Log(new(big.Float).SetPrec(precision).SetRat(x)).Rat(nil)
	return guess
}

// Root returns an interval that is proven to hold the k-th root of x ≥ 0, of
// relative width about 2^−bits. Where the root is rational, Lo equals Hi.
func Root(x *big.Rat, k int, bits uint) (Interval, error) {
	if x.Sign() < 0 || k < 1 {
		return Interval{}, errors.New("a root needs a number of at least 0 and a degree of at least 1")
	}
	if root, ok := exactRoot(x, k); ok {
		return Interval{root, new(big.Rat).Set(root)}, nil
	}
	logarithm, err := Log(x, bits+2)
	if err != nil {
		return Interval{}, err
	}
	return Interval{exp(Quo(logarithm.Lo, Int(k)), bits+2).Lo, exp(Quo(logarithm.Hi, Int(k)), bits+2).Hi}, nil
}

// exactRoot returns the k-th root of x ≥ 0 if it is rational.
func exactRoot(x *big.Rat, k int) (*big.Rat, bool) {
	num, numExact := integerRoot(x.Num(), k)
	den, denExact := integerRoot(x.Denom(), k)
	if !numExact || !denExact {
		return nil, false
	}
	return new(big.Rat).SetFrac(num, den), true
}

// integerRoot returns the k-th root of a ≥ 0 if it is whole, by Newton's method from above.
func integerRoot(a *big.Int, k int) (*big.Int, bool) {
	if a.Cmp(one) <= 0 || k == 1 {
		return a, true
	}
	if k >= a.BitLen() {
		return nil, false
	}
	degree, lower := big.NewInt(int64(k)), big.NewInt(int64(k-1))
	root := new(big.Int).Lsh(one, uint((a.BitLen()+k-1)/k))
	for {
		next := new(big.Int).Exp(root, lower, nil)
		next.Quo(a, next).Add(next, new(big.Int).Mul(lower, root)).Quo(next, degree)
		if next.Cmp(root) >= 0 {
			return root, next.Exp(root, degree, nil).Cmp(a) == 0
		}
		root = next
	}
}

// reciprocal returns 1/a, for an interval without 0.
func (a Interval) reciprocal() Interval {
	return Interval{new(big.Rat).Inv(a.Hi), new(big.Rat).Inv(a.Lo)}
}

func (a Interval) times(b Interval) Interval {
	corners := []*big.Rat{Mul(a.Lo, b.Lo), Mul(a.Lo, b.Hi), Mul(a.Hi, b.Lo), Mul(a.Hi, b.Hi)}
	return Interval{Min(corners[0], corners...), Max(corners[0], corners...)}
}

// shortened rounds the ends outward to about so many significant bits.
func (a Interval) shortened(bits uint) Interval {
	roundDown := func(x *big.Rat) *big.Rat {
		shift := int(bits) - x.Num().BitLen() + x.Denom().BitLen()
		scale := new(big.Rat).SetInt(new(big.Int).Lsh(one, uint(max(shift, -shift))))
		if shift < 0 {
			scale.Inv(scale)
		}
		return Quo(new(big.Rat).SetInt(Floor(Mul(x, scale))), scale)
	}
	return Interval{roundDown(a.Lo), Neg(roundDown(Neg(a.Hi)))}
}
