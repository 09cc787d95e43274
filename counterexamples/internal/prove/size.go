package prove

import (
	"context"
	"errors"
	"math/big"

	"github.com/certify-fair/certify/counterexamples/internal/hunt"
	"github.com/certify-fair/certify/counterexamples/internal/prove/prover"
	"github.com/certify-fair/certify/internal/kernel/formula"
)

// maxProofInReport keeps a report, in which a proof grows by a third, within what can be read back.
const maxProofInReport = 512 << 20

// The reasons, other than the context and the memory, for which a conjecture stays open.
var (
	errProofSize   = errors.New("proof-size")  // the proof is too long for the report
	errUncertified = errors.New("uncertified") // the certifier did not settle an instance in the work allowed
	errEffort      = errors.New("effort")
	errNoBestRatio = errors.New("no-best-ratio")
)

// stopReason returns what the report says of an error that leaves the conjecture open, or "" for any other.
func stopReason(ctx context.Context, err error) string {
	switch {
	case err == nil:
		return ""
	case errors.Is(err, formula.ErrMemory) || errors.Is(err, prover.ErrMemory):
		return "memory"
	case errors.Is(err, errEffort) || errors.Is(err, errProofSize) || errors.Is(err, errUncertified) || errors.Is(err, errNoBestRatio):
		return err.Error()
	case !errors.Is(err, ctx.Err()):
		return ""
	case errors.Is(err, context.DeadlineExceeded):
		return "time-limit"
	}
	return "interrupt"
}

// settle takes the sizes in turn, up to the first that is refuted or stays open.
// The ratio is only for the progress. The caller releases the theorems, whatever the error.
func (p *proving) settle(ctx context.Context, sizes []formula.Conjecture, ratio *big.Rat) (theorems []theorem, found *hunt.Counterexample, err error) {
	var length int64
	for _, size := range sizes {
		d := &derivation{proving: p, size: size, ratio: ratio}
		err := d.deriveSize(ctx)
		t := theorem{size, d.parts}
		if length += t.length(); err == nil && p.Proof == nil && (length > maxProofInReport || p.Memory > 0 && length > p.Memory/4) {
			err = errProofSize
		}
		if err == nil {
			err = t.follows(ctx)
		}
		if err == nil {
			theorems = append(theorems, t)
			continue
		}
		release(t.parts)
		if r, isFalse := errors.AsType[*refutation](err); isFalse {
			return theorems, r.Counterexample, nil
		}
		return theorems, nil, err
	}
	return theorems, nil, nil
}

// tell reports the progress on a part.
func (d *derivation) tell(name formula.Part, stage string, search prover.Progress) {
	if d.Progress == nil {
		return
	}
	progress := Progress{d.size.Agents, d.size.Items, d.ratio, stage, search.Conflicts, search.Settled, ""}
	if name.Map != nil || name.Shows != "" || name.Items != d.size.Items {
		progress.Part = name.String()
	}
	d.Progress(progress)
}
