// Package grade measures an outcome that has passed a test: how near it came to failing, which steers
// local search, and whether it left items out, which makes many tests easy.
package grade

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// Margin returns (gets − owed)/(|gets| + |owed|), which lies in [−1, 1]. The two must not both be 0.
func Margin(gets, owed *big.Rat) *big.Rat {
	return rational.Quo(rational.Sub(gets, owed), rational.Add(rational.Abs(gets), rational.Abs(owed)))
}

// Claim returns the margin of the tightest case of one claim, which focus picks, or nil. Local search follows
// a single claim, since the least margin of all is stuck at 0 as soon as one of them is tight. A focus of 0 picks none.
func Claim(findings []evidence.Finding, focus uint32) *big.Rat {
	if focus == 0 || len(findings) == 0 {
		return nil
	}
	c := findings[focus%uint32(len(findings))].Evidence.Case
	if c == nil || c.Gets.Rat == nil || c.Owed.Rat == nil || c.Owed.Sign() == 0 {
		return nil
	}
	return Margin(c.Gets.Rat, c.Owed.Rat)
}

// LeavesOut reports whether a valid outcome fails the claim "complete". For a fractional allocation, which takes
// no such claim, it reports whether more is left over than rounded chances explain, and under limits it is false.
func LeavesOut(in *fair.Instance, outcome fair.Outcome) bool {
	limited := in.Has(fair.FeatureLimits)
	if x, ok := outcome.(fair.Fractional); ok {
		return !limited && rational.Sum(slices.Concat(x...)).Cmp(big.NewRat(999*int64(in.M()), 1000)) < 0
	}
	return slices.ContainsFunc(outcome.Support(), func(entry fair.Entry) bool {
		if limited {
			return !in.Bounds().Complete(entry.Allocation)
		}
		return len(slices.Concat(entry.Allocation...)) < in.M()
	})
}
