package numbers

import "github.com/certify-fair/certify/rational"

// Meets reports whether Gets ≥ ratio·Against, and whether that could be told. If
// strict, equality is enough only where Against is 0, so that a better ratio is met too.
func (d Demand) Meets(ratio rational.Real, strict bool) (holds, decided bool) {
	if d.Gets == nil {
		return d.Holds, true
	}
	if d.Against.Sign() == 0 {
		return d.Gets.Sign() >= 0, true
	}
	order, decided := ratio.Cmp(rational.Quo(d.Gets, d.Against))
	if order == 0 {
		return !strict, decided
	}
	return order != d.Against.Sign(), decided
}
