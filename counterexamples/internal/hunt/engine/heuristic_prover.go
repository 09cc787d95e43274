package engine

import (
	"errors"
	"fmt"
	"math"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples/internal/exists/existence"
	"github.com/certify-fair/certify/counterexamples/internal/prove/prover"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/formula"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/sample"
)

// The costs of the prover's work, in the steps of the other solvers.
const (
	stepsPerProverStep = 7
	stepsPerComparison = 300
)

// find has the prover search one small family after another.
func (o attempt) find() error {
	solver, err := o.newSolver()
	for going := true; going && err == nil && o.meter.Spend(stepsPerCell*o.n*o.m); {
		if f, ok := o.smallFamily(3 + o.IntN(4)); ok {
			going, err = o.solve(solver, f)
		}
	}
	if errors.Is(err, formula.ErrNotLinear) || errors.Is(err, formula.ErrTooLarge) || errors.Is(err, existence.ErrUnsettled) {
		return nil // the other streams take such claims
	}
	return err
}

// solve alternates: the prover gives values at which all allocations seen so far fail, and the
// solver gives a lottery that meets the claims there. It reports whether the turn may go on.
func (o attempt) solve(solver *existence.Solver, f sample.Family) (going bool, err error) {
	ctx, c := o.meter.Context(), f.Draw()
	cost := o.exclusionCost()
	if !o.meter.Spend(cost) {
		return true, nil
	}
	finder, err := prover.NewFinder(ctx, o.space().proverFamily(f.Cells, o.Instance(c)), o.claims)
	for err == nil && !o.meter.Out() {
		own := effort.NewMeter(ctx, 1+(o.meter.Limit()-o.meter.Used())/stepsPerProverStep)
		values, status, err := finder.Next(own)
		if o.meter.Spend(stepsPerProverStep * int(own.Used())); status != prover.Found {
			return true, err
		}
		c.Values = sample.MatrixOf(fair.NewInstance(values))
		var answer existence.Result
		o.ask(solver, func() { answer, err = solver.Decide(ctx, o.Instance(c)) })
		switch {
		case err != nil:
			return false, fmt.Errorf("with the values %v: %w", c.Values, err)
		case answer.Verdict != evidence.Exists:
			return o.offer(c), nil
		}
		for _, entry := range answer.Lottery {
			if o.meter.Spend(cost) {
				finder.Exclude(entry.Allocation)
			}
		}
	}
	return true, err
}

// exclusionCost estimates the steps that it takes to write the clause of one allocation. A costly
// statement may range over all allocations or, if it is about two agents, over those of their items.
func (o attempt) exclusionCost() int {
	comparisons := int64(o.n * o.m)
	for _, claim := range o.claims {
		switch d := notion.Of(claim); {
		case d.Costly && d.Pair != nil:
			comparisons += int64(o.n*o.n) * allocations(2, 2*o.m/o.n)
		case d.Costly:
			comparisons += int64(o.n) * allocations(o.n, o.m)
		}
	}
	return int(min(comparisons*stepsPerComparison, math.MaxInt32))
}
