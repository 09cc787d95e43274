package prover

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/certify-fair/certify/certify/evidence/proof"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/formula"
	"github.com/certify-fair/certify/internal/solve/effort"
)

// An Oracle returns the support of a lottery that meets the claims for these values, or nil if there is none.
type Oracle func(values [][]*big.Rat) ([]fair.Allocation, error)

// SolveLazily decides a conjecture's formula, and adds an allocation's clause only once it is violated. It returns those
// allocations, each as the owner of each item: the proof is for [formula.Conjecture.NegateListed] of them.
//
// The clauses are numbered as they come, so the search is never split. It takes one worker, and each shard does all of it.
func SolveLazily(ctx context.Context, c formula.Conjecture, oracle Oracle, opts Options) (Result, [][]byte, error) {
	e, err := c.Begin(ctx)
	if err != nil {
		return Result{}, nil, err
	}
	l := &listing{encoder: e, agents: c.Agents, items: c.Items, known: map[string]bool{}}
	result, err := l.solve(ctx, c, oracle, opts)
	if errors.Is(err, formula.ErrTies) {
		c.Ties = true
		return SolveLazily(ctx, c, oracle, opts)
	}
	return result, l.listed, err
}

// A listing is the allocations whose clauses a formula has.
type listing struct {
	encoder       *formula.Encoder
	agents, items int
	listed        [][]byte
	known         map[string]bool
}

// add requires that an allocation be useless, and reports whether that is new.
func (l *listing) add(owners []byte) bool {
	if l.known[string(owners)] {
		return false
	}
	l.known[string(owners)], l.listed = true, append(l.listed, owners)
	l.encoder.Require(l.encoder.Useless(formula.BundlesOf(owners, l.agents)))
	return true
}

func (l *listing) solve(ctx context.Context, c formula.Conjecture, oracle Oracle, opts Options) (Result, error) {
	table := l.encoder.Tabulate()
	l.add(make([]byte, l.items)) // Its atoms tell the theory which unknowns belong together.
	s := newSolver(l.encoder.Formula, true)
	s.log = log{on: true, bytes: []byte(proof.Header), slots: provisional, growing: true}
	if table != nil && l.encoder.Err() == nil {
		s.separator = newSeparator(s, l, table)
	}
	for meter := effort.NewMeter(ctx, 0); ; {
		negation, err := l.encoder.Negation(c)
		if err != nil {
			return Result{}, unlessStopped(meter, err)
		}
		if len(l.listed) > formula.MaxAllocations || opts.Memory > 0 && s.size()+s.log.size() > opts.Memory {
			return Result{}, ErrMemory
		}
		if opts.Limit > 0 && s.conflicts >= opts.Limit {
			return Result{}, ErrLimit
		}
		result := Result{}
		result.Status, err = s.search(meter, s.conflicts+lazyConflicts)
		if result.Conflicts = s.conflicts; opts.Progress != nil {
			opts.Progress(result.Progress)
		}
		switch {
		case l.encoder.Err() != nil:
		case err != nil || result.Status == OutOfEffort && meter.Out():
			return result, err
		case result.Status == None:
			s.log.settle(len(s.formula.Clauses))
			result.Proof = &Proof{root: &cube{solver: s}}
			return result, result.Proof.save(result.Proof.root, new(packer))
		case result.Status == Found:
			result.Solution = s.theory.solution
			if isCounterexample, err := l.consult(oracle, negation.Values(result.Solution)); isCounterexample || err != nil {
				return result, err
			}
		}
	}
}

// consult adds the clauses of a lottery that meets the claims, one of which is violated, unless there is none.
func (l *listing) consult(oracle Oracle, values [][]*big.Rat) (isCounterexample bool, err error) {
	support, err := oracle(values)
	if err != nil || support == nil {
		return err == nil, err
	}
	before := len(l.listed)
	for _, bundles := range support {
		owners := make([]byte, l.items)
		for agent, bundle := range bundles {
			for _, item := range bundle {
				owners[item] = byte(agent)
			}
		}
		l.add(owners)
	}
	if len(l.listed) == before {
		return false, fmt.Errorf("internal error: the formula rules out a lottery that the values %v have; please report this", values)
	}
	return false, nil
}
