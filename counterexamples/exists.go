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
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/solve/flow"
	"github.com/certify-fair/certify/rational"
)

// ExistsOptions tunes [Exists] and [Maximize]. The zero value sets no limit on work.
type ExistsOptions struct {
	// Workers is the number of processors for computing shares and certifying;
	// 0 means all. The search itself uses one. No result depends on it.
	Workers int
	// Effort caps the search, in steps that are the same on every machine; 0 means
	// no cap. About 200 million are a second of work. With no cap, a search that lasts
	// gives a turn to the heuristic of [Best].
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
	// Reason says, in the instance's own names, why its limits cannot be met, if that is why no lottery exists.
	Reason string `json:"-"`
}

// Exists decides whether some lottery over complete allocations, and under limits
// over feasible ones, meets the claims.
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

// Maximize finds the best ratio r such that some lottery meets the claims and r times
// a notion, which is given with no ratio: a share, ex post or ex ante, or an ex-post
// notion such as EFX or PMMS. The best is the greatest where what the ratio multiplies
// is never negative, and the least where it is never positive. Anything else is an
// error, and so is a notion that is met at every ratio. The evidence shows both that
// the ratio is reached and that no better one is. All else is as for [Exists].
func Maximize(ctx context.Context, in *fair.Instance, claims []fair.Claim, share fair.Claim, opts ExistsOptions) (*Existence, error) {
	return decideExistence(ctx, in, claims, &share, opts)
}

func decideExistence(ctx context.Context, in *fair.Instance, claims []fair.Claim, share *fair.Claim, opts ExistsOptions) (*Existence, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	if err := in.Require("exists", fair.FeatureEntitlements, fair.FeatureLimits); err != nil {
		return nil, err
	}
	for _, claim := range claims {
		if err := claim.Validate(in); err != nil {
			return nil, err
		}
	}
	options := existence.Options{Effort: opts.Effort, Workers: opts.Workers, Simple: true, Prove: true}
	solver, err := existence.NewSolver(claims, options)
	if err != nil {
		return nil, err
	}
	if share != nil {
		if err := existence.CheckGoal(in, *share); err != nil {
			return nil, err
		}
	}
	open := &Existence{Existence: evidence.Existence{Maximize: share}, Claims: slices.Clone(claims)}
	e := &Existence{Existence: evidence.Existence{Verdict: evidence.Impossible, Maximize: share}, Claims: open.Claims}
	if err := e.checkLimits(ctx, in, options); err != nil && ctx.Err() != nil {
		return open, nil
	} else if err != nil {
		return nil, err
	}
	if e.Reason == "" {
		var result existence.Result
		switch {
		case share != nil:
			result, err = solver.Maximize(ctx, in, *share)
		case opts.Effort == 0:
			result, err = decideByTurns(ctx, in, claims, options, firstTurn)
		default:
			result, err = solver.Decide(ctx, in)
		}
		if err != nil {
			return nil, err
		}
		open.Reached.Rat, e.Evidence = result.Ratio, result.Evidence
		if result.Verdict == existence.Undecided {
			return open, nil
		}
		if result.Verdict == existence.Possible {
			e.Verdict, e.Ratio.Rat, e.Lottery = evidence.Exists, result.Ratio, result.Lottery.Normalize()
			err = e.certify(ctx, in, opts)
		}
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

// checkLimits sets the reason and the evidence if no lottery meets the limits and the bounds on chances.
func (e *Existence) checkLimits(ctx context.Context, in *fair.Instance, options existence.Options) error {
	chance := rational.Int(1)
	for _, claim := range e.Claims {
		if notion.Of(claim) != notion.Chance {
			continue
		}
		bound, _ := claim.Ratio(in.N(), in.M())
		if exact, ok := bound.Rat(); ok && exact.Sign() > 0 {
			chance = rational.Min(chance, exact)
		}
	}
	if !in.Has(fair.FeatureLimits) && chance.IsInt() {
		return nil
	}
	shortage, err := flow.FindShortage(ctx, in, chance)
	if shortage != nil {
		e.Reason, e.Evidence.Shortage = shortage.Error(), &evidence.Shortage{Agents: shortage.Agents, Items: shortage.Items}
	}
	if err != nil || shortage != nil || !in.Bounds().HasItemConflicts() {
		return err
	}
	// Conflicts between items are beyond a flow, so it takes a search.
	solver, err := existence.NewSolver(nil, options)
	if err != nil {
		return err
	}
	result, err := solver.Decide(ctx, in)
	if result.Verdict == existence.Impossible {
		e.Reason, e.Evidence = "the minimums could be met only if someone held two items that conflict; lower a minimum, or drop a conflict", result.Evidence
	}
	return err
}

// certify adds the claim that the best ratio makes, and the findings on the lottery.
func (e *Existence) certify(ctx context.Context, in *fair.Instance, opts ExistsOptions) error {
	if e.Maximize != nil && e.Ratio.Sign() >= 0 {
		// A ratio too long to write as a claim is checked all the same, with its optimality.
		if claim, err := existence.AtRatio(*e.Maximize, e.Ratio.Rat, in); err == nil {
			e.Claims = append(slices.Clip(e.Claims), claim)
		}
	}
	report, err := certify.Check(ctx, in, e.Lottery, e.Claims, certify.Options{Workers: opts.Workers})
	if err != nil {
		return err
	}
	e.Evidence.Claims = report.Claims
	if report.Verdict == certify.Undecided {
		return evidence.ErrUndecided
	}
	return nil
}
