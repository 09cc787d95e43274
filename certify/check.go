package certify

import (
	"context"
	"runtime"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
)

// A Report is the findings on one outcome.
type Report = evidence.Report

// The values of Report.Verdict.
const (
	Undecided = evidence.Unsettled // no claim fails, and one is undecided
	Certified = evidence.Certified // every claim holds
	Refuted   = evidence.Refuted   // a claim fails
)

// Options tunes [Check]. The zero value suits most callers.
type Options struct {
	// Workers is the number of processors to use; 0 means all. No result depends on it.
	Workers int
	// Scorecard asks for [Certifier.Scorecard] too.
	Scorecard bool
}

// Check decides each claim about an outcome. Under limits, "feasible" is decided
// first, whether it is claimed or not. An error means bad input: an invalid
// instance or outcome, or a claim that is not defined for them. If ctx ends
// first, that is no error: the claims that are still open are undecided.
func Check(ctx context.Context, in *fair.Instance, outcome fair.Outcome, claims []fair.Claim, options Options) (*Report, error) {
	c, err := New(in, outcome, options.Workers)
	if err != nil {
		return nil, err
	}
	report, err := c.Check(ctx, claims)
	if err != nil {
		return nil, err
	}
	if options.Scorecard {
		if report.Scorecard, err = c.Scorecard(ctx, report); err != nil {
			return nil, err
		}
	}
	return report, nil
}

// A Certifier is [Check] in steps, for a caller who wants the verdict before the
// scorecard. What one step has found serves the next. It is not safe for concurrent use.
type Certifier struct{ judge *judge }

// New validates an instance and an outcome. Workers is as in [Options].
func New(in *fair.Instance, outcome fair.Outcome, workers int) (*Certifier, error) {
	subject, err := evidence.NewSubject(in, outcome)
	if err != nil {
		return nil, err
	}
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	blank := &memory{efficiency: efficiencyMemory{known: map[int]efficiency{}}}
	return &Certifier{&judge{Subject: subject, in: in, outcome: outcome, workers: workers, memory: blank}}, nil
}

// Check decides the claims, as the function [Check] does.
func (c *Certifier) Check(ctx context.Context, claims []fair.Claim) (*Report, error) {
	claims = c.judge.Required(claims)
	for _, claim := range claims {
		if err := c.judge.Admit(claim); err != nil {
			return nil, err
		}
	}
	findings, err := c.judge.decideAll(ctx, claims)
	if err != nil {
		return nil, err
	}
	return &Report{Verdict: evidence.Summarize(findings), Claims: findings, Agents: c.judge.Standings()}, nil
}
