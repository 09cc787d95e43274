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
	"math"
	"math/rand/v2"
	"slices"

	"github.com/certify-fair/certify/internal/solve/arith"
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

const (
	leastPivot           = 1e-8
	feasibilityTolerance = 1e-12 // by which a basic variable may go negative, for a larger pivot
)

// A variable is a column's weight, or a row's surplus.
type variable struct {
	index   int
	surplus bool
}

// A tableau writes the basic variables, and in a last row the objective, as
// values − Σ rates[q]·nonbasic[q].
type tableau struct {
	basic, nonbasic []variable
	values          []float64
	rates           [][]float64
}

// newTableau has every surplus basic, and no columns.
func newTableau(needs []float64) *tableau {
	t := &tableau{basic: make([]variable, len(needs)), values: make([]float64, len(needs)+1)}
	for i, need := range needs {
		t.basic[i], t.values[i] = variable{i, true}, -need
	}
	return t
}

// add appends a column. No pivot may have been made.
func (t *tableau) add(index int, column []float64, cost float64) {
	rates := make([]float64, len(column)+1)
	for i, v := range column {
		rates[i] = -v
	}
	rates[len(column)] = -cost
	t.nonbasic, t.rates = append(t.nonbasic, variable{index: index}), append(t.rates, rates)
}

// restore pivots the first columns into the tight rows, and reports whether
// they form a basis there.
func (t *tableau) restore(ctx context.Context, tight []bool) (bool, error) {
	q := 0
	for _, isTight := range tight {
		if !isTight {
			continue
		}
		if err := ctx.Err(); err != nil {
			return false, err
		}
		row, largest := -1, 0.0
		for r, v := range t.basic {
			if size := math.Abs(t.rates[q][r]); v.surplus && tight[r] && size > largest {
				row, largest = r, size
			}
		}
		if row < 0 {
			return false, nil
		}
		t.pivot(row, q)
		q++
	}
	return true, nil
}

// optimise pivots along steepest edges, and returns how often.
func (t *tableau) optimise(ctx context.Context) (int, error) {
	n, pivots := len(t.basic), 0
	for ; pivots < 20*len(t.rates); pivots++ {
		if err := ctx.Err(); err != nil {
			return pivots, err
		}
		entering, steepest := -1, 0.0
		for q, rates := range t.rates {
			if gain := rates[n]; gain > leastGain {
				if slope := gain * gain / (1 + Dot(rates[:n], rates[:n])); slope > steepest {
					entering, steepest = q, slope
				}
			}
		}
		if entering < 0 {
			break
		}
		row := t.blocking(t.rates[entering][:n])
		if row < 0 {
			break
		}
		t.values[row] = max(t.values[row], 0)
		t.pivot(row, entering)
	}
	return pivots, nil
}

// blocking is Harris's ratio test: of the rows that block about first, it
// returns the one with the largest pivot, or −1.
func (t *tableau) blocking(rates []float64) int {
	step := math.Inf(1)
	for r, rate := range rates {
		if rate > leastPivot {
			step = min(step, (max(t.values[r], 0)+feasibilityTolerance)/rate)
		}
	}
	row, largest := -1, leastPivot
	for r, rate := range rates {
		if rate > largest && t.values[r] <= step*rate {
			row, largest = r, rate
		}
	}
	return row
}

func (t *tableau) pivot(row, q int) {
	column := t.rates[q]
	pivot := column[row]
	for other, rates := range t.rates {
		if other != q {
			eliminate(rates, column, row)
		}
	}
	eliminate(t.values, column, row)
	for r := range column {
		column[r] /= -pivot
	}
	column[row] = 1 / pivot
	t.basic[row], t.nonbasic[q] = t.nonbasic[q], t.basic[row]
}

func eliminate(x, column []float64, row int) {
	factor := x[row] / column[row]
	if factor == 0 {
		return
	}
	arith.AddMultiple(x, -factor, column)
	x[row] = factor
}

// solution reads off the basis. Its total is for the needs as they truly are.
func (t *tableau) solution(needs []float64) Solution {
	n := len(t.basic)
	s := Solution{Tight: make([]bool, n), Prices: make([]float64, n)}
	for _, v := range t.basic {
		switch {
		case v.surplus:
		case v.index == spare:
			s.spare = true
		default:
			s.Columns = append(s.Columns, v.index)
		}
	}
	for q, v := range t.nonbasic {
		if v.surplus {
			s.Tight[v.index], s.Prices[v.index] = true, -t.rates[q][n]
		}
	}
	s.Total = Dot(s.Prices, needs)
	return s
}
