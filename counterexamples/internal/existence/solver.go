package existence

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/effort"
	"github.com/certify-fair/certify/mms"
	"github.com/certify-fair/certify/rational"
)

// A Verdict says whether what was asked for exists.
type Verdict int

// The verdicts.
const (
	Undecided Verdict = iota
	Possible
	Impossible
)

// Options limits the work of one call. The zero value sets no limit.
type Options struct {
	// Effort caps the work, in steps that are the same on every machine.
	// Roughly 200 million are a second.
	Effort int64
	// Workers is for computing shares, as in [mms.Options].
	Workers int
	// Simple asks for probabilities with a small denominator, where some will do.
	Simple bool
}

func (o Options) forShares(effort int64) mms.Options {
	if o.Effort > 0 && (effort == 0 || o.Effort < effort) {
		effort = o.Effort
	}
	return mms.Options{Workers: o.Workers, Effort: effort}
}

// A Solver answers questions about one set of claims, for any valid instance.
// It is not safe for concurrent use.
type Solver struct {
	set  *claimSet
	opts Options
}

// NewSolver returns a solver, or an error that names a claim that it cannot decide.
func NewSolver(claims []fair.Claim, opts Options) (*Solver, error) {
	set, err := newClaimSet(claims)
	if err != nil {
		return nil, err
	}
	return &Solver{set, opts}, nil
}

// A Result is a solver's answer.
type Result struct {
	Verdict Verdict
	// Lottery meets the claims. When maximising it also reaches Ratio, and if
	// the verdict is Undecided the two are the best found, or nil.
	Lottery fair.Lottery
	Ratio   *big.Rat

	// What shows that no lottery exists, or no better one.
	proof    *proof
	decision *decision
	goal     *goal
	shares   *shares
	bits     uint
}

// Decide says whether some lottery over complete allocations meets the claims.
// Running out of time or effort is no error.
func (s *Solver) Decide(ctx context.Context, in *fair.Instance) (Result, error) {
	return s.settle(effort.NewMeter(ctx, s.opts.Effort), newShares(in), nil)
}

// Maximize finds the best ratio of a share that a lottery reaches while it meets the claims.
func (s *Solver) Maximize(ctx context.Context, in *fair.Instance, share fair.Claim) (Result, error) {
	if err := share.DefinedFor(in.Kind()); err != nil {
		return Result{}, err
	}
	if !share.Notion().IsShare() {
		return Result{}, fmt.Errorf("cannot maximize %q, which is not a share; name PS, TPS, MMS or APS, with or without \"ex-ante\"", share)
	}
	if ratio, err := share.Ratio(in.N(), in.M()); err != nil {
		return Result{}, err
	} else if sign, decided := ratio.Cmp(rational.Int(1)); sign != 0 || !decided {
		return Result{}, fmt.Errorf("cannot maximize %q, which has a ratio already; name the share alone", share)
	}
	shares := newShares(in)
	opts := s.opts.forShares(0)
	opts.Prices = true
	if exact, err := shares.tighten(ctx, share.Notion(), opts); err != nil || !exact {
		return Result{}, err
	}
	g := &goal{notion: share.Notion(), exAnte: share.ExAnte()}
	for _, bounds := range shares.bounds[share.Notion()] {
		if sign := bounds.Lo.Sign(); sign*g.sign < 0 {
			return Result{}, fmt.Errorf("cannot maximize %q: some agents' shares are positive and others' negative, so no ratio is best for all; claim a ratio instead", share)
		} else if sign != 0 {
			g.sign = sign
		}
		g.share = append(g.share, bounds.Lo)
	}
	if g.sign == 0 {
		return Result{}, fmt.Errorf("cannot maximize %q: every agent's share is 0, so all ratios ask the same; claim the share instead", share)
	}
	return s.settle(effort.NewMeter(ctx, s.opts.Effort), shares, g)
}

// settle tries ever greater precision, until the demanding and the lenient side agree.
func (s *Solver) settle(meter *effort.Meter, shares *shares, g *goal) (Result, error) {
	t := newTable(shares.in, nil)
	var low Result
	for _, p := range precisions {
		r, err := s.set.read(meter.Context(), shares, p, s.opts)
		if err != nil {
			return Result{}, err
		}
		low, err = s.run(t, r, demanding, meter, g)
		low.shares = shares
		if r.exact || err != nil || low.Verdict == Undecided || low.Verdict == Possible && g == nil {
			return low, err
		}
		high, err := s.run(t, r, lenient, meter, g)
		if high.shares = shares; !arePoints(r.ratios) {
			high.bits = p.bits
		}
		if err != nil || high.Verdict == Impossible {
			return high, err
		}
		if high.Verdict == Undecided {
			break
		}
		if low.Verdict == Possible && low.Ratio.Cmp(high.Ratio) == 0 {
			high.Lottery = low.Lottery
			return high, nil
		}
	}
	if low.Verdict == Possible && !meter.Out() && s.opts.Effort == 0 {
		return Result{}, errors.New("the best ratio moves with an irrational ratio in the claims, so it has no exact fraction; use a fraction in that claim")
	}
	return Result{Lottery: low.Lottery, Ratio: low.Ratio}, nil
}

// run decides one side of a reading.
func (s *Solver) run(t *table, r reading, end side, meter *effort.Meter, g *goal) (Result, error) {
	d := &decision{table: t, terms: r.terms(end), meter: meter}
	result := Result{decision: d}
	var mix mixture
	if g == nil {
		mix, result.proof = d.decide(nil)
	} else {
		own := *g
		mix, result.proof = d.maximize(&own)
		result.goal, result.Ratio = &own, own.ratio
	}
	if s.opts.Simple && len(mix) > 1 {
		mix = d.simplest(mix, result.goal)
	}
	for _, c := range mix {
		result.Lottery = append(result.Lottery, fair.Entry{Probability: new(big.Rat).Set(c.probability), Allocation: t.allocation(c.owner)})
	}
	switch {
	case mix != nil && (g == nil || result.proof != nil):
		result.Verdict = Possible
	case result.proof != nil:
		result.Verdict = Impossible
	case d.smallest > 0:
		bound := r.claims[slices.IndexFunc(r.claims, func(c fair.Claim) bool { return c.Notion() == fair.NotionSupport })]
		return Result{}, fmt.Errorf("claim %q: the admissible allocations are too many to try every %d of them, and the lottery found has %d; raise the bound, or lower it to 1", bound, d.support, d.smallest)
	}
	return result, nil
}
