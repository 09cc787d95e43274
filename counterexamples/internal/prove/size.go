package prove

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/certify-fair/certify/certify/evidence/proof"
	"github.com/certify-fair/certify/counterexamples/internal/hunt"
	"github.com/certify-fair/certify/counterexamples/internal/prove/prover"
	"github.com/certify-fair/certify/internal/kernel/formula"
)

// A theorem is a size with a proof that the checker has passed.
type theorem struct {
	agents, items int
	proof         *prover.Proof
}

func release(theorems []theorem) {
	for _, t := range theorems {
		_ = t.proof.Close() // a temporary file, of which nothing more is wanted
	}
}

// maxProofInReport keeps a report, in which a proof grows by a third, within what can be read back.
const maxProofInReport = 512 << 20

// The reasons, other than the context and the memory, for which a conjecture stays open.
var (
	errProofSize   = errors.New("proof-size")  // the proof is too long for the report
	errUncertified = errors.New("uncertified") // the certifier did not settle an instance in the work allowed
	errNoBestRatio = errors.New("no-best-ratio")
)

// stopReason returns what the report says of an error that leaves the conjecture open, or "" for any other.
func stopReason(ctx context.Context, err error) string {
	switch {
	case err == nil:
		return ""
	case errors.Is(err, formula.ErrMemory) || errors.Is(err, prover.ErrMemory):
		return "memory"
	case errors.Is(err, errProofSize) || errors.Is(err, errUncertified) || errors.Is(err, errNoBestRatio):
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
		tell := func(stage string, search prover.Progress) {
			if p.Progress != nil {
				p.Progress(Progress{size.Agents, size.Items, ratio, stage, search.Conflicts, search.Settled})
			}
		}
		steps, found, err := p.settleSize(ctx, size, tell)
		if steps == nil {
			return theorems, found, err
		}
		length += steps.Size()
		if p.Proof == nil && (length > maxProofInReport || p.Memory > 0 && length > p.Memory/4) {
			release([]theorem{{proof: steps}})
			return theorems, nil, errProofSize
		}
		theorems = append(theorems, theorem{size.Agents, size.Items, steps})
	}
	return theorems, nil, nil
}

// settleSize returns a checked proof, a certified counterexample or an error.
func (p *proving) settleSize(ctx context.Context, size formula.Conjecture, tell func(string, prover.Progress)) (*prover.Proof, *hunt.Counterexample, error) {
	tell("building", prover.Progress{})
	negation, err := size.Negate(ctx)
	if err != nil {
		return nil, nil, err
	}
	opts := prover.Options{
		Workers: p.Workers, Shard: p.Shard, Shards: p.Shards, Memory: p.Memory,
		Progress: func(search prover.Progress) { tell("searching", search) },
	}
	if p.nearSize == [2]int{size.Agents, size.Items} && len(p.near) == negation.Unknowns {
		opts.Near = p.near
	}
	tell("searching", prover.Progress{})
	result, err := prover.Solve(ctx, negation.Formula, opts)
	switch {
	case err != nil:
		return nil, nil, err
	case result.Status == prover.OutOfEffort:
		return nil, nil, cmp.Or(ctx.Err(), errors.New("internal error: the search stopped for no reason; please report this"))
	case result.Status == prover.Found:
		tell("shrinking", result.Progress)
		found, err := p.certifySolution(ctx, size, result.Solution)
		return nil, found, err
	}
	tell("checking", result.Progress)
	cubes, err := proof.Check(ctx, negation.Formula, result.Proof.Reader())
	if err == nil && p.Shards <= 1 && !proof.Cover(cubes) {
		err = errors.New("it leaves some cases open")
	}
	if err != nil {
		return nil, nil, errors.Join(fmt.Errorf("the proof failed its own check, which is a bug in certify; please report it: %w", err), result.Proof.Close())
	}
	return result.Proof, nil, nil
}
