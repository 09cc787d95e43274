package exists

import (
	"context"
	"errors"
	"fmt"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples/internal/exists/existence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/reason"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/solve/refute"
)

// The search for reasons has so many of its steps, about a nanosecond each, and so many more for each of the solver's.
const (
	reasonSteps        = 500_000_000
	reasonStepsPerStep = 5
)

// concludeWithReasons is [evidence.Existence.Conclude], and gives each leaf of a refutation a tree of reasons if it finds one.
// Any other leaf keeps what the solver has left for the checker's own search.
func (e *Answer) concludeWithReasons(ctx context.Context, in *fair.Instance, solverSteps int64) error {
	meter := effort.NewMeter(ctx, reasonSteps+reasonStepsPerStep*solverSteps)
	e.boundLeastShares(meter, in)
	hasLooked := false
	find := func(p *reason.Problem, leaf *evidence.Refutation) {
		hasLooked = true
		x := exclusions{meter: meter, p: p, solvers: map[string]evidence.Exclusion{}}
		for _, known := range leaf.Excluded {
			x.solvers[keyOf(known.Allocation)] = known
		}
		if tree := refute.Tree(meter, p, refute.Options{Exclude: x.add}); tree != nil {
			leaf.Reasons, leaf.Search, leaf.Excluded = tree, nil, x.found
		}
	}
	err := e.Conclude(reason.WithFinder(ctx, find), in, e.Claims, e.Lottery)
	if hasLooked && errors.Is(err, evidence.ErrUndecided) && ctx.Err() != nil { // the answer was found in time, and what is left is quick
		return e.Conclude(context.WithoutCancel(ctx), in, e.Claims, e.Lottery)
	}
	return err
}

// boundLeastShares gives the lower bounds on least shares their trees.
func (e *Answer) boundLeastShares(meter *effort.Meter, in *fair.Instance) {
	for _, other := range e.Evidence.OtherShares {
		claim := e.Maximize
		if other.Claim >= 0 {
			claim = &e.Claims[other.Claim]
		}
		d := notion.Of(*claim)
		for i := 0; d.Family == notion.LeastShareFamily && i < len(other.Shares); i++ {
			share := &other.Shares[i]
			if share.Reasons = refute.NoneBelow(meter.Context(), meter.Limit(), in, d.Base, i, share.Lower.Rat); share.Reasons == nil {
				return
			}
		}
	}
}

// exclusions are findings that allocations fail the claims that no reason can read.
type exclusions struct {
	meter   *effort.Meter
	p       *reason.Problem
	solvers map[string]evidence.Exclusion // those that the solver has left
	found   []evidence.Exclusion
}

func keyOf(a fair.Allocation) string { return fmt.Sprint(lists.Map(a, reason.SetOf)) }

// add reports whether it has found an exclusion for an allocation.
func (x *exclusions) add(a fair.Allocation) bool {
	const stepsPerValue = 20_000
	if known, ok := x.solvers[keyOf(a)]; ok {
		x.found = append(x.found, known)
		return true
	}
	for _, condition := range x.p.Conditions {
		if d := condition.Reading.Definition; d.Statement != nil && !d.Costly || d.Defined != nil {
			continue
		}
		claim, err := condition.Claim, error(nil)
		if ratio, _ := condition.Reading.Ratio.Rat(); condition.Better != 0 {
			claim, err = existence.JustBetter(claim, ratio, x.p.In)
		}
		if err != nil || !x.meter.Spend(stepsPerValue*x.p.In.N()*x.p.In.M()) {
			return false
		}
		report, err := certify.Check(x.meter.Context(), x.p.In, a, []fair.Claim{claim}, certify.Options{Workers: 1})
		if err != nil {
			return false
		}
		if finding := report.Claims[len(report.Claims)-1]; finding.Verdict == evidence.Fails {
			x.found = append(x.found, evidence.Exclusion{Allocation: a, Claim: condition.Position, Finding: finding})
			return true
		}
	}
	return false
}
