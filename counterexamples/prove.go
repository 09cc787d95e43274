package counterexamples

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/formula"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

// ProveOptions says about which instances to prove a conjecture, and how.
type ProveOptions struct {
	// Kind is the kind of every instance: one of chores has a negative value, and a mixed one has both signs.
	Kind fair.Kind
	// Agents and Items are the sizes. The defaults are 2..4, or the number of entitlements, and 1..8.
	Agents, Items properties.Range
	// Entitlements has one for each agent, or is nil for equal ones.
	Entitlements []*big.Rat
	// Class narrows the values.
	Class fair.Class
	// Maximize, if not nil, is a notion written without a ratio. It is claimed as
	// well, at the best ratio at which the conjecture is true: the greatest for
	// goods, and the least for chores.
	Maximize *fair.Claim

	// Shard, from 1 to Shards, picks one part of each proof. Both are 0 for the whole.
	Shard, Shards int
	// Workers is the number of processors; 0 means all. No result depends on it.
	Workers int
	// Memory is about the most bytes to hold; 0 is no limit.
	Memory int64
	// Proof, if not nil, is given the proofs, which the result then leaves out.
	Proof io.Writer
	// Progress, if not nil, is told the state of the work now and then. Calls do not overlap.
	Progress func(ProveProgress)
}

// ProveProgress is what [Prove] is working on.
type ProveProgress struct {
	Agents, Items int
	// Ratio is the one that is being tried for Maximize, or nil.
	Ratio *big.Rat
	// Stage is "building", "searching", "checking" or "shrinking".
	Stage string
	// Conflicts counts the dead ends of the search, and Settled is the share of its cases that are closed.
	Conflicts int64
	Settled   float64
}

// A ProveResult is a report, which [report.Write] writes and [report.Verify] checks.
type ProveResult struct {
	report.Prove
	// Counterexample is not nil if the verdict is [report.Refuted].
	Counterexample *Counterexample
}

// Prove settles a conjecture for all real values, size by size, those with the
// fewest allocations first. The verdict is [report.Proved] only once the checker
// has passed each proof, and [report.Refuted] only with an instance of small whole
// values that is certified as those of [Hunt] are.
//
// The end of ctx, or of the memory, is no error: the verdict is then
// [report.Unsettled], with the sizes proved so far. Unless that cuts the work, the
// same conjecture and options give the same result. A claim that is not linear in
// the values, an algorithm, and a size past the limits of docs/prove.md are errors.
func Prove(ctx context.Context, c Conjecture, opts ProveOptions) (*ProveResult, error) {
	p, err := newProving(c, opts)
	if err != nil {
		return nil, err
	}
	defer p.release()
	if opts.Maximize != nil {
		err = p.maximize(ctx)
	} else {
		err = p.decide(ctx)
	}
	if reason := stopReason(ctx, err); reason != "" {
		p.result.Stopped = reason
	} else if err != nil {
		return nil, err
	}
	return p.result, p.deliver()
}

// WriteSMT writes the formula that [Prove] decides, at one size, as SMT-LIB. It is
// satisfiable exactly when the conjecture is false. A shard's formula is that of the whole.
func WriteSMT(ctx context.Context, w io.Writer, c Conjecture, opts ProveOptions) error {
	p, err := newProving(c, opts)
	if err != nil {
		return err
	}
	agents, items := p.result.Conjecture.Agents, p.result.Conjecture.Items
	if opts.Maximize != nil || agents.From != agents.To || items.From != items.To {
		return errors.New("an SMT-LIB file holds one formula; give one number of agents, one of items, and no notion to maximise")
	}
	sizes, err := p.sizes(ctx, c.Claims)
	if err != nil {
		return err
	}
	negation, err := sizes[0].Negate(ctx)
	if err != nil {
		return err
	}
	return negation.WriteSMT(w)
}

// A proving is one call of Prove.
type proving struct {
	ProveOptions
	conjecture Conjecture
	result     *ProveResult
	theorems   []theorem  // those that the result will list
	near       []*big.Rat // the last solution, and its size
	nearSize   [2]int
}

