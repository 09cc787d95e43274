package pareto

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/flow"
	"github.com/certify-fair/certify/rational"
)

// A Support is positive weights under which an outcome has the greatest weighted
// welfare. Under limits, either prices or a proof shows that.
type Support struct {
	Weights, Prices []*big.Rat
	Proof           []byte
}

// welfarePrices returns support for x with equal weights, if x has the greatest total value.
func (v *Values) welfarePrices(ctx context.Context, values []*big.Rat) (*Support, error) {
	optimum, err := flow.Maximize(ctx, v.in, nil, nil)
	if err != nil || rational.Sum(optimum.X.Expected(v.in)).Cmp(rational.Sum(values)) > 0 {
		return nil, err
	}
	return &Support{Weights: slices.Repeat([]*big.Rat{rational.Int(1)}, v.in.N()), Prices: optimum.ItemPrices}, nil
}

// Prices is [Values.Weights] under limits, which x must meet. It ignores item conflicts.
//
// It maximises the sum of the values over the flow polytope, with nobody worse
// off than in x. If nobody gains, the duals are the weights and prices.
func (v *Values) Prices(ctx context.Context, x fair.Fractional) (*Support, fair.Fractional, error) {
	n, m, one := v.in.N(), v.in.M(), rational.Int(1)
	problem := &exactlp.Problem{Maximize: true}
	values := x.Expected(v.in)
	if support, err := v.welfarePrices(ctx, values); support != nil || err != nil {
		return support, nil, err
	}
	for i, value := range values {
		values[i] = rational.Quo(value, v.units[i])
		problem.AddRow(exactlp.AtLeast(values[i]))
	}
	for i := range n {
		problem.AddRow(exactlp.Between(rational.Int(v.bounds.AgentMinimums[i]), rational.Int(v.bounds.Capacity(i))))
	}
	for j := range m {
		problem.AddRow(exactlp.Between(rational.Int(v.bounds.ItemMinimums[j]), rational.Int(v.bounds.ItemCapacities[j])))
	}
	var pairs [][2]int
	zero := new(big.Rat)
	for i := range n {
		for j := range m {
			if v.bounds.Barred(i, j) {
				continue
			}
			value := new(big.Rat).SetInt(v.rows[i][j])
			problem.AddColumn(value, exactlp.Between(zero, one), exactlp.Entry{Row: i, Value: value}, exactlp.Entry{Row: n + i, Value: one}, exactlp.Entry{Row: 2*n + j, Value: one})
			pairs = append(pairs, [2]int{i, j})
		}
	}
	solution, err := exactlp.Solve(ctx, problem, exactlp.Options{})
	if err != nil {
		return nil, nil, err
	}
	if solution.Status != exactlp.Optimal {
		return nil, nil, errors.New("the fractions do not meet the limits")
	}
	if solution.Objective.Cmp(rational.Sum(values)) > 0 {
		y := make(fair.Fractional, n)
		for i := range y {
			y[i] = slices.Repeat([]*big.Rat{zero}, m)
		}
		for k, pair := range pairs {
			y[pair[0]][pair[1]] = solution.X[k]
		}
		return nil, y, nil
	}
	support := &Support{Prices: solution.Dual[2*n:]}
	for i := range n {
		support.Weights = append(support.Weights, rational.Quo(rational.Sub(one, solution.Dual[i]), v.units[i]))
	}
	return support, nil, nil
}
