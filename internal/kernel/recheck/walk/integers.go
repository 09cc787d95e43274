package walk

import "math/big"

var zero, bigOne = new(big.Int), big.NewInt(1)

// greaterOf returns b unless a is greater. A may be nil.
func greaterOf(a, b *big.Int) *big.Int {
	if a != nil && a.Cmp(b) > 0 {
		return a
	}
	return b
}

// divideUp sets x to the least whole number that is at least x/d or, if strict, above it, for d > 0.
func divideUp(x, d *big.Int, strict bool) *big.Int {
	if strict {
		x.Add(x, bigOne)
	}
	if d.Cmp(bigOne) == 0 {
		return x
	}
	x.Sub(x, bigOne)
	return x.Add(x.Div(x, d), bigOne)
}
