package exactlp

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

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

	// feasible is set once the problem is known to be, after which no claim otherwise is followed up.
	feasible bool
}

// solveGuided keeps states up to date. It returns Undecided, with no error, if floating point fails.
func solveGuided(ctx context.Context, p *Problem, states []State, feasible bool) (Solution, error) {
	model, err := newFloatModel(ctx, p)
	if err != nil {
		return Solution{}, err
	}
	g := guide{p: p, states: states, model: model, solver: simplex.New(&model.Model), feasible: feasible}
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
	if outcome.Verdict == simplex.Unbounded {
		ray, err := v.edge(ctx, outcome.Variable, outcome.Direction)
		if err != nil {
			return Solution{}, err
		}
		if proveUnbounded(ctx, g.p, x, ray) == nil {
			return conclude(ctx, Solution{Status: Unbounded}, x, ray)
		}
	}
	y, err := v.prices(ctx, g.p.cost)
	if err != nil {
		return Solution{}, err
	}
	if objective, err := provenOptimum(ctx, g.p, x, y); err == nil {
		return conclude(ctx, Solution{Status: Optimal, Objective: objective}, x, y)
	}
	return Solution{}, g.magnify(ctx, x, y)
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

// magnify is iterative refinement (Gleixner, Steffy and Wolter). It moves the model's origin to
// the exact vertex x and replaces its costs by the exact reduced costs under y, which changes no
// optimal basis. Then it scales the worst violation of each kind up to 1, where floating point sees it.
func (g *guide) magnify(ctx context.Context, x, y fraction.Vector) error {
	p, f := g.p, g.model
	activity, err := activities(ctx, p, x.Num)
	if err != nil {
		return err
	}
	var sum fraction.Sum
	var w fraction.Scratch
	measure := func(den *big.Int, shift int) rough {
		num, own := sum.Parts()
		r := roughQuotient(num, own, den)
		return rough{r.mantissa, r.exponent + shift}
	}
	distance := func(v int, end *big.Rat, side int) rough {
		if end == nil {
			return roughEnd(nil, side)
		}
		if sum.Reset(); v < len(x.Num) {
			sum.Add(minusOne, x.Num[v], &w)
		} else {
			sum.AddSum(minusOne, &activity[v-len(x.Num)], &w)
		}
		sum.Add(end, x.Den, &w)
		return measure(x.Den, -f.unit[v])
	}
	worstBound, worstCost := math.MinInt, math.MinInt
	for v, state := range g.states {
		if err := ctx.Err(); err != nil {
			return err
		}
		bounds := p.bounds(v)
		f.lower[v], f.upper[v] = distance(v, bounds.Lower, -1), distance(v, bounds.Upper, 1)
		if f.lower[v].mantissa > 0 {
			worstBound = max(worstBound, f.lower[v].exponent)
		} else if f.upper[v].mantissa < 0 {
			worstBound = max(worstBound, f.upper[v].exponent)
		}
		if setReducedCost(&sum, p.cost(v), p.entries(v), y, &w); p.Maximize {
			sum.Negate()
		}
		if f.cost[v] = measure(y.Den, f.unit[v]); sum.Sign() != 0 && bounds.canMove(state, -sum.Sign()) {
			worstCost = max(worstCost, f.cost[v].exponent)
		}
	}
	if worstBound > math.MinInt {
		f.boundShift = -worstBound
	}
	if worstCost > math.MinInt {
		f.costShift = -worstCost
	}
	f.load()
	return nil
}

// decideFeasibility minimises the rows' total violation, a problem that always has an optimum and
// so can be refined. A positive optimum's prices are a Farkas vector; a zero optimum's basis is feasible.
func (g *guide) decideFeasibility(ctx context.Context) (Solution, error) {
	n := len(g.p.Columns)
	elastic := &Problem{Rows: g.p.Rows, Columns: slices.Clone(g.p.Columns)}
	for j := range elastic.Columns {
		elastic.Columns[j].Cost = nil
	}
	for i, bounds := range g.p.Rows {
		weight := powerOfTwo(-g.model.unit[n+i])
		if bounds.Lower != nil {
			elastic.AddColumn(weight, AtLeast(zero), Entry{i, one})
		}
		if bounds.Upper != nil {
			elastic.AddColumn(weight, AtLeast(zero), Entry{i, minusOne})
		}
	}
	states := slices.Concat(g.states[:n], make([]State, len(elastic.Columns)-n), g.states[n:])
	s, err := solveLarge(ctx, elastic, states, true)
	if err != nil {
		return Solution{}, err
	}
	copy(g.states, states[:n])
	copy(g.states[n:], states[len(elastic.Columns):])
	for j := n; j < len(elastic.Columns); j++ {
		if states[j] == Basic {
			g.states[n+elastic.Columns[j].Entries[0].Row] = Basic
		}
	}
	if g.feasible = s.Objective.Sign() == 0; g.feasible {
		return Solution{}, nil
	}
	return Solution{Status: Infeasible, Farkas: s.Dual}, nil
}

func powerOfTwo(exponent int) *big.Rat {
	power := new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(max(exponent, -exponent))))
	if exponent < 0 {
		power.Inv(power)
	}
	return power
}

// solveLarge is the guided method, with exact pivots as the last word.
func solveLarge(ctx context.Context, p *Problem, states []State, feasible bool) (Solution, error) {
	solution, err := solveGuided(ctx, p, states, feasible)
	if err != nil || solution.Status != Undecided {
		return solution, err
	}
	return solvePure(ctx, p, states)
}
