package prove

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/certify/evidence/proof"
	"github.com/certify-fair/certify/counterexamples/internal/hunt"
	"github.com/certify-fair/certify/counterexamples/internal/prove/prover"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/formula"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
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

// maxShrinkable bounds the values of an instance that the hunt's shrinkers take.
const maxShrinkable = min(1e15, math.MaxInt)

// certifySolution makes a solution of the formula into a small counterexample. The
// hunt's judge, which knows nothing of the formula, supplies the evidence.
func (p *proving) certifySolution(ctx context.Context, size formula.Conjecture, solution []*big.Rat) (*hunt.Counterexample, error) {
	size.Ties = true
	negation, err := size.Negate(ctx)
	if err != nil {
		return nil, err
	}
	p.near, p.nearSize = prover.Simplify(ctx, negation.Formula, solution), [2]int{size.Agents, size.Items}
	in := fair.NewInstance(negation.Values(p.near))
	in.Entitlements = p.Entitlements
	conjecture := hunt.Conjecture{Claims: size.Claims, Given: size.Given}
	for _, near := range shrinkable(in) {
		if !size.Contains(near) {
			continue
		}
		found, err := hunt.ShrinkFrom(ctx, conjecture, hunt.Options{
			Kind: p.Kind, Class: p.Class, Entitlements: p.Entitlements, Workers: p.Workers,
			Agents: properties.Between(size.Agents, size.Agents), Items: properties.Between(size.Items, size.Items),
			Values: properties.Between(0, int(largestSize(near).Num().Int64())),
		}, near)
		if err != nil || found != nil || near == in {
			return found, orUncertified(ctx, found, err)
		}
	}
	found, err := hunt.Certify(ctx, conjecture, in)
	return found, orUncertified(ctx, found, err)
}

func orUncertified(ctx context.Context, found *hunt.Counterexample, err error) error {
	if found != nil {
		return err
	}
	return cmp.Or(err, ctx.Err(), errUncertified)
}

// shrinkable returns an instance of whole values if the shrinkers take it, and else some roundings of it, the coarsest first.
// Under a ratio with many digits, a solution that keeps clear of every tie has as many, where one with ties may have few.
func shrinkable(in *fair.Instance) (near []*fair.Instance) {
	largest := largestSize(in)
	if largest.Cmp(rational.Int(int64(maxShrinkable))) <= 0 {
		return []*fair.Instance{in}
	}
	for top := int64(1); top <= maxShrinkable; top += 1 + top/4 {
		rounded := make([][]int64, in.N())
		for i, row := range in.Values {
			for _, v := range row {
				scaled := rational.Quo(rational.Mul(v, rational.Int(top)), largest)
				rounded[i] = append(rounded[i], rational.Floor(rational.Add(scaled, big.NewRat(1, 2))).Int64())
			}
		}
		near = append(near, fair.FromInts(rounded))
		near[len(near)-1].Entitlements = in.Entitlements
	}
	return near
}

// largestSize is the greatest absolute value, or 1 if that is greater.
func largestSize(in *fair.Instance) *big.Rat {
	values := slices.Concat(in.Values...)
	return rational.Max(slices.MaxFunc(values, rational.Cmp), rational.Neg(slices.MinFunc(values, rational.Cmp)), rational.Int(1))
}
