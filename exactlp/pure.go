package exactlp

import (
	"context"
	"math/big"

	"github.com/certify-fair/certify/rational"
)

const (
	// updatesPerFactorisation bounds the product form, whose numbers are longer than those of LU.
	updatesPerFactorisation = 12

	// patience is how many pivots in a row may make no progress before Bland's rule takes over.
	// That rule cannot cycle, and it stays in force until the next strict improvement.
	patience = 30
)

// pureSimplex is the bounded revised primal simplex method in big.Rat. While any basic variable
// is out of bounds it minimises the sum of the violations; then it optimises the objective.
type pureSimplex struct {
	p       *Problem
	states  []State
	basic   []int      // the variable at each position of the basis
	x       []*big.Rat // by variable
	inverse *ratInverse
	stalled int
}

// solvePure pivots from states, which it keeps up to date.
func solvePure(ctx context.Context, p *Problem, states []State) (Solution, error) {
	s := pureSimplex{p: p, states: states}
	if err := s.start(ctx); err != nil {
		return Solution{}, err
	}
	for {
		if solution, err := s.iterate(ctx); err != nil || solution.Status != Undecided {
			return solution, err
		}
	}
}

// restingValue is the value of a settled nonbasic variable.
func (b Bounds) restingValue(state State) *big.Rat {
	switch {
	case state == AtUpper:
		return b.Upper
	case b.Lower != nil:
		return b.Lower
	}
	return zero
}

func (s *pureSimplex) start(ctx context.Context) (err error) {
	if s.inverse, s.basic, err = invert(ctx, s.p, s.states); err != nil {
		return err
	}
	s.x = make([]*big.Rat, len(s.states))
	rest := filled(len(s.basic), zero)
	for v, state := range s.states {
		if state == Basic {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		s.x[v] = s.p.bounds(v).restingValue(state)
		for _, e := range s.p.entries(v) {
			rest[e.Row] = subMul(rest[e.Row], e.Value, s.x[v])
		}
	}
	values, err := s.inverse.solve(ctx, rest)
	for k, value := range values {
		s.x[s.basic[k]] = value
	}
	return err
}

// iterate makes one pivot, or returns a decided solution.
func (s *pureSimplex) iterate(ctx context.Context) (Solution, error) {
	costs, feasible := s.violations()
	cost, sense := noCost, 1
	if feasible {
		cost, sense = s.p.cost, s.p.sense()
		for k, v := range s.basic {
			costs[k] = cost(v)
		}
	}
	y, err := s.inverse.solveTransposed(ctx, costs)
	if err != nil {
		return Solution{}, err
	}
	entering, direction, err := s.price(ctx, y, cost, sense)
	switch {
	case err != nil:
		return Solution{}, err
	case entering < 0 && feasible:
		return s.optimum(ctx, y)
	case entering < 0:
		return Solution{Status: Infeasible, Farkas: published(y)}, nil
	}
	column := filled(len(s.basic), zero)
	for _, e := range s.p.entries(entering) {
		column[e.Row] = e.Value
	}
	if column, err = s.inverse.solve(ctx, column); err != nil {
		return Solution{}, err
	}
	stop, err := s.ratioTest(ctx, entering, direction, column)
	switch {
	case err != nil:
		return Solution{}, err
	case stop.length == nil:
		return s.ray(entering, direction, column), nil
	}
	return Solution{}, s.move(ctx, entering, direction, column, stop)
}

// violations returns the gradient of the sum of violations, by position.
func (s *pureSimplex) violations() (gradient []*big.Rat, feasible bool) {
	gradient, feasible = filled(len(s.basic), zero), true
	for k, v := range s.basic {
		if side := s.p.bounds(v).violation(s.x[v]); side != 0 {
			gradient[k], feasible = big.NewRat(int64(side), 1), false
		}
	}
	return gradient, feasible
}

// price returns an improving variable (or −1) and its direction: the steepest, or the first if stalled.
func (s *pureSimplex) price(ctx context.Context, y []*big.Rat, cost func(int) *big.Rat, sense int) (entering, direction int, err error) {
	entering = -1
	steepest := zero
	for v, state := range s.states {
		if state == Basic {
			continue
		}
		if err := ctx.Err(); err != nil {
			return -1, 0, err
		}
		reduced := reducedCost(cost(v), s.p.entries(v), y)
		downhill := -sense * reduced.Sign()
		if downhill == 0 || !s.p.bounds(v).canMove(state, downhill) {
			continue
		}
		if s.stalled >= patience {
			return v, downhill, nil
		}
		if rational.Cmp(reduced.Abs(reduced), steepest) > 0 {
			entering, direction, steepest = v, downhill, reduced
		}
	}
	return entering, direction, nil
}

func reducedCost(cost *big.Rat, entries []Entry, y []*big.Rat) *big.Rat {
	reduced, term := new(big.Rat).Set(cost), new(big.Rat)
	for _, e := range entries {
		if y[e.Row].Sign() != 0 {
			reduced.Sub(reduced, term.Mul(e.Value, y[e.Row]))
		}
	}
	return reduced
}

// blocker is the first bound that a move meets.
type blocker struct {
	length   *big.Rat // of the move; nil if nothing blocks it
	position int      // of the variable that leaves; −1 if the entering one meets its other bound
	state    State    // in which that variable rests
}

// ratioTest breaks ties by the least variable, as Bland's rule requires.
func (s *pureSimplex) ratioTest(ctx context.Context, entering, direction int, column []*big.Rat) (blocker, error) {
	stop := blocker{position: -1, state: restingAt(direction)}
	if b := s.p.bounds(entering); b.closed() {
		stop.length = new(big.Rat).Sub(b.Upper, b.Lower)
	}
	for k, v := range s.basic {
		heading := -direction * column[k].Sign()
		if heading == 0 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return stop, err
		}
		bounds := s.p.bounds(v)
		side := bounds.violation(s.x[v])
		if side == heading {
			continue
		}
		if side == 0 {
			side = heading
		}
		end := bounds.toward(side)
		if end == nil {
			continue
		}
		length := new(big.Rat).Sub(end, s.x[v])
		length.Abs(length.Quo(length, column[k]))
		order := -1
		if stop.length != nil {
			order = rational.Cmp(length, stop.length)
		}
		if order < 0 || order == 0 && stop.position >= 0 && v < s.basic[stop.position] {
			stop = blocker{length: length, position: k, state: bounds.settle(restingAt(side))}
		}
	}
	return stop, nil
}

