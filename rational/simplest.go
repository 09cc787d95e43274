package rational

import "math/big"

// Simplest returns the fraction between lo and hi, both included, with the
// least denominator, and among those the one nearest to 0. The ends may come
// in either order.
func Simplest(lo, hi *big.Rat) *big.Rat {
	switch {
	case lo.Cmp(hi) > 0:
		return Simplest(hi, lo)
	case hi.Sign() < 0:
		return Neg(Simplest(Neg(hi), Neg(lo)))
	case lo.Sign() <= 0:
		return new(big.Rat)
	}
	// Follow the continued fraction that a/b ≤ c/d share, until an integer
	// lies between them. p/q and pBefore/qBefore are the last two convergents.
	a, b := new(big.Int).Set(lo.Num()), new(big.Int).Set(lo.Denom())
	c, d := new(big.Int).Set(hi.Num()), new(big.Int).Set(hi.Denom())
	p, q, pBefore, qBefore := big.NewInt(1), big.NewInt(0), big.NewInt(0), big.NewInt(1)
	for product := new(big.Int); ; {
		term := ceilQuo(a, b)
		last := product.Mul(term, d).Cmp(c) <= 0
		if !last {
			term.Sub(term, one)
		}
		p, pBefore = pBefore.Add(pBefore, product.Mul(term, p)), p
		q, qBefore = qBefore.Add(qBefore, product.Mul(term, q)), q
		if last {
			return new(big.Rat).SetFrac(p, q)
		}
		a.Sub(a, product.Mul(term, b))
		c.Sub(c, product.Mul(term, d))
		a, b, c, d = d, c, b, a
	}
}
