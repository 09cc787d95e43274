package exactlp

import (
	"context"
	"errors"
	"math/big"

	"github.com/certify-fair/certify/exactlp/internal/fraction"
	"github.com/certify-fair/certify/exactlp/internal/lifting"
	"github.com/certify-fair/certify/exactlp/internal/simplex"
)

// refinements bounds the rounds of iterative refinement before exact pivots take over.
const refinements = 16

// guide lets a floating-point simplex propose bases. One is accepted only when its exact solution
// passes the checks of Verify.
type guide struct {
	p      *Problem
	states []State
	model  *floatModel
	solver *simplex.Solver

	// Once the problem is known to be feasible, or bounded, no claim otherwise is followed up.
	feasible, bounded bool

	// Once an improving ray is known, cost is noCost: all that is left is to find a point.
	ray  fraction.Vector
	cost func(variable int) *big.Rat
}

// solveGuided keeps states up to date. It returns Undecided, with no error, if floating point fails.
func solveGuided(ctx context.Context, p *Problem, states []State, hasOptimum bool) (Solution, error) {
	model, err := newFloatModel(ctx, p)
	if err != nil {
		return Solution{}, err
	}
	g := guide{p: p, states: states, model: model, solver: simplex.New(&model.Model), feasible: hasOptimum, bounded: hasOptimum, cost: p.cost}
	for range refinements {
		solution, err := g.round(ctx)
		if errors.Is(err, lifting.ErrGaveUp) {
			break
		}
		if err != nil || solution.Status != Undecided {
			return solution, err
		}
	}
	return Solution{}, nil
}

func (g *guide) propose(ctx context.Context) (simplex.Outcome, error) {
	for v, state := range g.states {
		g.solver.States[v] = simplex.State(state)
	}
	outcome, err := g.solver.Solve(ctx)
	for v, state := range g.solver.States {
		g.states[v] = g.p.bounds(v).settle(State(state))
	}
	return outcome, err
}

// round proposes a basis and tries to prove it. Failing that, it prepares the next round.
func (g *guide) round(ctx context.Context) (Solution, error) {
	outcome, err := g.propose(ctx)
	if err != nil {
		return Solution{}, err
	}
	v, err := newVertex(ctx, g.p, g.states)
	if err != nil {
		return Solution{}, err
	}
	if outcome.Verdict == simplex.Infeasible && !g.feasible {
		y, err := v.prices(ctx, unitAt(outcome.Variable, -outcome.Direction))
		if err != nil {
			return Solution{}, err
		}
		if proveInfeasible(ctx, g.p, y) != nil {
			return g.decideFeasibility(ctx)
		}
		return conclude(ctx, Solution{Status: Infeasible}, fraction.Vector{}, y)
	}
	x, err := v.point(ctx)
	if err != nil {
		return Solution{}, err
	}
	if outcome.Verdict == simplex.Unbounded && !g.bounded && g.ray.Den == nil {
		ray, err := v.edge(ctx, outcome.Variable, outcome.Direction)
		if err != nil {
			return Solution{}, err
		}
		if proveRay(ctx, g.p, ray) != nil {
			return Solution{}, g.decideBoundedness(ctx)
		}
		g.keepRay(ray)
	}
	if g.ray.Den != nil && proveUnbounded(ctx, g.p, x, g.ray) == nil {
		return conclude(ctx, Solution{Status: Unbounded}, x, g.ray)
	}
	y, err := v.prices(ctx, g.cost)
	if err != nil {
		return Solution{}, err
	}
	if objective, err := provenOptimum(ctx, g.p, x, y); err == nil {
		return conclude(ctx, Solution{Status: Optimal, Objective: objective}, x, y)
	}
	return Solution{}, g.magnify(ctx, x, y)
}

func (g *guide) keepRay(ray fraction.Vector) {
	g.ray, g.cost = ray, noCost
	clear(g.model.Cost)
}

// conclude fills in a proven solution's point and the vector that proves its status.
func conclude(ctx context.Context, s Solution, x, proof fraction.Vector) (Solution, error) {
	values, err := proof.Rats(ctx)
	if err == nil && s.Status != Infeasible {
		s.X, err = x.Rats(ctx)
	}
	switch {
	case err != nil:
		return Solution{}, err
	case s.Status == Optimal:
		s.Dual = values
	case s.Status == Infeasible:
		s.Farkas = values
	default:
		s.Ray = values
	}
	return s, nil
}

// solveLarge is the guided method, with exact pivots as the last word.
func solveLarge(ctx context.Context, p *Problem, states []State, hasOptimum bool) (Solution, error) {
	solution, err := solveGuided(ctx, p, states, hasOptimum)
	if err != nil || solution.Status != Undecided {
		return solution, err
	}
	return solvePure(ctx, p, states)
}
