package leximin

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/flow"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// Solve returns the leximin allocation of a valid instance without item conflicts. An
// agent's scale is the value of the best bundle that she may hold less that of the worst,
// minimums aside, and she is left out if that is 0. Solve tells progress how many agents
// have reached their level. If no allocation meets the limits, the error is a [*flow.Shortage].
func Solve(ctx context.Context, in *fair.Instance, progress func(done int)) (fair.Fractional, error) {
	problem, weights, err := problemOf(ctx, in)
	if err != nil {
		return nil, err
	}
	start, err := flow.Maximize(ctx, in, weights, nil)
	if err != nil {
		return nil, err
	}
	x := start.X
	for _, c := range problem.Cells {
		c.Amount = x[c.Agent][c.Item]
	}
	if err := seed(ctx, in, problem.Cells, weights, start.ItemPrices); err != nil {
		return nil, err
	}
	if err := problem.Raise(ctx, progress); err != nil {
		return nil, err
	}
	for _, c := range problem.Cells {
		x[c.Agent][c.Item] = c.Amount
	}
	return x, nil
}

// problemOf also returns the weights that put each agent's values on her scale.
func problemOf(ctx context.Context, in *fair.Instance) (problem Problem, weights []*big.Rat, err error) {
	b := in.Bounds()
	problem.Ceiling = rational.Int(1)
	if in.Kind() == fair.Chores {
		problem.Ceiling = new(big.Rat)
	}
	between := func(least, most int) exactlp.Bounds { return exactlp.Between(rational.Int(least), rational.Int(most)) }
	problem.Items = lists.Of(in.M(), func(j int) exactlp.Bounds { return between(b.ItemMinimums[j], b.ItemCapacities[j]) })
	for i := range in.N() {
		if err := ctx.Err(); err != nil {
			return problem, nil, err
		}
		values, unit := rational.Integers(in.Values[i])
		var permitted []*big.Int
		for j, v := range values {
			if b.ItemCapacities[j] > 0 && b.Capacity(i) > 0 && !b.Barred(i, j) {
				problem.Cells, permitted = append(problem.Cells, &Cell{Agent: i, Item: j, Value: v}), append(permitted, v)
			}
		}
		a := Agent{Members: 1, Count: between(b.AgentMinimums[i], b.Capacity(i)), Base: new(big.Rat), Scale: span(permitted, b.Capacity(i))}
		weight := new(big.Rat)
		if a.Scale.Sign() > 0 {
			weight.Inv(rational.Mul(a.Scale, unit))
		}
		problem.Agents, weights = append(problem.Agents, a), append(weights, weight)
	}
	return problem, weights, nil
}

// span returns the greatest sum of at most so many values, less the least. It sorts them.
func span(values []*big.Int, most int) *big.Rat {
	slices.SortFunc(values, (*big.Int).Cmp)
	span := new(big.Int)
	for k := range min(most, len(values)) {
		if worst := values[k]; worst.Sign() < 0 {
			span.Sub(span, worst)
		}
		if best := values[len(values)-1-k]; best.Sign() > 0 {
			span.Add(span, best)
		}
	}
	return new(big.Rat).SetInt(span)
}
