package notion

import (
	"regexp"
	"slices"

	"github.com/certify-fair/certify/rational"
)

// EFxy is envy-freeness after a part of one item is taken from the other, and a part of it is copied for her.
var EFxy = &Definition{
	Name:      "EF(x,y)",
	Pattern:   regexp.MustCompile(`w?ef\s*\(([^,]+),([^,]+)\)$`),
	Formal:    "A_k is empty, or for some j in it (v_i(A_i) + y·v_ij)/w_i ≥ (v_i(A_k) − x·v_ij)/w_k. `EF(1,0)` is EF1",
	Meaning:   "if someone would rather have what another person gets, there is one item such that {1} of it less for the other and {2} of it more for them ends that",
	Sides:     sides("", othersBundle+", after the allowance for one item"),
	Timing:    ExPost,
	Kinds:     goodsOnly,
	Features:  weighted,
	Invariant: subjective,
	Pair:      envyFreeUpToParts,
	Statement: EachOther(envyFreeUpToParts),
}

func envyFreeUpToParts(v View, other int) Formula {
	bundle := v.Bundles[other]
	if len(bundle) == 0 {
		return Constant(true)
	}
	x, y := v.Parameters[0], v.Parameters[1]
	allowance := rational.Add(rational.Mul(x, v.relative(other)), y)
	best := greatestOver(slices.Values(bundle), v.item)
	return v.owes(v.own(), minus(v.envied(other)(bundle), times(allowance, best)))
}
