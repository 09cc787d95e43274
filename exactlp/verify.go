package exactlp

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp/internal/fraction"
)

// Verify checks, by exact arithmetic alone, that s proves its status for p. It returns nil if so,
// and otherwise an error that names the first fault. It ignores s.Basis, and rejects Undecided.
func Verify(p *Problem, s Solution) error {
	if err := p.validate(); err != nil {
		return err
	}
	if err := verify(context.Background(), p, s); err != nil {
		return fmt.Errorf("exactlp: the %v solution is not proven: %w", s.Status, err)
	}
	return nil
}

func verify(ctx context.Context, p *Problem, s Solution) error {
	var malformed error
	vector := func(name string, values []*big.Rat, length int) fraction.Vector {
		if len(values) != length || slices.Contains(values, nil) {
			malformed = fmt.Errorf("%s needs %d numbers", name, length)
			return fraction.Vector{}
		}
		return fraction.Common(values)
	}
	switch m, n := len(p.Rows), len(p.Columns); s.Status {
	case Optimal:
		x, y := vector("X", s.X, n), vector("Dual", s.Dual, m)
		if malformed != nil {
			return malformed
		}
		objective, err := provenOptimum(ctx, p, x, y)
		if err == nil && (s.Objective == nil || objective.Cmp(s.Objective) != 0) {
			return errors.New("the objective is not the value of X")
		}
		return err
	case Infeasible:
		y := vector("Farkas", s.Farkas, m)
		if malformed != nil || p.hasEmptyBounds() {
			return malformed
		}
		return proveInfeasible(ctx, p, y)
	case Unbounded:
		x, ray := vector("X", s.X, n), vector("Ray", s.Ray, n)
		if malformed != nil {
			return malformed
		}
		return proveUnbounded(ctx, p, x, ray)
	}
	return errors.New("it claims nothing")
}

// provenOptimum is weak duality: x is feasible and attains a bound that no feasible point can pass.
func provenOptimum(ctx context.Context, p *Problem, x, y fraction.Vector) (*big.Rat, error) {
	value, err := feasibleCost(ctx, p, "X", x, sameBounds)
	if err != nil {
		return nil, err
	}
	bound, err := dualBound(ctx, p, "Dual", y, p.cost, p.sense())
	if err != nil {
		return nil, err
	}
	if value.Cmp(bound) != 0 {
		return nil, errors.New("the bound that Dual gives differs from the value of X")
	}
	if p.Offset != nil {
		value.Add(value, p.Offset)
	}
	return value, nil
}

// proveInfeasible is weak duality with no costs: a feasible point would give 0 ≥ bound > 0.
func proveInfeasible(ctx context.Context, p *Problem, y fraction.Vector) error {
	bound, err := dualBound(ctx, p, "Farkas", y, noCost, 1)
	if err == nil && bound.Sign() <= 0 {
		return errors.New("the Farkas vector gives no contradiction")
	}
	return err
}

func proveUnbounded(ctx context.Context, p *Problem, x, ray fraction.Vector) error {
	if _, err := feasibleCost(ctx, p, "X", x, sameBounds); err != nil {
		return err
	}
	return proveRay(ctx, p, ray)
}

func proveRay(ctx context.Context, p *Problem, ray fraction.Vector) error {
	slope, err := feasibleCost(ctx, p, "Ray", ray, recessionCone)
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

// hold reports whether sum/den is within b.
func (b Bounds) hold(sum *fraction.Sum, den *big.Int, w *fraction.Scratch) bool {
	return (b.Lower == nil || sum.Compare(b.Lower, den, w) >= 0) && (b.Upper == nil || sum.Compare(b.Upper, den, w) <= 0)
}

// feasibleCost checks x and A·x against limits(their bounds), and returns Cost·x.
func feasibleCost(ctx context.Context, p *Problem, name string, x fraction.Vector, limits func(Bounds) Bounds) (*big.Rat, error) {
	var value, cost fraction.Sum
	var w fraction.Scratch
	activity, err := activities(ctx, p, x.Num)
	if err != nil {
		return nil, err
	}
	for j := range p.Columns {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		value.Reset()
		value.Add(one, x.Num[j], &w)
		if !limits(p.Columns[j].Bounds).hold(&value, x.Den, &w) {
			return nil, fmt.Errorf("%s breaks a bound of column %d", name, j)
		}
		cost.Add(p.cost(j), x.Num[j], &w)
	}
	for i, bounds := range p.Rows {
		if !limits(bounds).hold(&activity[i], x.Den, &w) {
			return nil, fmt.Errorf("%s breaks row %d", name, i)
		}
	}
	return cost.Over(x.Den), nil
}

// activities returns A·x.
func activities(ctx context.Context, p *Problem, x []*big.Int) ([]fraction.Sum, error) {
	var w fraction.Scratch
	sums := make([]fraction.Sum, len(p.Rows))
	for j, value := range x {
		if value.Sign() == 0 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, e := range p.Columns[j].Entries {
			sums[e.Row].Add(e.Value, value, &w)
		}
	}
	return sums, nil
}

// dualBound returns the least (sense +1) or greatest (−1) value of Σ (cost − y·a)·x over all
// variables, logicals included, each within its bounds. Where A·x − r = 0, that sum is cost·x.
func dualBound(ctx context.Context, p *Problem, name string, y fraction.Vector, cost func(int) *big.Rat, sense int) (*big.Rat, error) {
	var reduced, bound fraction.Sum
	var w fraction.Scratch
	for v := range p.variables() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if setReducedCost(&reduced, cost(v), p.entries(v), y, &w); reduced.Sign() == 0 {
			continue
		}
		end := p.bounds(v).toward(-sense * reduced.Sign())
		if end == nil {
			if n := len(p.Columns); v >= n {
				return nil, fmt.Errorf("%s has the wrong sign in row %d", name, v-n)
			}
			return nil, fmt.Errorf("%s leaves column %d a reduced cost of the wrong sign", name, v)
		}
		bound.AddSum(end, &reduced, &w)
	}
	return bound.Over(y.Den), nil
}

// setReducedCost sets reduced to (cost − y·entries)·y.Den.
func setReducedCost(reduced *fraction.Sum, cost *big.Rat, entries []Entry, y fraction.Vector, w *fraction.Scratch) {
	reduced.Reset()
	for _, e := range entries {
		reduced.Add(e.Value, y.Num[e.Row], w)
	}
	reduced.Negate()
	reduced.Add(cost, y.Den, w)
}
