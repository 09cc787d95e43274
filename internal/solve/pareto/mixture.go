package pareto

import (
	"errors"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/rational"
)

// Mixture returns weights with a proof that no feasible allocation has more
// weighted welfare than a feasible lottery, or else a feasible lottery that
// dominates it. It is for item conflicts, under which fractions prove nothing.
//
// It is column generation. The best mixture of the known allocations that leaves
// nobody worse off gives the weights, and a search gives the next allocation.
func (v *Values) Mixture(meter *effort.Meter, lottery fair.Lottery) (*Support, fair.Lottery, error) {
	problem := &exactlp.Problem{Maximize: true}
	one, floors := rational.Int(1), v.inUnits(lottery.Expected(v.in))
	for _, floor := range floors {
		problem.AddRow(exactlp.AtLeast(floor))
	}
	total := problem.AddRow(exactlp.Exactly(one))
	var known []fair.Allocation
	add := func(a fair.Allocation) {
		values, entries := v.inUnits(a.Expected(v.in)), []exactlp.Entry{{Row: total, Value: one}}
		for i, value := range values {
			entries = append(entries, exactlp.Entry{Row: i, Value: value})
		}
		problem.AddColumn(rational.Sum(values), exactlp.NonNegative(), entries...)
		known = append(known, a)
	}
	for _, entry := range lottery {
		add(entry.Allocation)
	}
	var basis exactlp.Basis
	for {
		solution, err := exactlp.Solve(meter.Context(), problem, exactlp.Options{Start: basis})
		if err != nil {
			return nil, nil, err
		}
		if solution.Status != exactlp.Optimal {
			return nil, nil, errors.New("a lottery is not a mixture of its own allocations")
		}
		if solution.Objective.Cmp(rational.Sum(floors)) > 0 {
			better := make(fair.Lottery, len(known))
			for k, a := range known {
				better[k] = fair.Entry{Probability: solution.X[k], Allocation: a}
			}
			return nil, better.Normalize(), nil
		}
		weights := weightsFrom(solution.Dual[:len(floors)])
		whole, unit := rational.Integers(weights)
		goal := arith.NextAbove(rational.Quo(rational.Dot(weights, floors), unit))
		a, proof, err := v.reach(meter, target{weights: whole, goal: goal}, known[len(known)-1])
		if err != nil {
			return nil, nil, err
		}
		if a == nil {
			return &Support{Weights: v.inUnits(weights), Proof: proof}, nil, nil
		}
		add(a)
		basis = solution.Basis
	}
}
