package lifting

import (
	"math/big"
	"math/bits"
)

// primeBits is the length of every prime. It leaves room in 128 bits for a signed sum of
// mostTerms products.
const (
	primeBits = 54
	mostTerms = 1 << 18
)

// primes are tried in turn: a matrix that is singular modulo both counts as singular.
var primes = [...]*modulus{newModulus(0x3c6ef372fe9400 + 153), newModulus(0x3c6ef372fe9400 + 197)}

// witness is the prime that tests a reconstruction.
var witness = newModulus(0x3c6ef372fe9400 + 237)

// modulus is the field of a prime p. Its elements are in Montgomery's form, a·R with R = 2^64.
type modulus struct {
	p                       uint64
	inverseLow, inverseHigh uint64 // of p, modulo 2^128
	r2                      uint64 // R² modulo p
	big                     *big.Int
}

func newModulus(p uint64) *modulus {
	m := &modulus{p: p, big: new(big.Int).SetUint64(p), r2: bits.Rem64(bits.Rem64(1, 0, p), 0, p)}
	inverse := new(big.Int).ModInverse(m.big, new(big.Int).Lsh(big.NewInt(1), 128))
	m.inverseHigh = new(big.Int).Rsh(inverse, 64).Uint64()
	m.inverseLow = inverse.And(inverse, new(big.Int).SetUint64(1<<64-1)).Uint64()
	return m
}

// reduce returns (high·R + low)/R modulo p, for high < p.
func (m *modulus) reduce(high, low uint64) uint64 {
	correction, _ := bits.Mul64(low*m.inverseLow, m.p)
	return m.sub(high, correction)
}

func (m *modulus) sub(a, b uint64) uint64 {
	d := a - b
	return d + m.p&uint64(int64(d)>>63)
}

// element returns the field element of an integer below p in absolute value.
func (m *modulus) element(a int64) uint64 { return m.Mul(m.sub(uint64(a), 0), m.r2) }

func (m *modulus) Zero() uint64                 { return 0 }
func (m *modulus) IsZero(a uint64) bool         { return a == 0 }
func (m *modulus) Mul(a, b uint64) uint64       { return m.reduce(bits.Mul64(a, b)) }
func (m *modulus) SubMul(a, b, c uint64) uint64 { return m.sub(a, m.reduce(bits.Mul64(b, c))) }

// Inverse is the extended Euclidean algorithm on the integer that a stands for.
func (m *modulus) Inverse(a uint64) uint64 {
	r0, r1, t0, t1 := m.p, m.reduce(0, a), int64(0), int64(1)
	for r1 > 1 {
		q := r0 / r1
		r0, r1, t0, t1 = r1, r0-q*r1, t1, t0-int64(q)*t1
	}
	return m.element(t1)
}

// digits appends the digits of x in base p, least first, each with the sign of x.
func (m *modulus) digits(list []int64, x *big.Int) []int64 {
	if x.BitLen() < primeBits {
		return append(list, x.Int64())
	}
	var digit big.Int
	for rest := new(big.Int).Set(x); rest.Sign() != 0; {
		rest.QuoRem(rest, m.big, &digit)
		list = append(list, digit.Int64())
	}
	return list
}

// wide is a signed 128-bit integer.
type wide struct{ high, low uint64 }

func (w wide) plus(a int64) wide {
	low, carry := bits.Add64(w.low, uint64(a), 0)
	return wide{w.high + uint64(a>>63) + carry, low}
}

// minus returns w − a·x.
func (w wide) minus(a int64, x uint64) wide {
	high, low := bits.Mul64(uint64(a), x)
	high -= x & uint64(a>>63)
	low, borrow := bits.Sub64(w.low, low, 0)
	high, _ = bits.Sub64(w.high, high, borrow)
	return wide{high, low}
}

// residue returns w/R modulo p.
func (m *modulus) residue(w wide) uint64 {
	high := int64(w.high)
	if p := int64(m.p); high >= p || high <= -p {
		high %= p
	}
	return m.reduce(m.sub(uint64(high), 0), w.low)
}

// quotient returns w/p, where p divides w.
func (m *modulus) quotient(w wide) wide {
	high, low := bits.Mul64(w.low, m.inverseLow)
	return wide{high + w.high*m.inverseLow + w.low*m.inverseHigh, low}
}
