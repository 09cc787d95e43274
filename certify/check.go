package certify

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/parallel"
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
	// Scorecard asks for a finding on every other property that is defined, too.
	Scorecard bool
}

// Check decides each claim about an outcome. An error means bad input: an
// invalid instance or outcome, or a claim that is not defined for them. If ctx
// ends first, that is no error: the claims that are still open are undecided.
func Check(ctx context.Context, in *fair.Instance, outcome fair.Outcome, claims []fair.Claim, options Options) (*Report, error) {
	subject, err := evidence.NewSubject(in, outcome)
	if err != nil {
		return nil, err
	}
	for _, claim := range claims {
		if err := subject.Admit(claim); err != nil {
			return nil, err
		}
	}
	j := &judge{Subject: subject, in: in, outcome: outcome, workers: options.Workers}
	if j.workers <= 0 {
		j.workers = runtime.GOMAXPROCS(0)
	}
	report := &Report{Agents: subject.Standings()}
	if report.Claims, err = j.decideAll(ctx, claims); err != nil {
		return nil, err
	}
	report.Verdict = evidence.Summarize(report.Claims)
	if options.Scorecard {
		j.wantBestRatios = true
		if report.Scorecard, err = j.decideAll(ctx, j.unclaimed(report.Claims)); err != nil {
			return nil, err
		}
	}
	return report, nil
}

// A judge finds witnesses for claims about one outcome.
type judge struct {
	*evidence.Subject
	in      *fair.Instance
	outcome fair.Outcome
	workers int
	// wantBestRatios asks for shares themselves, where bounds would settle a claim.
	wantBestRatios bool
}

// decideAll takes the claims that need polynomial time first, so that no search
// can use up their time. The searches then share what time is left.
func (j *judge) decideAll(ctx context.Context, claims []fair.Claim) ([]evidence.Finding, error) {
	findings := make([]evidence.Finding, len(claims))
	for _, exponential := range []bool{false, true} {
		var positions []int
		for k, claim := range claims {
			if slices.Contains(exponentialNotions, claim.Notion()) == exponential {
				positions = append(positions, k)
			}
		}
		workers := j.workers
		if exponential && workers > 1 {
			workers = max(workers, maxSearchesAtOnce)
		}
		err := parallel.For(len(positions), workers, func(job int) (err error) {
			k := positions[job]
			findings[k], err = j.decide(ctx, claims[k])
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return findings, nil
}

var exponentialNotions = []fair.Notion{fair.NotionMMS, fair.NotionAPS, fair.NotionPO}

// maxSearchesAtOnce covers PO, and MMS and APS both ex ante and ex post.
const maxSearchesAtOnce = 5

// errOpen says that a solver stopped, for want of time, memory or precision, without settling a claim.
var errOpen = errors.New("the claim is open")

func (j *judge) decide(ctx context.Context, claim fair.Claim) (evidence.Finding, error) {
	var witness evidence.Witness
	var shares *shareSearch
	var err error
	switch claim.Notion() {
	case fair.NotionMMS, fair.NotionAPS:
		if shares, err = j.boundShares(ctx, claim); err == nil {
			witness, err = shares.witness()
		}
	case fair.NotionPO, fair.NotionFPO:
		witness, err = j.efficiencyWitness(ctx, claim)
	case fair.NotionFNSW:
		witness, err = j.nashWitness(ctx)
	}
	if errors.Is(err, errOpen) || err != nil && errors.Is(err, ctx.Err()) {
		return evidence.Finding{Claim: claim, Basis: evidence.Search}, nil
	}
	if err != nil {
		return evidence.Finding{}, err
	}
	finding, err := j.Conclude(ctx, claim, witness)
	if err != nil {
		return finding, fmt.Errorf("a solver's witness for %.60q is faulty, which is a bug in certify; please report it with this input: %w", claim, err)
	}
	if c := finding.Evidence.Case; c != nil && c.Bound != "" {
		c.Sharp = shares.bounds[slices.Index(j.in.Agents, *c.Agent)].exact()
	}
	return finding, nil
}
