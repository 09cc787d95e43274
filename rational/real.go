package rational

import (
	"errors"
	"math/big"
	"sync"
)

// A Real is a number that may be irrational, such as e^(−1−1/e). It is either
// an exact rational or a way to enclose the number ever more tightly. Reals are
// immutable and safe for concurrent use. The zero Real is 0.
type Real struct {
	exact   *big.Rat
	enclose func(bits uint) Interval
}

const (
	firstBits = 64
	lastBits  = 4096 // comparisons give up beyond this precision
	// maxLogPower keeps every power between about 10^−1000 and 10^1000.
	maxLogPower = 2303
	// A power that would be longer than maxExactBits is enclosed instead.
	maxExactBits = 1 << 14
)

// NewReal returns x as a Real.
func NewReal(x *big.Rat) Real { return Real{exact: new(big.Rat).Set(x)} }

// E returns the base of natural logarithms.
func E() Real { return enclosed(func(bits uint) Interval { return exp(Int(1), bits) }) }

// enclosed returns the Real with these enclosures, computing each once.
func enclosed(compute func(bits uint) Interval) Real {
	var mutex sync.Mutex
	known := map[uint]Interval{}
	return Real{enclose: func(bits uint) Interval {
		mutex.Lock()
		defer mutex.Unlock()
		if _, ok := known[bits]; !ok {
			known[bits] = compute(bits).shortened(bits + 16)
		}
		return known[bits]
	}}
}

// Rat returns x if it is known to be rational, and otherwise nil and false.
func (x Real) Rat() (*big.Rat, bool) {
	if x.enclose != nil {
		return nil, false
	}
	if x.exact == nil {
		return new(big.Rat), true
	}
	return new(big.Rat).Set(x.exact), true
}

// Enclose returns an interval that is proven to hold x. It shrinks to x as bits grows.
func (x Real) Enclose(bits uint) Interval {
	if r, ok := x.Rat(); ok {
		return Interval{r, new(big.Rat).Set(r)}
	}
	a := x.enclose(bits)
	return Interval{new(big.Rat).Set(a.Lo), new(big.Rat).Set(a.Hi)}
}

// Refine calls settled on ever tighter enclosures of x until it returns true,
// and reports whether it did. It gives up beyond 4,096 bits.
func (x Real) Refine(settled func(Interval) bool) bool {
	if x.enclose == nil {
		return settled(x.Enclose(0))
	}
	for bits := uint(firstBits); bits <= lastBits; bits *= 4 {
		if settled(x.Enclose(bits)) {
			return true
		}
	}
	return false
}

// Cmp returns the sign of x − y. It is not decided where enclosures cannot
// tell the two apart, as with sqrt(2)·sqrt(2) and 2.
func (x Real) Cmp(y *big.Rat) (sign int, decided bool) {
	if x.exact != nil {
		return Cmp(x.exact, y), true
	}
	decided = x.Refine(func(a Interval) bool {
		sign = Cmp(a.Lo, y)
		return sign == Cmp(a.Hi, y)
	})
	if !decided {
		return 0, false
	}
	return sign, true
}

// Add returns x + y.
func (x Real) Add(y Real) Real {
	return combine(x, y, func(a, b Interval) Interval { return Interval{Add(a.Lo, b.Lo), Add(a.Hi, b.Hi)} })
}

// Sub returns x − y.
func (x Real) Sub(y Real) Real { return x.Add(y.Mul(NewReal(Int(-1)))) }

// Mul returns x·y.
func (x Real) Mul(y Real) Real {
	if x.isZero() || y.isZero() {
		return Real{}
	}
	return combine(x, y, Interval.times)
}

// Quo returns x/y. It fails unless y is proven not to be 0.
func (x Real) Quo(y Real) (Real, error) {
	y, ok := y.confined(func(a Interval) bool { return a.Lo.Sign() > 0 || a.Hi.Sign() < 0 })
	if !ok {
		return Real{}, errors.New("it divides by zero")
	}
	return combine(x, y, func(a, b Interval) Interval { return a.times(b.reciprocal()) }), nil
}

