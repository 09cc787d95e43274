package properties

import (
	"math/big"

	"github.com/certify-fair/certify/rational"
)

// A cell is the raw draw behind one value. Every palette reads the same two
// numbers, so shrinking can change the palette and keep the rest of the draws.
type cell struct {
	size  uint64 // from 0 to the span of the values; rapid leans it small
	twist uint64 // from 0 to twists-1
}

const (
	twists = 8
	// defaultSpan is the largest size of a cell when the shape leaves values open.
	defaultSpan = 63
)

// A palette turns a cell into an absolute value.
type palette func(cell) *big.Rat

// span is the largest size of a cell.
func (s Shape) span() uint64 {
	if s.Values.set {
		return uint64(s.Values.hi - s.Values.lo)
	}
	return defaultSpan
}

// palettes lists the ways to fill an instance of the shape, the plainest first.
func (s Shape) palettes() []palette {
	span := s.span()
	above := func(offset func(cell) uint64) palette {
		return func(c cell) *big.Rat {
			return new(big.Rat).SetUint64(uint64(s.Values.lo) + min(offset(c), span))
		}
	}
	nearTop := func(c cell) uint64 { return span - c.size%(span/4+1) }
	plain := above(func(c cell) uint64 { return c.size })
	ties := above(func(c cell) uint64 { return c.size % 4 })
	even := above(func(c cell) uint64 { return (c.size + c.twist*(span/twists+1)) % (span + 1) })
	sparse := above(func(c cell) uint64 { return c.size * (c.twist / (twists / 2)) })
	// A few large values among small ones put items above the proportional share.
	lopsided := above(func(c cell) uint64 {
		if c.twist >= twists-2 {
			return nearTop(c)
		}
		return c.size % (span/8 + 2)
	})
	bounded := []palette{plain, ties, even, lopsided, sparse, above(nearTop)}
	if s.Values.set {
		return bounded
	}
	return append(bounded, plain, lopsided,
		over([twists]int64{1, 2, 3, 5, 7, 11, 13, 17}),
		over([twists]int64{1, 10, 10, 10, 100, 3, 1_000_000_007, 1<<61 - 1}),
		multiplesOf(machineLimits[0]), multiplesOf(machineLimits[1]), multiplesOf(machineLimits[2]), multiplesOf(machineLimits[3]),
	)
}

// Past each of these in turn, products overflow an int64, a float64
// loses the last digit, sums overflow an int64, and so do single values.
var machineLimits = [...]*big.Rat{power(2, 31), power(2, 53), power(2, 61), power(10, 20)}

// over makes fractions with the given denominators.
func over(denominators [twists]int64) palette {
	return func(c cell) *big.Rat { return big.NewRat(int64(c.size), denominators[c.twist]) }
}

// multiplesOf makes values that differ by a few units, or by a few times base.
func multiplesOf(base *big.Rat) palette {
	return func(c cell) *big.Rat {
		return rational.Add(rational.Mul(base, big.NewRat(int64(c.twist+1)/2, 1)), big.NewRat(int64(c.size%4), 1))
	}
}

func power(base, exponent int64) *big.Rat {
	return new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(base), big.NewInt(exponent), nil))
}
