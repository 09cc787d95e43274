package forest

import (
	"context"
	"math/big"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/rational"
)

// repair solves the program with exactlp, starting from a basis that was not
// quite optimal.
func (s *simplex) repair(ctx context.Context, items []int, floors []*big.Rat) (Division, error) {
	problem := exactlp.Problem{Maximize: true}
	var start exactlp.Basis
	for i, floor := range floors {
		problem.AddRow(exactlp.AtLeast(floor))
		start.Rows = append(start.Rows, basicIf(s.above[i] == none))
	}
	one, nonNegative := rational.Int(1), exactlp.NonNegative()
	var pairs []Part
	for _, j := range items {
		row := problem.AddRow(exactlp.Exactly(one))
		start.Rows = append(start.Rows, exactlp.AtLower)
		for i, values := range s.values {
			if err := ctx.Err(); err != nil {
				return Division{}, err
			}
			// Taking a good from someone who values it never helps.
			if values[j].Sign() == 0 && i != s.owner[j] {
				continue
			}
			var welfare *big.Rat
			if values[j].Sign() > 0 {
				welfare = new(big.Rat).SetFrac(values[j], s.totals[i])
			}
			problem.AddColumn(welfare, nonNegative, exactlp.Entry{Row: i, Value: new(big.Rat).SetInt(values[j])}, exactlp.Entry{Row: row, Value: one})
			start.Columns = append(start.Columns, basicIf(s.owner[j] == i || s.above[i] == j))
			pairs = append(pairs, Part{Agent: i, Item: j})
		}
	}
	solution, err := exactlp.Solve(ctx, &problem, exactlp.Options{Start: start})
	if err != nil {
		return Division{}, err
	}
	if solution.Status != exactlp.Optimal {
		return Division{}, ErrInfeasible
	}
	amounts, _ := rational.Integers(append([]*big.Rat{one}, solution.X...))
	division := Division{Whole: amounts[0]}
	for k, pair := range pairs {
		division.add(pair.Agent, pair.Item, amounts[k+1])
	}
	return division, nil
}

func basicIf(basic bool) exactlp.State {
	if basic {
		return exactlp.Basic
	}
	return exactlp.AtLower
}
