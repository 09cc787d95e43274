package fraction

import (
	"context"
	"math/big"
)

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
