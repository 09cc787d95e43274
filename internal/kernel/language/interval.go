package language

import (
	"math/big"
	"math/bits"

	"github.com/certify-fair/certify/internal/kernel/notion"
)

// A span is all that a node may be in the completions of a partial allocation.
//
//   - A number lies from lo/den to hi/den, where den > 0.
//   - A set has the members of lo and lies within those of hi, as bits. Its den is 1, or says whose bundle it [follows].
//   - A condition has a grade from lo to hi, and is true where that is not negative.
//   - A tuple or a sequence is hi spans of the machine's heap, from lo on.
type span struct{ lo, hi, den int64 }

var (
	yes     = span{notion.FullGrade, notion.FullGrade, 1}
	no      = span{-notion.FullGrade - 1, -notion.FullGrade - 1, 1}
	unknown = span{no.lo, yes.hi, 1}
)

func exactly(k int64) span { return span{k, k, 1} }

// maxWord bounds every number of a span, so that the sum of two fits a word.
const maxWord = 1 << 61

// doubt gives the reading up, for an error that may arise, a number that is too long, or too much work.
// What it returns is safe as any sort of span, and nothing that is worked out from it counts.
func (m *machine) doubt() span {
	m.inDoubt = true
	return exactly(0)
}

func abs(a int64) int64 { return max(a, -a) }

func (m *machine) product(a, b int64) int64 {
	if high, low := bits.Mul64(uint64(abs(a)), uint64(abs(b))); high != 0 || low >= maxWord {
		m.doubt()
		return 1
	}
	return a * b
}

func (m *machine) fraction(x *big.Rat) span {
	if x == nil || bitsOf(x) > 60 {
		return m.doubt()
	}
	if x.IsInt() {
		return exactly(x.Num().Int64())
	}
	return span{x.Num().Int64(), x.Num().Int64(), x.Denom().Int64()}
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return abs(a)
}

// align brings two numbers to one denominator.
func (m *machine) align(a, b span) (span, span) {
	if a.den == b.den {
		return a, b
	}
	common := gcd(a.den, b.den)
	x, y := b.den/common, a.den/common
	den := m.product(a.den, x)
	return span{m.product(a.lo, x), m.product(a.hi, x), den}, span{m.product(b.lo, y), m.product(b.hi, y), den}
}

func (m *machine) add(a, b span) span {
	a, b = m.align(a, b)
	sum := span{a.lo + b.lo, a.hi + b.hi, a.den}
	if max(-sum.lo, sum.hi) >= maxWord {
		return m.doubt()
	}
	return sum
}

func (m *machine) multiply(a, b span) span {
	if a.lo == a.den && a.hi == a.den {
		return b
	}
	p, q, r, s := m.product(a.lo, b.lo), m.product(a.lo, b.hi), m.product(a.hi, b.lo), m.product(a.hi, b.hi)
	product := span{min(p, q, r, s), max(p, q, r, s), m.product(a.den, b.den)}
	if product.den > 1<<16 {
		common := gcd(gcd(product.lo, product.hi), product.den)
		return span{product.lo / common, product.hi / common, product.den / common}
	}
	return product
}

func (m *machine) inverse(a span) span {
	switch {
	case a.lo <= 0 && a.hi >= 0:
		return m.doubt()
	case a.lo != a.hi:
		return span{m.product(a.den, a.lo), m.product(a.den, a.hi), m.product(a.lo, a.hi)}
	case a.lo < 0:
		return span{-a.den, -a.den, -a.lo}
	}
	return span{a.den, a.den, a.lo}
}

func floorQuotient(a, b int64) int64 {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}

func floor(a span) span { return span{floorQuotient(a.lo, a.den), floorQuotient(a.hi, a.den), 1} }

func (m *machine) remainder(a, b span) span {
	multiple := m.multiply(b, floor(m.multiply(a, m.inverse(b))))
	return m.add(a, span{-multiple.hi, -multiple.lo, multiple.den})
}

func (m *machine) power(base, exponent span) span {
	times, result := m.whole(exponent), exactly(1)
	if times < 0 {
		base = m.inverse(base)
	}
	if abs(times) > 64 {
		return m.doubt()
	}
	for range abs(times) {
		result = m.multiply(result, base)
	}
	return result
}

// whole returns the one whole number that a span holds.
func (m *machine) whole(a span) int64 {
	if a.lo == a.hi && a.den == 1 {
		return a.lo
	}
	if a.lo != a.hi || a.lo%a.den != 0 {
		return m.doubt().lo
	}
	return a.lo / a.den
}

// atLeast compares two numbers.
func (m *machine) atLeast(a, b span, graded bool) span {
	a, b = m.align(a, b)
	if m.query.Failure != nil && a.hi < b.lo {
		m.noteFalse(a, b)
	}
	return span{grade(a.lo, b.hi, graded), grade(a.hi, b.lo, graded), 1}
}

// grade is about (has − owed)/(|has| + |owed|) of the full grade, and is negative exactly when has < owed.
func grade(has, owed int64, graded bool) int64 {
	switch size := abs(has) + abs(owed); {
	case graded && size > 0 && size < 1<<40:
		return floorQuotient((has-owed)*notion.FullGrade, size)
	case has >= owed:
		return yes.lo
	}
	return no.lo
}

func negation(a span) span { return span{-a.hi - 1, -a.lo - 1, 1} }

// either returns a span that holds two others of some sort.
func (m *machine) either(s sort, a, b span) span {
	switch s {
	case set:
		return span{a.lo & b.lo, a.hi | b.hi, 1}
	case tuple, sequence:
		return m.doubt()
	}
	a, b = m.align(a, b)
	return span{min(a.lo, b.lo), max(a.hi, b.hi), a.den}
}
