package rational

import "math/big"

// Sum returns the sum of the values. It reduces the fraction once, at the end.
func Sum(values []*big.Rat) *big.Rat {
	var total accumulator
	for _, x := range values {
		total.add(x.Num(), denominator(x))
	}
	return total.value()
}

// Dot returns Σ xs[i]·ys[i]. The slices must have the same length.
func Dot(xs, ys []*big.Rat) *big.Rat {
	var total accumulator
	var num, den big.Int
	for i, x := range xs {
		if y := ys[i]; x.Sign() != 0 && y.Sign() != 0 {
			total.add(num.Mul(x.Num(), y.Num()), den.Mul(denominator(x), denominator(y)))
		}
	}
	return total.value()
}

// Integers returns whole numbers with no common factor, and the unit > 0 for
// which row[j] = ints[j]·unit. The unit of an all-zero row is 1.
func Integers(row []*big.Rat) (ints []*big.Int, unit *big.Rat) {
	var common accumulator
	common.den.SetInt64(1)
	divisor := new(big.Int)
	for _, x := range row {
		if !x.IsInt() {
			common.admit(x.Denom())
		}
		if divisor.Cmp(one) != 0 {
			divisor.GCD(nil, nil, divisor, x.Num())
		}
	}
	if divisor.Sign() == 0 {
		divisor.SetInt64(1)
	}
	// One slab of headers and one of first words serve the whole row.
	ints = make([]*big.Int, len(row))
	headers, words := make([]big.Int, len(row)), make([]big.Word, len(row))
	whole, coprime := common.den.Cmp(one) == 0, divisor.Cmp(one) == 0
	for j, x := range row {
		scaled := x.Num()
		if !whole {
			common.admit(denominator(x))
			scaled = common.term.Mul(scaled, &common.factor)
		}
		if !coprime {
			scaled = common.term.Quo(scaled, divisor)
		}
		ints[j] = headers[j].SetBits(words[j : j : j+1]).Set(scaled)
	}
	return ints, new(big.Rat).SetFrac(divisor, &common.den)
}

// An accumulator is a sum num/den over the least common denominator of its
// terms. The zero accumulator is 0.
type accumulator struct{ num, den, factor, remainder, term big.Int }

func (a *accumulator) add(num, den *big.Int) {
	if a.den.Sign() == 0 {
		a.den.Set(den)
	}
	if a.den.Cmp(den) != 0 {
		a.admit(den)
		num = a.term.Mul(num, &a.factor)
	}
	a.num.Add(&a.num, num)
}

// admit makes a.den a multiple of den, and sets a.factor to their quotient.
func (a *accumulator) admit(den *big.Int) {
	if a.factor.QuoRem(&a.den, den, &a.remainder); a.remainder.Sign() == 0 {
		return
	}
	missing := a.term.Quo(den, a.term.GCD(nil, nil, den, &a.remainder))
	a.num.Mul(&a.num, missing)
	a.den.Mul(&a.den, missing)
	a.factor.Quo(&a.den, den)
}

func (a *accumulator) value() *big.Rat {
	if a.den.Cmp(one) <= 0 {
		return new(big.Rat).SetInt(&a.num)
	}
	return new(big.Rat).SetFrac(&a.num, &a.den)
}
