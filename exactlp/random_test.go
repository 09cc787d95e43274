package exactlp

import (
	"math/big"
	"math/rand/v2"

	"github.com/certify-fair/certify/internal/solve/arith"
)

// shape describes a family of random problems.
type shape struct {
	rows, columns int  // at most
	largest       int  // absolute numerator
	denominators  int  // greatest denominator
	density       int  // percent
	planted       bool // feasible by construction, with many tight rows
	boxed         bool // every column has both bounds
	spread        int  // rows and columns are scaled by up to 2^±spread
	noise         int  // if positive, numbers are moved by about 2^−noise
}

func (s shape) number(r *rand.Rand) *big.Rat {
	return s.disturb(r, big.NewRat(int64(r.IntN(2*s.largest+1)-s.largest), int64(1+r.IntN(max(1, s.denominators)))))
}

func (s shape) disturb(r *rand.Rand, v *big.Rat) *big.Rat {
	if s.noise == 0 || r.IntN(3) > 0 {
		return v
	}
	return subMul(v, big.NewRat(int64(r.IntN(7)-3), 1), arith.PowerOfTwo(-s.noise))
}

// around returns bounds of a random kind that hold v, often tightly.
func (s shape) around(r *rand.Rand, v *big.Rat, closed bool) Bounds {
	lower := new(big.Rat).Sub(v, big.NewRat(int64(r.IntN(2)*r.IntN(4)), 1))
	upper := new(big.Rat).Add(v, big.NewRat(int64(r.IntN(2)*r.IntN(4)), 1))
	switch kind := r.IntN(10); {
	case closed || kind < 3:
		return Between(lower, upper)
	case kind < 7:
		return AtLeast(lower)
	case kind < 9:
		return AtMost(upper)
	}
	return Bounds{}
}

func (s shape) draw(r *rand.Rand) *Problem {
	p := &Problem{Maximize: r.IntN(2) == 0, Offset: s.number(r)}
	activity := filled(r.IntN(s.rows+1), zero)
	for range r.IntN(s.columns + 1) {
		x := new(big.Rat)
		if r.IntN(2) == 0 {
			x = s.number(r)
		}
		var entries []Entry
		for _, i := range r.Perm(len(activity)) {
			if r.IntN(100) < s.density {
				e := Entry{i, s.number(r)}
				entries = append(entries, e)
				activity[i] = new(big.Rat).Add(activity[i], product(e.Value, x))
			}
		}
		p.AddColumn(s.number(r), s.around(r, x, s.boxed), entries...)
	}
	for _, v := range activity {
		if !s.planted {
			v = s.number(r)
		}
		p.AddRow(s.around(r, s.disturb(r, v), false))
	}
	if s.spread > 0 {
		s.rescale(r, p)
	}
	return p
}

func (s shape) rescale(r *rand.Rand, p *Problem) {
	factor := func() *big.Rat {
		return product(big.NewRat(int64(1+r.IntN(9)), 7), arith.PowerOfTwo(r.IntN(2*s.spread)-s.spread))
	}
	scaled := func(b Bounds, f *big.Rat) Bounds {
		if b.Lower != nil {
			b.Lower = product(b.Lower, f)
		}
		if b.Upper != nil {
			b.Upper = product(b.Upper, f)
		}
		return b
	}
	byRow := make([]*big.Rat, len(p.Rows))
	for i := range p.Rows {
		byRow[i] = factor()
		p.Rows[i] = scaled(p.Rows[i], byRow[i])
	}
	for j := range p.Columns {
		c, f := &p.Columns[j], factor()
		c.Cost, c.Bounds = product(c.Cost, f), scaled(c.Bounds, new(big.Rat).Inv(f))
		for k, e := range c.Entries {
			c.Entries[k].Value = product(product(e.Value, f), byRow[e.Row])
		}
	}
}

// randomBasis is arbitrary: usually singular, and of the wrong size.
func randomBasis(r *rand.Rand, p *Problem) Basis {
	states := func(n int) []State {
		list := make([]State, n-r.IntN(n+1)/4)
		for i := range list {
			list[i] = State(r.IntN(3))
		}
		return list
	}
	return Basis{Columns: states(len(p.Columns)), Rows: states(len(p.Rows))}
}
