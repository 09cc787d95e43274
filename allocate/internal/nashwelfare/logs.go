package nashwelfare

import (
	"math/big"
	"math/bits"

	"github.com/certify-fair/certify/rational"
)

const (
	// point is the number of bits after the point in a fixed-point number.
	point = 40
	// logError is more than the error of a logarithm in fixed point.
	logError = 5
	// ln2 is ⌊2^64·ln 2⌋.
	ln2 = 0xB17217F7D1CF79AB
)

// A logScale is a weight w ≤ 1, held as ⌊w·ln2⌋.
type logScale uint64

func newLogScale(weight *big.Rat) logScale {
	return logScale(rational.Floor(rational.Mul(weight, new(big.Rat).SetUint64(ln2))).Uint64())
}

// log returns w·ln x in fixed point, for x ≥ 1 of under 2^22 bits. It errs below,
// by less than logError.
//
// Squaring a number from 1 to 2 doubles its binary logarithm, whose next bit is then
// whether the square reaches 2. That logarithm is short by under 1 + 2^−20. The weight,
// short by under 2^−63, costs less than 1/2, and the last rounding less than 1.
func (w logScale) log(x *big.Int) int64 {
	length := x.BitLen()
	var mantissa uint64 // in units of 2^−63
	if length <= 64 {
		mantissa = x.Uint64() << (64 - length)
	} else {
		mantissa = new(big.Int).Rsh(x, uint(length-64)).Uint64()
	}
	log2 := uint64(length - 1)
	for range point {
		high, low := bits.Mul64(mantissa, mantissa)
		log2 *= 2
		if high>>63 == 1 {
			mantissa = high
			log2++
		} else {
			mantissa = high<<1 | low>>63
		}
	}
	product, _ := bits.Mul64(log2, uint64(w))
	return int64(product)
}

// A power is base^exponent, with a positive base.
type power struct{ base, exponent *big.Int }

// compareWithOne returns the sign of the product of the powers less 1.
//
// A short product is multiplied out. Over bases that share no factor, any other is 1 only
// if no power is left. Otherwise its logarithm is not 0, and enough digits show the sign.
func compareWithOne(powers []power) (int, error) {
	if isShort(powers) {
		return multiplyOut(powers), nil
	}
	powers = overCoprimeBases(powers)
	for precision := uint(64); len(powers) > 0; precision *= 2 {
		low, high := new(big.Rat), new(big.Rat)
		for _, p := range powers {
			log, err := rational.Log(new(big.Rat).SetInt(p.base), precision)
			if err != nil {
				return 0, err
			}
			exponent := new(big.Rat).SetInt(p.exponent)
			first, second := rational.Mul(exponent, log.Lo), rational.Mul(exponent, log.Hi)
			low.Add(low, rational.Min(first, second))
			high.Add(high, rational.Max(first, second))
		}
		if low.Sign() == high.Sign() {
			return low.Sign(), nil
		}
	}
	return 0, nil
}

func isShort(powers []power) bool {
	const mostBits = 1 << 16
	left := int64(mostBits)
	for _, p := range powers {
		if p.exponent.CmpAbs(big.NewInt(mostBits)) > 0 {
			return false
		}
		left -= int64(p.base.BitLen()) * max(p.exponent.Int64(), -p.exponent.Int64())
	}
	return left >= 0
}

// multiplyOut compares the product's numerator with its denominator.
func multiplyOut(powers []power) int {
	numerator, denominator := big.NewInt(1), big.NewInt(1)
	for _, p := range powers {
		side := numerator
		if p.exponent.Sign() < 0 {
			side = denominator
		}
		side.Mul(side, new(big.Int).Exp(p.base, new(big.Int).Abs(p.exponent), nil))
	}
	return numerator.Cmp(denominator)
}

// overCoprimeBases returns the same product, with no base of 1 and no exponent of 0. It changes its argument.
func overCoprimeBases(pending []power) (done []power) {
	one := big.NewInt(1)
	for len(pending) > 0 {
		p := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if p.base.Cmp(one) == 0 || p.exponent.Sign() == 0 {
			continue
		}
		done = append(done, p)
		for k, q := range done[:len(done)-1] {
			common := new(big.Int).GCD(nil, nil, p.base, q.base)
			if common.Cmp(one) == 0 {
				continue
			}
			done = append(done[:k], done[k+1:len(done)-1]...)
			pending = append(pending,
				power{new(big.Int).Quo(p.base, common), p.exponent},
				power{new(big.Int).Quo(q.base, common), q.exponent},
				power{common, new(big.Int).Add(p.exponent, q.exponent)})
			break
		}
	}
	return done
}