func newProving(c Conjecture, opts ProveOptions) (*proving, error) {
	switch {
	case c.Rule != "" || c.Command != "" || c.Func != nil:
		return nil, errors.New("a proof is about claims, and not about an algorithm; hunt tests those")
	case opts.Workers < 0 || opts.Workers > maxHuntWorkers || opts.Memory < 0:
		return nil, fmt.Errorf("give up to %d workers, and memory that is not negative; 0 is no limit", maxHuntWorkers)
	case (opts.Shard != 0 || opts.Shards != 0) && (opts.Shard < 1 || opts.Shard > opts.Shards || opts.Shards > maxShards):
		return nil, fmt.Errorf("shard %d/%d: shards are numbered from 1/N to N/N, with N at most %d", opts.Shard, opts.Shards, maxShards)
	case opts.Maximize != nil && opts.Shards != 0:
		return nil, errors.New("finding the best ratio takes many proofs in turn, so it has no shards; claim one ratio instead")
	}
	span := func(r properties.Range, from, to int) report.Span {
		from, to, _ = cmp.Or(r, properties.Between(from, to)).Bounds()
		return report.Span{From: from, To: to}
	}
	proposition := report.Proposition{
		Claims: append([]fair.Claim{}, c.Claims...), Given: slices.Clone(c.Given), Maximize: opts.Maximize,
		Kind: opts.Kind.String(), Agents: span(opts.Agents, 2, 4), Items: span(opts.Items, 1, 8), Class: opts.Class,
	}
	if opts.Entitlements != nil {
		proposition.Entitlements = rational.Numbers(opts.Entitlements)
		proposition.Agents = span(opts.Agents, len(opts.Entitlements), len(opts.Entitlements))
	}
	return &proving{ProveOptions: opts, conjecture: c, result: &ProveResult{Prove: report.Prove{
		Verdict: report.Unsettled, Conjecture: proposition, Shard: report.Shard{Part: opts.Shard, Of: opts.Shards}, Proved: []report.ProvedSize{},
	}}}, nil
}

// sizes returns the conjecture with these claims at each size.
func (p *proving) sizes(ctx context.Context, claims []fair.Claim) ([]formula.Conjecture, error) {
	agents, items := p.result.Conjecture.Agents, p.result.Conjecture.Items
	first := formula.Conjecture{
		Claims: claims, Given: p.conjecture.Given, Kind: p.Kind, Agents: agents.From, Items: items.From,
		Entitlements: p.Entitlements, Class: p.Class, Memory: p.Memory,
	}
	return first.UpTo(ctx, agents.To, items.To)
}

// decide settles the conjecture as it stands.
func (p *proving) decide(ctx context.Context) error {
	sizes, err := p.sizes(ctx, p.conjecture.Claims)
	if err != nil {
		return err
	}
	var found *Counterexample
	p.theorems, found, err = p.settle(ctx, sizes, nil)
	switch {
	case err != nil:
		return err
	case found != nil:
		p.refute(found)
	default:
		p.result.Verdict = report.Proved
	}
	return nil
}

func (p *proving) refute(found *Counterexample) {
	p.result.Verdict, p.result.Counterexample = report.Refuted, found
	p.exhibit(found)
}

// exhibit puts an instance into the report, with its evidence.
func (p *proving) exhibit(found *Counterexample) {
	r := p.result
	r.Document, r.Given, r.Claims, r.Existence = (*report.Document)(found.Document), found.Given, found.Claims, nil
	if found.Existence != nil {
		r.Existence = &found.Existence.Existence
	}
}

// deliver writes the proofs of the theorems.
func (p *proving) deliver() error {
	var held bytes.Buffer
	for _, t := range p.theorems {
		if _, err := io.Copy(cmp.Or(p.Proof, io.Writer(&held)), t.proof.Reader()); err != nil {
			return fmt.Errorf("cannot write the proof: %w", err)
		}
		p.result.Proved = append(p.result.Proved, report.ProvedSize{Agents: t.agents, Items: t.items, Bytes: t.proof.Size()})
	}
	p.result.Proof = held.Bytes()
	return nil
}

func (p *proving) release() { release(p.theorems) }
