package exactlp

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
)

// Verify checks, by exact arithmetic alone, that s proves its status for p. It returns nil if so,
// and otherwise an error that names the first fault. It ignores s.Basis, and rejects Undecided.
func Verify(p *Problem, s Solution) error {
	if err := p.validate(); err != nil {
		return err
	}
	var err error
	switch s.Status {
	case Optimal:
		err = verifyOptimal(p, s)
	case Infeasible:
		err = verifyInfeasible(p, s.Farkas)
	case Unbounded:
		err = verifyUnbounded(p, s)
	default:
		err = errors.New("it claims nothing")
	}
	if err != nil {
		return fmt.Errorf("exactlp: the %v solution is not proven: %w", s.Status, err)
	}
	return nil
}

// verifyOptimal is weak duality: X is feasible and attains a bound that no feasible point can pass.
func verifyOptimal(p *Problem, s Solution) error {
	if s.Objective == nil {
		return errors.New("it has no objective")
	}
	value, err := feasibleCost(p, "X", s.X, sameBounds)
	if err != nil {
		return err
	}
	bound, err := dualBound(p, "Dual", s.Dual, p.cost, p.sense())
	if err != nil {
		return err
	}
	if value.Cmp(bound) != 0 {
		return errors.New("the bound that Dual gives differs from the value of X")
	}
	if p.Offset != nil {
		value.Add(value, p.Offset)
	}
	if value.Cmp(s.Objective) != 0 {
		return errors.New("the objective differs from the value of X")
	}
	return nil
}

// verifyInfeasible is weak duality with no costs: a feasible point would give 0 ≥ bound > 0.
func verifyInfeasible(p *Problem, farkas []*big.Rat) error {
	if p.hasEmptyBounds() {
		return nil
	}
	bound, err := dualBound(p, "Farkas", farkas, noCost, 1)
	if err == nil && bound.Sign() <= 0 {
		return errors.New("the Farkas vector gives no contradiction")
	}
	return err
}

func verifyUnbounded(p *Problem, s Solution) error {
	if _, err := feasibleCost(p, "X", s.X, sameBounds); err != nil {
		return err
	}
	slope, err := feasibleCost(p, "Ray", s.Ray, recessionCone)
	if err == nil && slope.Sign()*p.sense() >= 0 {
		return errors.New("the ray does not improve the objective")
	}
	return err
}

func noCost(int) *big.Rat { return zero }

func sameBounds(b Bounds) Bounds { return b }

// recessionCone gives the directions in which one can move for ever within b.
func recessionCone(b Bounds) Bounds {
	if b.Lower != nil {
		b.Lower = zero
	}
	if b.Upper != nil {
		b.Upper = zero
	}
	return b
}

// feasibleCost checks x and A·x against limits(their bounds), and returns Cost·x.
func feasibleCost(p *Problem, name string, x []*big.Rat, limits func(Bounds) Bounds) (*big.Rat, error) {
	if len(x) != len(p.Columns) || slices.Contains(x, nil) {
		return nil, fmt.Errorf("%s needs a number for each of the %d columns", name, len(p.Columns))
	}
	cost, activity := new(big.Rat), filled(len(p.Rows), zero)
	for j, column := range p.Columns {
		if limits(column.Bounds).violation(x[j]) != 0 {
			return nil, fmt.Errorf("%s breaks a bound of column %d", name, j)
		}
		if x[j].Sign() == 0 {
			continue
		}
		cost.Add(cost, new(big.Rat).Mul(p.cost(j), x[j]))
		for _, e := range column.Entries {
			term := new(big.Rat).Mul(e.Value, x[j])
			activity[e.Row] = term.Add(term, activity[e.Row])
		}
	}
	for i, bounds := range p.Rows {
		if limits(bounds).violation(activity[i]) != 0 {
			return nil, fmt.Errorf("%s breaks row %d", name, i)
		}
	}
	return cost, nil
}

// dualBound returns the least (sense +1) or greatest (−1) value of Σ (cost − y·a)·x over all
// variables, logicals included, each within its bounds. Where A·x − r = 0, that sum is cost·x.
func dualBound(p *Problem, name string, y []*big.Rat, cost func(int) *big.Rat, sense int) (*big.Rat, error) {
	if len(y) != len(p.Rows) || slices.Contains(y, nil) {
		return nil, fmt.Errorf("%s needs a number for each of the %d rows", name, len(p.Rows))
	}
	bound := new(big.Rat)
	for v := range p.variables() {
		reduced := reducedCost(cost(v), p.entries(v), y)
		if reduced.Sign() == 0 {
			continue
		}
		end := p.bounds(v).toward(-sense * reduced.Sign())
		if end == nil {
			if n := len(p.Columns); v >= n {
				return nil, fmt.Errorf("%s has the wrong sign in row %d", name, v-n)
			}
			return nil, fmt.Errorf("%s leaves column %d a reduced cost of the wrong sign", name, v)
		}
		bound.Add(bound, reduced.Mul(reduced, end))
	}
	return bound, nil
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