// Pow returns x^y. It fails where that is not a real number, or is not 0 and
// lies outside about 10^±1000 in absolute value. 0^0 is 1.
func (x Real) Pow(y Real) (Real, error) {
	exponent, rationalExponent := y.Rat()
	if y.isZero() {
		return NewReal(Int(1)), nil
	}
	if sign, _ := y.Cmp(new(big.Rat)); x.isZero() && sign > 0 {
		return Real{}, nil
	}
	if sign, _ := x.Cmp(new(big.Rat)); sign < 0 && rationalExponent && exponent.IsInt() {
		power, err := Real{}.Sub(x).Pow(y)
		if exponent.Num().Bit(0) == 1 {
			power = Real{}.Sub(power)
		}
		return power, err
	}
	x, ok := x.confined(func(a Interval) bool { return a.Lo.Sign() > 0 })
	if !ok {
		return Real{}, errors.New("it takes a root or a power of a number that is not positive")
	}
	errSize := errors.New("it has a power past the limit of 10^±1000")
	if base, ok := x.Rat(); ok && rationalExponent {
		if power, ok := exactPower(base, exponent); ok {
			if k := decimalExponent(power); k > MaxExponent || k < -MaxExponent {
				return Real{}, errSize
			}
			return Real{exact: power}, nil
		}
	}
	logarithm, ok := y.Mul(enclosed(func(bits uint) Interval {
		a := x.Enclose(bits)
		return Interval{log(a.Lo, bits).Lo, log(a.Hi, bits).Hi}
	})).confined(func(a Interval) bool { return Max(Abs(a.Lo), Abs(a.Hi)).Cmp(Int(maxLogPower)) <= 0 })
	if !ok {
		return Real{}, errSize
	}
	return enclosed(func(bits uint) Interval {
		a := logarithm.Enclose(bits)
		return Interval{exp(a.Lo, bits).Lo, exp(a.Hi, bits).Hi}
	}), nil
}

// exactPower returns base^exponent, for base > 0, if it is rational and short.
func exactPower(base, exponent *big.Rat) (*big.Rat, bool) {
	if base.Cmp(Int(1)) == 0 {
		return base, true
	}
	const maxTermBits = 15
	if exponent.Num().BitLen() > maxTermBits || exponent.Denom().BitLen() > maxTermBits {
		return nil, false
	}
	root, ok := exactRoot(base, int(exponent.Denom().Int64()))
	times := new(big.Int).Abs(exponent.Num())
	if !ok || int64(max(root.Num().BitLen(), root.Denom().BitLen()))*times.Int64() > maxExactBits {
		return nil, false
	}
	power := new(big.Rat).SetFrac(new(big.Int).Exp(root.Num(), times, nil), new(big.Int).Exp(root.Denom(), times, nil))
	if exponent.Sign() < 0 {
		power.Inv(power)
	}
	return power, true
}

func (x Real) isZero() bool { return x.enclose == nil && (x.exact == nil || x.exact.Sign() == 0) }

// combine applies an interval operation that maps two points to a point.
func combine(x, y Real, operation func(a, b Interval) Interval) Real {
	compute := func(bits uint) Interval { return operation(x.Enclose(bits), y.Enclose(bits)) }
	if x.enclose == nil && y.enclose == nil {
		return Real{exact: compute(0).Lo}
	}
	return enclosed(compute)
}

// confined finds an enclosure of x that is acceptable, and returns x with all
// its enclosures cut down to that one.
func (x Real) confined(acceptable func(Interval) bool) (Real, bool) {
	var frame Interval
	ok := x.Refine(func(a Interval) bool {
		frame = a
		return acceptable(a)
	})
	if !ok || x.enclose == nil {
		return x, ok
	}
	return Real{enclose: func(bits uint) Interval {
		a := x.enclose(bits)
		return Interval{Max(a.Lo, frame.Lo), Min(a.Hi, frame.Hi)}
	}}, true
}
