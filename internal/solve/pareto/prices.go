package pareto

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/flow"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// A Support is positive weights under which an outcome has the greatest weighted
// welfare. Under limits, either prices or a proof shows that. With no weights, a proof or a tree of reasons shows PO.
type Support struct {
	Weights, Prices []*big.Rat
	Proof, Reasons  []byte
}

// Prices is [Values.Weights] under limits, which x must meet. It ignores item conflicts.
//
// Equal weights take one flow. If they fail, it maximises the sum of the values
// over the flow polytope, with nobody worse off than in x. If nobody gains, the
// duals are the weights and prices. The program starts with the pairs that x uses,
// and takes in those that the duals show to be worth having (column generation).
func (v *Values) Prices(ctx context.Context, x fair.Fractional) (*Support, fair.Fractional, error) {
	one, values := rational.Int(1), x.Expected(v.in)
	optimum, err := flow.Maximize(ctx, v.in, nil, nil)
	if err != nil {
		return nil, nil, err
	}
	if rational.Sum(optimum.X.Expected(v.in)).Cmp(rational.Sum(values)) <= 0 {
		return &Support{Weights: slices.Repeat([]*big.Rat{one}, v.in.N()), Prices: optimum.ItemPrices}, nil, nil
	}
	floors := v.inUnits(values)
	p := v.newTrades(x, floors)
	for {
		solution, err := exactlp.Solve(ctx, &p.problem, exactlp.Options{Start: p.basis})
		if err != nil {
			return nil, nil, err
		}
		if solution.Status != exactlp.Optimal {
			return nil, nil, errors.New("the fractions do not meet the limits")
		}
		if solution.Objective.Cmp(rational.Sum(floors)) > 0 {
			return nil, p.fractions(solution.X), nil
		}
		n := v.in.N()
		weights, prices := weightsFrom(solution.Dual[:n]), solution.Dual[2*n:]
		p.basis = solution.Basis
		if !p.generate(weights, solution.Dual[n:2*n], prices) {
			return &Support{Weights: v.inUnits(weights), Prices: prices}, nil, nil
		}
	}
}

// weightsFrom takes the duals of the floors in a program for the greatest sum of values.
func weightsFrom(duals []*big.Rat) []*big.Rat {
	return lists.Map(duals, func(y *big.Rat) *big.Rat { return rational.Sub(rational.Int(1), y) })
}

// trades is the program of [Values.Prices]. Its rows are the agents' values, their
// counts of items, and the items' counts of holders.
type trades struct {
	*Values
	problem exactlp.Problem
	basis   exactlp.Basis
	pairs   []pair // of each column
	present [][]bool
}

type pair struct{ agent, item int }

func (v *Values) newTrades(x fair.Fractional, floors []*big.Rat) *trades {
	p := &trades{Values: v, problem: exactlp.Problem{Maximize: true}, present: lists.Matrix[bool](v.in.N(), v.in.M())}
	for _, floor := range floors {
		p.problem.AddRow(exactlp.AtLeast(floor))
	}
	for i, minimum := range v.bounds.AgentMinimums {
		p.problem.AddRow(exactlp.Between(rational.Int(minimum), rational.Int(v.bounds.Capacity(i))))
	}
	for j, minimum := range v.bounds.ItemMinimums {
		p.problem.AddRow(exactlp.Between(rational.Int(minimum), rational.Int(v.bounds.ItemCapacities[j])))
	}
	for i, row := range x {
		for j, part := range row {
			if part.Sign() > 0 {
				p.add(i, j)
			}
		}
	}
	return p
}

func (p *trades) add(agent, item int) {
	n, one, value := p.in.N(), rational.Int(1), new(big.Rat).SetInt(p.rows[agent][item])
	p.problem.AddColumn(value, exactlp.Between(new(big.Rat), one),
		exactlp.Entry{Row: agent, Value: value}, exactlp.Entry{Row: n + agent, Value: one}, exactlp.Entry{Row: 2*n + item, Value: one})
	p.pairs, p.present[agent][item] = append(p.pairs, pair{agent, item}), true
}

// generate adds each agent's few most profitable pairs, and reports whether there were any.
func (p *trades) generate(weights, agentPrices, itemPrices []*big.Rat) bool {
	const perAgent = 3
	n, before := len(weights), len(p.pairs)
	whole, _ := rational.Integers(slices.Concat(weights, agentPrices, itemPrices))
	profits := make([]big.Int, len(itemPrices))
	for i, row := range p.rows {
		var items []int
		for j, value := range row {
			profit := profits[j].Mul(whole[i], value)
			profit.Sub(profit, whole[2*n+j])
			if profit.Cmp(whole[n+i]) > 0 && !p.present[i][j] && !p.bounds.Barred(i, j) {
				items = append(items, j)
			}
		}
		// Among equals, each agent starts at an item of her own, so that they do not all add the same.
		turn := func(j int) int { return (j + len(row) - i*len(row)/n) % len(row) }
		slices.SortFunc(items, func(j, k int) int {
			if sign := profits[k].Cmp(&profits[j]); sign != 0 {
				return sign
			}
			return turn(j) - turn(k)
		})
		for _, j := range items[:min(len(items), perAgent)] {
			p.add(i, j)
		}
	}
	return len(p.pairs) > before
}

func (p *trades) fractions(levels []*big.Rat) fair.Fractional {
	x := lists.Filled(p.in.N(), p.in.M(), new(big.Rat))
	for k, pair := range p.pairs {
		x[pair.agent][pair.item] = levels[k]
	}
	return x
}
