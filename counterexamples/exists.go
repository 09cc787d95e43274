package counterexamples

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples/internal/existence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// ExistsOptions tunes [Exists] and [Maximize]. The zero value sets no limit on work.
type ExistsOptions struct {
	// Workers is the number of processors for computing shares and certifying;
	// 0 means all. The search itself uses one. No result depends on it.
	Workers int
	// Effort caps the search, in steps that are the same on every machine; 0 means
	// no cap. About 200 million are a second of work.
	Effort int64
}

// An Existence is an answer with all that it takes to check it:
//
//	err := e.Verify(ctx, in, e.Claims, e.Lottery)
//
// Its Verdict is [evidence.Exists], [evidence.Impossible] or [evidence.Unanswered].
type Existence struct {
	evidence.Existence
	// Claims are those asked about. When a share has been maximised they end with
	// that share at its best ratio, unless that is negative, which a claim's cannot be.
	Claims []fair.Claim `json:"-"`
	// Lottery meets the claims, where one exists. It is over complete allocations.
	Lottery fair.Lottery `json:"-"`
	// Reached is the best ratio that [Maximize] had found, if any, when it was stopped.
	Reached rational.Number `json:"-"`
}

// Exists decides whether some lottery over complete allocations meets the claims.
// A lottery that it returns has passed [certify.Check]. If there is none, the
// evidence separates the claims from every allocation that meets the ex-post ones.
//
// If ctx ends or the effort runs out, the verdict is [evidence.Unanswered]. An
// error means bad input, or a claim that cannot be decided: ex-ante fNSW, faithful,
// or a bound on the support that is above 1 and that the lottery found does not
// meet, where the admissible allocations are too many to list.
func Exists(ctx context.Context, in *fair.Instance, claims []fair.Claim, opts ExistsOptions) (*Existence, error) {
	return decideExistence(ctx, in, claims, nil, opts)
}

// Maximize finds the best ratio r such that some lottery meets the claims and
// r times a share, which is PS, TPS, MMS or APS, ex post or ex ante, with no ratio.
// The best is the greatest where no agent's share is negative, and the least where
// none is positive. Shares of both signs, or all 0, are an error. The evidence
// shows both that the ratio is reached and that no better one is. All else is as for [Exists].
func Maximize(ctx context.Context, in *fair.Instance, claims []fair.Claim, share fair.Claim, opts ExistsOptions) (*Existence, error) {
	return decideExistence(ctx, in, claims, &share, opts)
}

func decideExistence(ctx context.Context, in *fair.Instance, claims []fair.Claim, share *fair.Claim, opts ExistsOptions) (*Existence, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	if err := in.Require("exists"); err != nil {
		return nil, err
	}
	for _, claim := range claims {
		if err := claim.Validate(in); err != nil {
			return nil, err
		}
	}
	solver, err := existence.NewSolver(claims, existence.Options{Effort: opts.Effort, Workers: opts.Workers, Simple: true})
	if err != nil {
		return nil, err
	}
	var result existence.Result
	if share == nil {
		result, err = solver.Decide(ctx, in)
	} else {
		result, err = solver.Maximize(ctx, in, *share)
	}
	if err != nil {
		return nil, err
	}
	open := &Existence{Existence: evidence.Existence{Maximize: share}, Claims: slices.Clone(claims), Reached: rational.Number{Rat: result.Ratio}}
	if result.Verdict == existence.Undecided {
		return open, nil
	}
	e := &Existence{Existence: evidence.Existence{Verdict: evidence.Impossible, Maximize: share, Evidence: result.Evidence()}, Claims: open.Claims}
	if result.Verdict == existence.Possible {
		e.Verdict, e.Ratio.Rat, e.Lottery = evidence.Exists, result.Ratio, result.Lottery.Normalize()
		err = e.certify(ctx, in, opts)
	}
	if err == nil {
		err = e.Conclude(ctx, in, e.Claims, e.Lottery)
	}
	switch {
	case errors.Is(err, evidence.ErrUndecided):
		return open, nil
	case err != nil:
		return nil, fmt.Errorf("the answer failed its own check, which is a bug in certify; please report it with this input: %w", err)
	}
	return e, nil
}

// certify adds the claim that the best ratio makes, and the findings on the lottery.
func (e *Existence) certify(ctx context.Context, in *fair.Instance, opts ExistsOptions) error {
	if e.Maximize != nil && e.Ratio.Sign() >= 0 {
		text := fmt.Sprintf("%s-%s", e.Ratio, e.Maximize.Notion())
		if e.Maximize.ExAnte() {
			text = "ex-ante " + text
		}
		// A ratio too long to write as a claim is checked all the same, with its optimality.
		if claim, err := fair.ParseClaim(text); err == nil && claim.Validate(in) == nil {
			e.Claims = append(slices.Clip(e.Claims), claim)
		}
	}
	report, err := certify.Check(ctx, in, e.Lottery, e.Claims, certify.Options{Workers: opts.Workers})
	if err != nil {
		return err
	}
	if e.Evidence.Claims = report.Claims; report.Verdict == certify.Undecided {
		return evidence.ErrUndecided
	}
	return nil
}
