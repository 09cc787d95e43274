// Package cover proposes, in floating point, a basis for the covering program
//
//	minimise Σ z_k  subject to  Σ z_k·column_k ≥ needs,  z ≥ 0,
//
// whose rows are few, and whose columns are dense and many. It proves nothing:
// its answer is a start for an exact solver.
//
// Each round prices every column, and runs the primal simplex method on a fresh
// tableau of the basis and the most promising others.
package cover

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
)

// A Solution is a basis that looks optimal.
type Solution struct {
	Columns []int     // the basic columns
	Tight   []bool    // for each row, whether its surplus is out of the basis
	Prices  []float64 // the dual value of each row
	Total   float64   // Σ z_k, or about 2 if the columns do not cover the needs for less

	spare bool // whether the spare column is basic
}

const (
	// The spare column meets all the needs at a cost of 2. It is the first basis.
	spare     = -1
	spareCost = 2

	perturbation = 1e-8  // takes ties out of the needs
	leastGain    = 1e-10 // for which a column enters
	maxRounds    = 200
)

// Solve starts from the solution for an earlier prefix of the columns, or from
// the zero Solution. Needs are 0 or 1, and no entry is negative.
func Solve(ctx context.Context, needs []float64, columns [][]float64, start Solution) (Solution, error) {
	n := len(needs)
	perturbed, random := make([]float64, n), rand.New(rand.NewPCG(1, 1))
	for i, need := range needs {
		perturbed[i] = need - float64(perturbation*random.Float64())
	}
	s := start
	if s.Tight == nil {
		s = Solution{Tight: make([]bool, n), Prices: make([]float64, n)}
		if neediest := slices.Index(perturbed, slices.Max(perturbed)); needs[neediest] > 0 {
			s.Tight[neediest], s.Prices[neediest], s.Total, s.spare = true, spareCost, spareCost, true
		}
	}
	for range maxRounds {
		entering := promising(columns, s)
		if len(entering) == 0 {
			break
		}
		t := newTableau(perturbed)
		if s.spare {
			t.add(spare, needs, spareCost)
		}
		for _, k := range slices.Concat(s.Columns, entering) {
			t.add(k, columns[k], 1)
		}
		if sound, err := t.restore(ctx, s.Tight); err != nil || !sound {
			return s, err
		}
		pivots, err := t.optimise(ctx)
		if err != nil {
			return s, err
		}
		if s = t.solution(needs); pivots == 0 {
			break
		}
	}
	return s, nil
}

// promising returns the columns that gain most at the solution's prices.
func promising(columns [][]float64, s Solution) []int {
	var found []int
	gains := make([]float64, len(columns))
	for k, column := range columns {
		if gains[k] = Dot(s.Prices, column) - 1; gains[k] > leastGain && !slices.Contains(s.Columns, k) {
			found = append(found, k)
		}
	}
	slices.SortFunc(found, func(a, b int) int { return cmp.Or(cmp.Compare(gains[b], gains[a]), a-b) })
	return found[:min(len(found), 2*len(s.Prices)+16)]
}

// Dot returns Σ x[i]·y[i].
func Dot(x, y []float64) float64 {
	var a, b, c, d float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		a, b, c, d = a+float64(x[0]*y[0]), b+float64(x[1]*y[1]), c+float64(x[2]*y[2]), d+float64(x[3]*y[3])
	}
	for i, v := range x {
		a += float64(v * y[i])
	}
	return a + b + c + d
}
