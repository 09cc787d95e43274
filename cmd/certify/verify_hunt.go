package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair"
)

// verifyHunt re-checks a counterexample. What a hunt did not find, and what a program did, cannot be re-checked.
func verifyHunt(ctx context.Context, v *verification) error {
	var r huntReport
	if err := decodeReport(v, &r); err != nil {
		return err
	}
	if r.Verdict != counterexample && r.Verdict != noneFound {
		return fmt.Errorf("the verdict %.40q is neither %q nor %q; make the report again with --json", r.Verdict, counterexample, noneFound)
	}
	switch {
	case !r.coherent(v):
		return fmt.Errorf("%w: the verdict, the conjecture, the failure and the evidence do not belong together", evidence.ErrRejected)
	case r.Verdict == noneFound:
		return fmt.Errorf("%w: a hunt that found nothing leaves no evidence, and proves nothing; only running it again can repeat it", evidence.ErrUndecided)
	case r.Failure == counterexamples.NoLottery:
		return v.existence(ctx, r.Existence)
	case r.Failure == counterexamples.ClaimFails:
		return v.failingOutcome(ctx, &r)
	}
	return fmt.Errorf("%w: the failure %q was observed, and has no proof; run the program on the report's document to see it again", evidence.ErrUndecided, r.Failure)
}

// coherent reports whether r holds exactly the evidence that its verdict calls for.
func (r *huntReport) coherent(v *verification) bool {
	hasFindings, hasGiven, hasExistence := len(r.Claims) > 0, len(r.Given) > 0, r.Existence != nil
	if r.Verdict == noneFound {
		return v.doc == nil && r.Failure == "" && !hasFindings && !hasGiven && !hasExistence
	}
	if v.doc == nil || r.Complete {
		return false
	}
	hasOutcome := v.doc.Outcome() != nil
	switch r.Failure {
	case counterexamples.NoLottery:
		return r.Conjecture == aboutExistence && !hasOutcome && !hasFindings && !hasGiven &&
			hasExistence && r.Existence.Verdict == evidence.Impossible && r.Existence.Maximize == nil
	case counterexamples.ClaimFails:
		return hasOutcome && !hasExistence && (r.Conjecture == aboutImplication && hasGiven || r.Conjecture == aboutAlgorithm && !hasGiven)
	case counterexamples.Crash, counterexamples.Hang, counterexamples.InvalidOutput:
		return r.Conjecture == aboutAlgorithm && !hasOutcome && !hasFindings && !hasGiven && !hasExistence
	}
	return false
}

// failingOutcome checks that the document's outcome fails one of its claims, and meets all that are given.
func (v *verification) failingOutcome(ctx context.Context, r *huntReport) error {
	in, outcome := v.doc.Instance, v.doc.Outcome()
	subject, err := evidence.NewSubject(in, outcome)
	if err != nil {
		return err
	}
	lottery := outcome.Support()
	switch {
	case !slices.EqualFunc(v.doc.Claims, r.Claims, func(c fair.Claim, f evidence.Finding) bool { return c.String() == f.Claim.String() }):
		return fmt.Errorf("%w: the findings are not on the document's claims", evidence.ErrRejected)
	case evidence.Summarize(r.Claims) != evidence.Refuted:
		return fmt.Errorf("%w: no claim fails, so this is no counterexample", evidence.ErrRejected)
	case evidence.Summarize(r.Given) != evidence.Certified:
		return fmt.Errorf("%w: a given claim does not hold, so this is no counterexample", evidence.ErrRejected)
	case len(r.Given) > 0 && (len(lottery) != 1 || len(slices.Concat(lottery[0].Allocation...)) != in.M()):
		return fmt.Errorf("%w: the outcome is not one complete allocation", evidence.ErrRejected)
	}
	var undecided error
	for _, f := range slices.Concat(r.Given, r.Claims) {
		if f.Verdict == evidence.Undecided {
			continue // another claim fails, and the report says nothing about this one
		}
		err := subject.Verify(ctx, f)
		if v.recordFinding(f, err); err == nil {
			continue
		}
		if err = fmt.Errorf("claim %.60q: %w", f.Claim, err); !errors.Is(err, evidence.ErrUndecided) {
			return err
		}
		undecided = err
	}
	return undecided
}
