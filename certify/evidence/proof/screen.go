package proof

import (
	"context"
	"fmt"
	"io"
	"math"
	"math/big"
)

// Screen reads as much of a proof as can be read without its formula, which is up to the
// first propagation, and reports whether there is one. A proof that has none refutes no cube.
// After an error, [Check] would end in one too, whatever the formula.
func Screen(ctx context.Context, proof io.Reader) (mayRefute bool, err error) {
	var r reader
	if err := r.open(proof); err != nil {
		return false, err
	}
	var multiplier big.Int
	for nodes := 1; nodes > 0 && r.err == nil; r.fail(ctx.Err()) {
		switch sort := r.below(128, "the sort of step"); sort {
		case StepPropagate:
			return true, nil
		case StepFarkas:
			literals := r.below(math.MaxInt32, "the length")
			for k := 0; k < literals && r.err == nil; k++ {
				r.below(math.MaxInt32, "the literal")
			}
			for k := 0; k < literals && r.err == nil; k++ {
				r.multiplier(&multiplier)
			}
		case StepDelete:
			r.offset()
		case StepSplit:
			r.below(math.MaxInt32, "the literal")
			nodes++
		case StepOpen:
			nodes--
		default:
			r.fail(fmt.Errorf("%q is no sort of step", rune(sort)))
		}
	}
	return false, r.err
}
