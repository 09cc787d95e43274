package allocate

import (
	"context"
	"fmt"
	"math/big"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

var efficientChoresRule = Rule{
	name:       "efficient-chores",
	summary:    "the proportional split of the chores with the least total cost, rounded faithfully",
	guarantees: guarantees{fair.Chores: {"ex-ante PS", "ex-ante fPO", "fPO", "2-TPS"}},
	weighted: guarantees{
		fair.Chores: {"ex-ante PS", "ex-ante fPO", "fPO", "Prop1"},
		fair.Mixed:  {"ex-ante PS", "ex-ante fPO", "fPO"},
	},
	run: fixed(efficientChores),
}

// efficientChores is fPO because whatever dominated its split would be proportional too,
// and cheaper. Rounding adds at most one chore to a proportional share, and neither of
// the two costs more than the TPS.
func efficientChores(ctx context.Context, in *fair.Instance, _ Options) (fair.Lottery, error) {
	n, m := in.N(), in.M()
	one, nonNegative := rational.Int(1), exactlp.NonNegative()
	lp := &exactlp.Problem{Maximize: true}
	for range m {
		lp.AddRow(exactlp.Exactly(one))
	}
	weights := in.Weights()
	for i, row := range in.Values {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		share := lp.AddRow(exactlp.AtLeast(fair.WeightedPS(row, weights[i])))
		for j, v := range row {
			lp.AddColumn(v, nonNegative, exactlp.Entry{Row: j, Value: one}, exactlp.Entry{Row: share, Value: v})
		}
	}
	// Each chore with whoever minds it least is optimal but for the shares: a dual feasible start.
	start := exactlp.Basis{Columns: make([]exactlp.State, n*m), Rows: make([]exactlp.State, m)}
	for j := range m {
		best := j % n
		for i, row := range in.Values {
			if rational.Cmp(row[j], in.Values[best][j]) > 0 {
				best = i
			}
		}
		start.Columns[best*m+j] = exactlp.Basic
	}
	solution, err := optimum(ctx, lp, start)
	if err != nil {
		return nil, err
	}
	return Round(ctx, in, lists.Of(n, func(i int) []*big.Rat { return solution.X[i*m : (i+1)*m] }))
}

// optimum solves a program that is known to have one.
func optimum(ctx context.Context, lp *exactlp.Problem, start exactlp.Basis) (exactlp.Solution, error) {
	solution, err := exactlp.Solve(ctx, lp, exactlp.Options{Start: start})
	if err == nil && solution.Status != exactlp.Optimal {
		err = fmt.Errorf("internal error: a linear program is %v; please report the instance", solution.Status)
	}
	return solution, err
}
