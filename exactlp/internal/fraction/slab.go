package fraction

import (
	"math/big"
	"math/bits"
)

// GCD returns the greatest common divisor, by Stein's method.
func GCD(a, b uint64) uint64 {
	if a == 0 || b == 0 {
		return a | b
	}
	if a == 1 || b == 1 {
		return 1
	}
	twos := bits.TrailingZeros64(a | b)
	for a >>= bits.TrailingZeros64(a); b != 0; {
		b >>= bits.TrailingZeros64(b)
		a, b = min(a, b), max(a, b)-min(a, b)
	}
	return a << twos
}

// Slab makes small rationals from one allocation, where big.NewRat needs several for each.
type Slab struct {
	cells []cell
	zero  *big.Rat
	batch int
}

type cell struct {
	rat   big.Rat
	words [2]big.Word
}

// NewSlab returns a slab that allocates room for the given number of rationals at a time.
func NewSlab(batch int) Slab { return Slab{batch: max(1, batch)} }

func (s *Slab) next() *cell {
	if len(s.cells) == 0 {
		s.cells = make([]cell, s.batch)
	}
	c := &s.cells[0]
	s.cells = s.cells[1:]
	return c
}

// Zero returns the slab's one zero.
func (s *Slab) Zero() *big.Rat {
	if s.zero == nil {
		s.zero = &s.next().rat
	}
	return s.zero
}

// initialised has a denominator, so Denom of a copy of it returns a reference into that copy.
var initialised = *big.NewRat(1, 2)

// Quotient returns (a·b)/(c·d), for c, d ≠ 0.
func (s *Slab) Quotient(a, b, c, d int64) *big.Rat {
	if a == 0 || b == 0 {
		return s.Zero()
	}
	numHigh, num := bits.Mul64(uint64(max(a, -a)), uint64(max(b, -b)))
	denHigh, den := bits.Mul64(uint64(max(c, -c)), uint64(max(d, -d)))
	if numHigh != 0 || denHigh != 0 || bits.UintSize < 64 {
		x := big.NewRat(a, c)
		return x.Mul(x, big.NewRat(b, d))
	}
	if divisor := GCD(num, den); divisor > 1 {
		num, den = num/divisor, den/divisor
	}
	x := s.next()
	x.rat, x.words = initialised, [2]big.Word{big.Word(num), big.Word(den)}
	x.rat.Num().SetBits(x.words[:1:1]) // both borrowed slices are replaced, never written to
	x.rat.Denom().SetBits(x.words[1:])
	if a^b^c^d < 0 {
		x.rat.Num().Neg(x.rat.Num())
	}
	return &x.rat
}
