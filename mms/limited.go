package mms

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/share"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/mms/internal/seats"
	"github.com/certify-fair/certify/rational"
)

// ErrInfeasible says that no allocation meets an instance's limits, so that there is no share.
var ErrInfeasible = errors.New("no allocation meets the limits")

// SolveLimited computes an agent's maximin share under an instance's limits: the
// most that the least bundle of a feasible allocation can be worth to her. Among
// goods, a bundle counts as its best part that she may hold. For an instance
// without limits this is [SolveWeighted].
//
// In the result, Partition is a feasible allocation. It is nil, and so is Lower,
// if the work ends before one is found. Under limits there are no Prices.
func SolveLimited(ctx context.Context, in *fair.Instance, agent int, opts Options) (Result, error) {
	return solveLimited(ctx, in, agent, nil, opts)
}

// BoundLimited is like SolveLimited, but stops as soon as Upper <= threshold or Lower > threshold.
func BoundLimited(ctx context.Context, in *fair.Instance, agent int, threshold *big.Rat, opts Options) (Result, error) {
	if threshold == nil {
		return Result{}, errNoThreshold
	}
	return solveLimited(ctx, in, agent, threshold, opts)
}

func solveLimited(ctx context.Context, in *fair.Instance, agent int, threshold *big.Rat, opts Options) (Result, error) {
	if err := errors.Join(in.Validate(), validate(nil, 1, opts)); err != nil {
		return Result{}, fmt.Errorf("mms: %w", err)
	}
	if err := in.Require("the maximin share", fair.FeatureEntitlements, fair.FeatureLimits); err != nil {
		return Result{}, err
	}
	if agent < 0 || agent >= in.N() {
		return Result{}, fmt.Errorf("mms: there is no agent %d among %d", agent, in.N())
	}
	p := share.Problem{Values: in.Values[agent], Weights: in.Weights(), Part: agent, Limits: share.LimitsOf(in)}
	if p.Limits == nil {
		return solveWeighted(ctx, p.Values, p.Weights, agent, threshold, opts)
	}
	l := &limited{problem: p, threshold: threshold, meter: opts.meter(ctx), opts: Options{Memory: opts.Memory}}
	l.relaxation = newRelaxation(p)
	plain := share.Problem{Values: l.relaxation.values, Weights: p.Weights}
	l.Upper = p.Floor(rational.Sub(plain.UpperBound(), l.relaxation.offset))
	err := l.narrow()
	l.Effort = stepsOf(l.meter)
	return l.Result, err
}

// limited narrows the bounds on a share under limits.
type limited struct {
	Result
	problem   share.Problem
	threshold *big.Rat // may be nil
	meter     *effort.Meter
	opts      Options

	relaxation relaxation
	relaxed    bool // the relaxation has given all that it can
	finished   bool // so has an exact method
	infeasible bool
}

// firstTurn is the work that each method gets at first, in about nanoseconds.
const firstTurn = 200_000

// narrow gives the methods turns that grow. The relaxation and the local search
// settle most problems between them, and an exact method settles the rest.
func (l *limited) narrow() error {
	methods := []func(){l.relax, l.searchLocally, l.searchAll}
	if l.isTeams() {
		methods = []func(){l.relax, l.splitTeams}
		if l.hasOneListOfSizes() {
			l.splitTeams() // the relaxation could add nothing
		}
	}
	for turn := int64(firstTurn); !l.finished && l.meter.Spend(0); turn *= 4 {
		for _, method := range methods {
			if settledBy(l.Lower, l.Upper, l.threshold) {
				return nil
			}
			l.meter.Within(turn, method)
		}
	}
	if l.infeasible {
		return ErrInfeasible
	}
	return nil
}

// toBeat is the share that a new allocation has to beat to be of use, or nil for any.
func (l *limited) toBeat() *big.Rat {
	if l.threshold != nil {
		return l.threshold
	}
	return l.Lower
}

// offer keeps an allocation if it is feasible, and the best so far.
func (l *limited) offer(allocation [][]int) {
	reached, err := l.problem.Reached(allocation)
	if err == nil && (l.Lower == nil || reached.Cmp(l.Lower) > 0) {
		for _, bundle := range allocation {
			slices.Sort(bundle)
		}
		l.Lower, l.Partition = reached, allocation
	}
}

// tighten records that no allocation beats the bound.
func (l *limited) tighten(bound *big.Rat) { l.Upper = rational.Min(l.Upper, l.problem.Floor(bound)) }

// relax bounds the share by that of the relaxation, whose partition may even be feasible.
func (l *limited) relax() {
	if l.relaxed {
		return
	}
	r := l.relaxation
	var threshold *big.Rat
	if l.threshold != nil {
		threshold = rational.Add(l.threshold, r.offset)
	}
	found := solve(l.meter, r.values, len(l.problem.Weights), threshold, l.opts)
	l.relaxed = !l.meter.Out()
	l.tighten(rational.Sub(found.Upper, r.offset))
	l.offer(itemsOf(found.Partition, r.items))
}

// itemsOf turns positions into their items, and drops those that have none.
func itemsOf(partition [][]int, items []int) [][]int {
	allocation := make([][]int, len(partition))
	for k, bundle := range partition {
		for _, at := range bundle {
			if items[at] != blank {
				allocation[k] = append(allocation[k], items[at])
			}
		}
	}
	return allocation
}

func (l *limited) searchLocally() {
	enough := l.Upper
	if l.threshold != nil {
		_, unit := rational.Integers(l.problem.Values)
		enough = rational.Add(l.problem.Floor(l.threshold), unit)
	}
	if allocation := seats.Search(l.meter, l.problem, enough); allocation != nil {
		l.offer(allocation)
	}
}

// searchAll asks the exhaustive search for better allocations until there is none.
func (l *limited) searchAll() {
	for !settledBy(l.Lower, l.Upper, l.threshold) {
		bound := l.toBeat()
		if bound == nil {
			bound = rational.Sub(rational.Neg(arith.Size(l.problem.Values)), big.NewRat(1, 1))
		}
		allocation, finished := seats.Beat(l.meter, l.problem, bound)
		switch {
		case !finished:
			return
		case allocation == nil:
			l.refute()
			return
		}
		l.offer(allocation)
	}
}

// refute records that an exact method has found no allocation of use.
func (l *limited) refute() {
	l.finished = true
	if bound := l.toBeat(); bound != nil {
		l.tighten(bound)
	} else {
		l.infeasible = true
	}
}
