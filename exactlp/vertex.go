package exactlp

import (
	"context"
	"math/big"

	"github.com/certify-fair/certify/exactlp/internal/fraction"
	"github.com/certify-fair/certify/exactlp/internal/lifting"
)

// vertex is a basis factored for exact solves. Basic logicals need no solving, so the system
// holds only the Basic columns and the tight rows.
type vertex struct {
	p             *Problem
	states        []State
	rows, columns []int
	system        *lifting.System
}

// newVertex factors a basis, having repaired it if need be.
func newVertex(ctx context.Context, p *Problem, states []State) (*vertex, error) {
	n := len(p.Columns)
	for {
		v := &vertex{p: p, states: states, columns: basicVariables(states[:n])}
		counts := make([]int, len(p.Rows))
		for _, j := range v.columns {
			for _, e := range p.Columns[j].Entries {
				counts[e.Row]++
			}
		}
		terms := make([][]ratTerm, len(p.Rows))
		for i, state := range states[n:] {
			if state != Basic {
				v.rows, terms[i] = append(v.rows, i), make([]ratTerm, 0, counts[i])
			}
		}
		for k, j := range v.columns {
			for _, e := range p.Columns[j].Entries {
				if terms[e.Row] != nil && e.Value.Sign() != 0 {
					terms[e.Row] = append(terms[e.Row], ratTerm{Index: k, Value: e.Value})
				}
			}
		}
		for k, i := range v.rows {
			terms[k] = terms[i]
		}
		var err error
		if v.system, err = lifting.Factor(ctx, terms[:len(v.rows)], len(v.columns)); err != nil {
			return nil, err
		}
		if rank := len(v.system.Rows); rank == len(v.rows) && rank == len(v.columns) {
			return v, nil
		}
		v.keepIndependent()
	}
}

// keepIndependent shrinks the system to its pivots.
func (v *vertex) keepIndependent() {
	n := len(v.p.Columns)
	tight := make([]bool, len(v.rows))
	for _, j := range v.columns {
		v.states[j] = v.p.bounds(j).settle(AtLower)
	}
	for k, column := range v.system.Columns {
		v.states[v.columns[column]], tight[v.system.Rows[k]] = Basic, true
	}
	for k, i := range v.rows {
		if !tight[k] {
			v.states[n+i] = Basic
		}
	}
}

// point returns the columns' values at the vertex.
func (v *vertex) point(ctx context.Context) (fraction.Vector, error) {
	return v.complete(ctx, func(variable int) *big.Rat { return v.p.bounds(variable).restingValue(v.states[variable]) })
}

// edge returns the change in the columns when one nonbasic variable moves a unit in the direction.
func (v *vertex) edge(ctx context.Context, moving, direction int) (fraction.Vector, error) {
	return v.complete(ctx, unitAt(moving, direction))
}

func unitAt(place, sign int) func(int) *big.Rat {
	return func(variable int) *big.Rat {
		if variable != place {
			return zero
		}
		return big.NewRat(int64(sign), 1)
	}
}

// complete returns the columns' values, given those of the nonbasic variables.
func (v *vertex) complete(ctx context.Context, nonbasic func(variable int) *big.Rat) (fraction.Vector, error) {
	n := len(v.p.Columns)
	given := filled(n, zero)
	for j, state := range v.states[:n] {
		if state != Basic {
			given[j] = nonbasic(j)
		}
	}
	x := fraction.Common(given)
	sums, err := activities(ctx, v.p, x.Num)
	if err != nil {
		return x, err
	}
	var w fraction.Scratch
	right := filled(len(v.rows), zero)
	for k, i := range v.rows {
		sums[i].Negate()
		if sums[i].Add(nonbasic(n+i), x.Den, &w); sums[i].Sign() != 0 {
			right[k] = sums[i].Over(one.Num())
		}
	}
	basic, err := v.system.Solve(ctx, right)
	if err != nil {
		return x, err
	}
	return merge(x, basic, v.columns), nil
}

// merge sets the places of known to solved/known.Den.
func merge(known, solved fraction.Vector, places []int) fraction.Vector {
	for k, num := range known.Num {
		if num.Sign() != 0 {
			known.Num[k] = new(big.Int).Mul(num, solved.Den)
		}
	}
	for k, place := range places {
		known.Num[place] = solved.Num[k]
	}
	known.Den.Mul(known.Den, solved.Den)
	return known
}

// prices returns the y that leaves every Basic variable a reduced cost of zero.
func (v *vertex) prices(ctx context.Context, cost func(variable int) *big.Rat) (fraction.Vector, error) {
	n := len(v.p.Columns)
	given := filled(len(v.p.Rows), zero)
	for i, state := range v.states[n:] {
		if state == Basic {
			given[i] = product(minusOne, cost(n+i))
		}
	}
	y := fraction.Common(given)
	var reduced fraction.Sum
	var w fraction.Scratch
	right := filled(len(v.columns), zero)
	for k, j := range v.columns {
		if setReducedCost(&reduced, cost(j), v.p.Columns[j].Entries, y, &w); reduced.Sign() != 0 {
			right[k] = reduced.Over(one.Num())
		}
	}
	tight, err := v.system.SolveTransposed(ctx, right)
	if err != nil {
		return y, err
	}
	return merge(y, tight, v.rows), nil
}
