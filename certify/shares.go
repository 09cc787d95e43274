package certify

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/share"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/rational"
)

// smallInstance is the number of values that get their cheap bounds even after time is up.
const smallInstance = 1 << 14

// decideAgentShares decides a share that each agent has once. It searches only
// for the agents whom the cheap bound does not settle.
func (j *judge) decideAgentShares(ctx context.Context, claim fair.Claim) (evidence.Finding, error) {
	tasks, err := j.agentTasks(ctx, claim)
	if err != nil {
		return evidence.Finding{}, err
	}
	s := &shareSearch{judge: j}
	if err := s.settle(ctx, tasks); err != nil {
		return evidence.Finding{}, err
	}
	if j.wantBestRatios {
		err = s.tighten(ctx, distinct(tasks, (*shareTask).inexact), 0, toShare)
	} else {
		err = s.finish(ctx, tasks)
	}
	if err != nil {
		return evidence.Finding{}, err
	}
	refuted := slices.ContainsFunc(tasks, (*shareTask).fails)
	if !refuted && slices.ContainsFunc(tasks, (*shareTask).open) {
		return evidence.Finding{}, errOpen
	}

	// Keep the bounds that the verdict or a best ratio needs, and those that cost a checker nothing.
	keepAll := j.wantBestRatios && !slices.ContainsFunc(tasks, (*shareTask).inexact)
	shares := make([]evidence.Share, len(tasks))
	for i, t := range tasks {
		switch {
		case keepAll, !refuted && t.exact(), t.fails() && t.exact() && t.Upper.Cmp(t.cheap) == 0:
			shares[i] = t.Share
		case t.fails():
			shares[i] = t.lowerOnly()
		case !refuted:
			shares[i] = t.upperOnly()
		}
	}
	finding, err := j.conclude(ctx, claim, evidence.Witness{Shares: shares})
	if c := finding.Evidence.Case; c != nil && c.Bound != "" {
		c.Sharp = tasks[slices.Index(j.in.Agents, *c.Agent)].exact()
	}
	return finding, err
}

func (j *judge) agentTasks(ctx context.Context, claim fair.Claim) ([]*shareTask, error) {
	ratio, err := claim.Ratio(j.in.N(), j.in.M())
	if err != nil {
		return nil, err
	}
	problems, err := share.Of(j.in, claim)
	if err != nil {
		return nil, err
	}
	tasks := make([]*shareTask, len(problems))
	for i, standing := range j.Standings() {
		if i*j.in.M() > smallInstance && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		gets := standing.Worst
		if claim.ExAnte() {
			gets = standing.Expected
		}
		if tasks[i], err = newShareTask(problems[i], gets.Rat, ratio); err != nil {
			return nil, err
		}
	}
	return tasks, nil
}

// threshold returns the greatest number t that the share could be with
// gets ≥ ratio·t. It is nil if enclosures of the ratio cannot tell.
func threshold(problem share.Problem, gets *big.Rat, ratio rational.Real) (t *big.Rat) {
	if r, exact := ratio.Rat(); exact && r.Sign() > 0 {
		return problem.Floor(rational.Quo(gets, r))
	} else if exact {
		values, unit := rational.Integers(problem.Values)
		beyond := new(big.Int).Add(arith.SumAbs(values), big.NewInt(1)) // no share is this far from 0
		if gets.Sign() < 0 {
			beyond.Neg(beyond)
		}
		return unit.Mul(unit, new(big.Rat).SetInt(beyond))
	}
	settled := ratio.Refine(func(r rational.Interval) bool {
		if r.Lo.Sign() <= 0 {
			return false
		}
		t = problem.Floor(rational.Quo(gets, r.Lo))
		return t.Cmp(problem.Floor(rational.Quo(gets, r.Hi))) == 0
	})
	if !settled {
		return nil
	}
	return t
}
