// Package fraction does rational arithmetic without reducing, because for long numbers one
// greatest common divisor costs more than a whole dot product.
package fraction

import (
	"context"
	"math/big"
)

var one = big.NewInt(1)

// Denominator is x.Denom() without its allocation for integers. The result is read-only.
func Denominator(x *big.Rat) *big.Int {
	if x.IsInt() {
		return one
	}
	return x.Denom()
}

// Include raises multiple to the least common multiple of itself and d.
func Include(multiple, d, scratch *big.Int) {
	if d == one || d.Cmp(multiple) == 0 || scratch.Rem(multiple, d).Sign() == 0 {
		return
	}
	scratch.GCD(nil, nil, d, scratch)
	multiple.Mul(multiple, scratch.Quo(d, scratch))
}

// Vector is the numbers Num[k]/Den, with Den > 0. Its integers are read-only and may be shared.
type Vector struct {
	Num []*big.Int
	Den *big.Int
}

// Common puts values over their least common denominator.
func Common(values []*big.Rat) Vector {
	v := Vector{Num: make([]*big.Int, len(values)), Den: big.NewInt(1)}
	var scratch big.Int
	for _, x := range values {
		Include(v.Den, Denominator(x), &scratch)
	}
	for k, x := range values {
		if v.Num[k] = x.Num(); x.Sign() != 0 && Denominator(x).Cmp(v.Den) != 0 {
			v.Num[k] = new(big.Int).Mul(x.Num(), scratch.Quo(v.Den, Denominator(x)))
		}
	}
	return v
}

// Sum is a running total, kept over the least common denominator of its terms.
// The zero value is 0.
type Sum struct {
	num, den big.Int // den is 0 until a term is not an integer
}

// Scratch is working space for sums. The zero value is ready.
type Scratch struct{ a, b, c big.Int }

// Reset sets s to 0.
func (s *Sum) Reset() {
	s.num.SetInt64(0)
	s.den.SetInt64(0)
}

// Sign returns the sign of s.
func (s *Sum) Sign() int { return s.num.Sign() }

// Negate sets s to −s.
func (s *Sum) Negate() { s.num.Neg(&s.num) }

// Parts returns a numerator and a positive denominator of s, both read-only.
func (s *Sum) Parts() (num, den *big.Int) {
	if s.den.Sign() == 0 {
		return &s.num, one
	}
	return &s.num, &s.den
}

// Over returns s/den.
func (s *Sum) Over(den *big.Int) *big.Rat {
	num, own := s.Parts()
	return new(big.Rat).SetFrac(num, new(big.Int).Mul(own, den))
}

// Add adds a·n to s.
func (s *Sum) Add(a *big.Rat, n *big.Int, w *Scratch) {
	switch words := a.Num().Bits(); {
	case len(words) == 0 || n.Sign() == 0:
	case s.den.Sign() != 0 || !a.IsInt():
		s.add(a.Num(), Denominator(a), n, w)
	case len(words) == 1 && words[0] == 1 && a.Sign() > 0:
		s.num.Add(&s.num, n)
	default:
		s.num.Add(&s.num, w.a.Mul(a.Num(), n))
	}
}

// AddSum adds a·t to s.
func (s *Sum) AddSum(a *big.Rat, t *Sum, w *Scratch) {
	if num, den := t.Parts(); a.Sign() != 0 {
		s.add(a.Num(), w.c.Mul(den, Denominator(a)), num, w)
	}
}

// add adds above/below·n to s.
func (s *Sum) add(above, below, n *big.Int, w *Scratch) {
	switch _, den := s.Parts(); {
	case den == below || den.Cmp(below) == 0:
	case s.Sign() == 0:
		s.den.Set(below)
	default:
		if w.a.QuoRem(den, below, &w.b); w.b.Sign() != 0 {
			w.b.GCD(nil, nil, below, &w.b)
			w.a.Quo(den, &w.b)
			w.b.Quo(below, &w.b)
			s.num.Mul(&s.num, &w.b)
			s.den.Mul(den, &w.b)
		}
		above = w.a.Mul(&w.a, above)
	}
	s.num.Add(&s.num, w.b.Mul(above, n))
}

// Compare returns the sign of s − a·n, for n > 0.
func (s *Sum) Compare(a *big.Rat, n *big.Int, w *Scratch) int {
	if a.Sign() == 0 {
		return s.Sign()
	}
	num, den := s.Parts()
	w.b.Mul(w.a.Mul(a.Num(), den), n)
	return w.a.Mul(num, Denominator(a)).Cmp(&w.b)
}

const (
	// longBits is the length from which a greatest common divisor costs several products.
	longBits = 1500

	// batchSize is how many long numerators share one greatest common divisor.
	batchSize = 24
)

// Rats reduces the numbers to lowest terms. Its only error is that of the context.
func (v Vector) Rats(ctx context.Context) ([]*big.Rat, error) {
	values, slab := make([]*big.Rat, len(v.Num)), NewSlab(min(len(v.Num), 64))
	var pending []int
	for k, num := range v.Num {
		switch {
		case num.Sign() == 0:
			values[k] = slab.Zero()
		case num.BitLen() < 63 && v.Den.BitLen() < 63:
			values[k] = slab.Quotient(num.Int64(), 1, v.Den.Int64(), 1)
		default:
			pending = append(pending, k)
		}
	}
	var divisor, shared, product, quotient big.Int
	reduce := func(k int, within *big.Int) {
		divisor.GCD(nil, nil, v.Num[k], within)
		values[k] = new(big.Rat).SetInt(quotient.Quo(v.Num[k], &divisor))
		values[k].Denom().Quo(v.Den, &divisor)
	}
	for len(pending) > 0 && ctx.Err() == nil {
		reduce(pending[0], v.Den)
		if pending = pending[1:]; v.Den.BitLen() < longBits || 8*divisor.BitLen() > v.Den.BitLen() {
			continue
		}
		// That numerator shared little with Den, so its neighbours probably do too. Whatever any
		// of them shares divides gcd(Den, their product).
		batch := pending[:min(batchSize, len(pending))]
		pending = pending[len(batch):]
		shared.SetInt64(1)
		for _, k := range batch {
			if ctx.Err() == nil {
				quotient.QuoRem(product.Mul(&shared, v.Num[k]), v.Den, &shared)
			}
		}
		shared.GCD(nil, nil, &shared, v.Den)
		for _, k := range batch {
			if ctx.Err() == nil {
				reduce(k, &shared)
			}
		}
	}
	return values, ctx.Err()
}
