package lifting

import (
	"context"
	"math/big"
)

// evidence is how many bits shorter than the modulus a fraction must be to be believed.
const evidence = 34

// smallFraction returns num/den ≡ value (mod modulus), with den > 0, whose two terms together are
// far shorter than the modulus, or nils. Such a fraction shows as a huge quotient in the
// Euclidean algorithm, which is run here with Lehmer's single-word steps.
func smallFraction(ctx context.Context, value, modulus *big.Int) (num, den *big.Int) {
	r0, r1 := new(big.Int).Set(modulus), new(big.Int).Mod(value, modulus)
	t0, t1 := new(big.Int), big.NewInt(1) // r ≡ t·value
	var q, u, v, w big.Int
	for ctx.Err() == nil {
		if r0.BitLen()-r1.BitLen() > evidence {
			if t1.Sign() < 0 {
				return r1.Neg(r1), t1.Neg(t1)
			}
			return r1, t1
		}
		if r1.Sign() == 0 {
			break
		}
		shift := uint(max(0, r0.BitLen()-62))
		a, b, c, d := leadingSteps(u.Rsh(r0, shift).Int64(), v.Rsh(r1, shift).Int64())
		if b == 0 {
			q.QuoRem(r0, r1, &u)
			r0, r1 = r1, r0.Set(&u)
			t0, t1 = t1, t0.Sub(t0, u.Mul(&q, t1))
			continue
		}
		for _, pair := range [...][2]*big.Int{{r0, r1}, {t0, t1}} {
			x, y := pair[0], pair[1]
			u.Mul(x, q.SetInt64(a))
			v.Mul(y, q.SetInt64(b))
			w.Mul(x, q.SetInt64(c))
			x.Add(&u, &v)
			y.Add(&w, v.Mul(y, q.SetInt64(d)))
		}
	}
	return nil, nil
}

// leadingSteps returns the product of the Euclidean steps that the leading bits x ≥ y of two
// numbers determine (Knuth's Algorithm 4.5.2 L).
func leadingSteps(x, y int64) (a, b, c, d int64) {
	a, d = 1, 1
	for y+c > 0 && y+d > 0 {
		q := (x + a) / (y + c)
		if q != (x+b)/(y+d) || q >= 1<<31 {
			break
		}
		a, b, c, d, x, y = c, d, a-q*c, b-q*d, y, x-q*y
	}
	return a, b, c, d
}

// radix turns digits into numbers.
type radix struct {
	base           *big.Int
	powers         map[int]*big.Int
	digit, product big.Int
}

func (r *radix) power(exponent int) *big.Int {
	if r.powers == nil {
		r.powers = map[int]*big.Int{}
	}
	if r.powers[exponent] == nil {
		r.powers[exponent] = new(big.Int).Exp(r.base, big.NewInt(int64(exponent)), nil)
	}
	return r.powers[exponent]
}

// assemble sets value to the number with the digits, least first: by Horner's rule if they are
// few, and otherwise by halves.
func (r *radix) assemble(value *big.Int, digits []uint64) {
	if half := len(digits) / 2; half > 32 {
		var upper big.Int
		r.assemble(&upper, digits[half:])
		r.assemble(value, digits[:half])
		value.Add(value, r.product.Mul(&upper, r.power(half)))
		return
	}
	value.SetUint64(0)
	for k := len(digits) - 1; k >= 0; k-- {
		value.Add(r.product.Mul(value, r.base), r.digit.SetUint64(digits[k]))
	}
}