func (s *pureSimplex) move(ctx context.Context, entering, direction int, column []*big.Rat, stop blocker) (err error) {
	s.stalled++
	if stop.length.Sign() != 0 {
		s.stalled = 0
	}
	step := product(stop.length, big.NewRat(int64(direction), 1))
	s.x[entering] = new(big.Rat).Add(s.x[entering], step)
	for k, v := range s.basic {
		if err := ctx.Err(); err != nil {
			return err
		}
		s.x[v] = subMul(s.x[v], column[k], step)
	}
	if stop.position < 0 {
		s.states[entering] = stop.state
		return nil
	}
	s.states[s.basic[stop.position]], s.states[entering] = stop.state, Basic
	if len(s.inverse.etas) == updatesPerFactorisation {
		s.inverse, s.basic, err = invert(ctx, s.p, s.states)
		return err
	}
	s.basic[stop.position] = entering
	s.inverse.replace(stop.position, column)
	return nil
}

func (s *pureSimplex) optimum(ctx context.Context, y []*big.Rat) (Solution, error) {
	x, objective := s.x[:len(s.p.Columns)], new(big.Rat)
	if s.p.Offset != nil {
		objective.Set(s.p.Offset)
	}
	for j := range x {
		if err := ctx.Err(); err != nil {
			return Solution{}, err
		}
		if term := product(s.p.cost(j), x[j]); term.Sign() != 0 {
			objective.Add(objective, term)
		}
	}
	return Solution{Status: Optimal, Objective: objective, X: published(x), Dual: published(y)}, nil
}

func (s *pureSimplex) ray(entering, direction int, column []*big.Rat) Solution {
	ray := filled(len(s.x), zero)
	ray[entering] = big.NewRat(int64(direction), 1)
	for k, v := range s.basic {
		ray[v] = subMul(zero, column[k], ray[entering])
	}
	n := len(s.p.Columns)
	return Solution{Status: Unbounded, X: published(s.x[:n]), Ray: published(ray[:n])}
}

// published swaps the package's zero for a fresh one, so that no caller can change it.
func published(values []*big.Rat) []*big.Rat {
	fresh := new(big.Rat)
	for i, value := range values {
		if value == zero {
			values[i] = fresh
		}
	}
	return values[:len(values):len(values)]
}
