package numbers

import (
	"math/big"

	"github.com/certify-fair/certify/rational"
)

// MayMeetBetter reports whether a demand could be met at a ratio better than this
// one: greater for direction +1, and less for −1. That is only ruled out where Against
// is 0, or has the direction's sign, so that a better ratio asks more.
func (d Demand) MayMeetBetter(ratio *big.Rat, direction int) bool {
	switch {
	case d.Gets == nil || d.Against.Sign() == -direction:
		return true
	case d.Against.Sign() == 0:
		return d.Gets.Sign() >= 0
	}
	return rational.Cmp(d.Gets, rational.Mul(ratio, d.Against)) > 0
}

// Meets reports whether a demand is met at the claim's ratio.
func (r *Reading) Meets(d Demand) (bool, error) {
	if d.Gets == nil {
		return d.Holds, nil
	}
	return r.meets(d.Gets, d.Against)
}
