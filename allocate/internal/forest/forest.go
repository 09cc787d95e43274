// Package forest divides divisible goods for the most welfare, subject to a
// floor under each agent's value:
//
//	maximise    Σ_ij x_ij·v_ij/v_i(M)
//	subject to  Σ_i x_ij = 1,  Σ_j x_ij·v_ij ≥ floor_i,  x ≥ 0.
//
// The dual has a weight w_i ≥ 1 for each agent, and gives each item to those
// who bid most for it, where i bids w_i·v_ij/v_i(M). Every dual feasible basis
// is a forest of agents and items in which each tree has one root, an agent of
// weight 1 whose floor may be slack: the weights follow from the roots down, and
// the fractions from the leaves up.
//
// A dual simplex method on such forests proposes a basis in machine arithmetic.
// Exact arithmetic then proves it optimal. Bids too close for that method are
// magnified and tried again, and exactlp settles whatever is left.
package forest

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"

	"github.com/certify-fair/certify/internal/solve/lists"
)

// A Table holds the agents' values. It serves any number of divisions at once.
type Table struct {
	values [][]*big.Int // by agent
	totals []*big.Int

	// By item, then agent: the value over the agent's total, and its logarithm.
	worth  [][]float64
	logs   [][]int64
	wanted []bool
}

// Logarithms are integers, so bids add and compare without rounding. Each is
// perturbed at random, by too little to reorder bids that differ in earnest, so
// that ties do not stall the simplex method.
const (
	logUnit      = 1 << 50 // stands for a factor of 2
	perturbation = 1 << 11
	leastWorth   = 0x1p-400
	logOfZero    = -1 << 62
	noBid        = -1 << 61 // only bids for worthless items are below this
)

// NewTable takes a row of values ≥ 0 for each of at least one agent, and the
// sum of each row. It keeps both.
func NewTable(ctx context.Context, values [][]*big.Int, totals []*big.Int) (*Table, error) {
	n, m := len(values), len(values[0])
	t := &Table{values: values, totals: totals, worth: lists.Matrix[float64](m, n), logs: lists.Matrix[int64](m, n), wanted: make([]bool, m)}
	random := rand.NewPCG(1, 1)
	for j := range m {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for i, row := range values {
			if row[j].Sign() == 0 {
				t.logs[j][i] = logOfZero
				continue
			}
			t.wanted[j] = true
			t.worth[j][i] = max(Ratio(row[j], totals[i]), leastWorth)
			t.logs[j][i] = int64(math.Log2(t.worth[j][i])*logUnit) + int64(random.Uint64()%perturbation)
		}
	}
	return t, nil
}

// Worth is close to the part of an agent's total that lies in an item.
func (t *Table) Worth(agent, item int) float64 { return t.worth[item][agent] }

// Ratio is close to a/b for b > 0, even where both are beyond float64's range.
func Ratio(a, b *big.Int) float64 {
	if a.IsInt64() && b.IsInt64() {
		return float64(a.Int64()) / float64(b.Int64())
	}
	var x, y big.Float
	ratio, _ := x.Quo(x.SetPrec(64).SetInt(a), y.SetPrec(64).SetInt(b)).Float64()
	return ratio
}

// A Part is an agent's positive part of an item.
type Part struct {
	Agent, Item int
	Amount      *big.Int // out of [Division.Whole]; read it only
}

// A Division is an optimal basic solution.
type Division struct {
	Whole *big.Int
	Parts []Part
}

// ErrInfeasible means that no division meets every floor.
var ErrInfeasible = errors.New("forest: no division meets every floor")

// Divide shares out the listed items in full. Each agent has a floor ≥ 0, in
// the units of her values.
func (t *Table) Divide(ctx context.Context, items []int, floors []*big.Rat) (Division, error) {
	s, dualFeasible, err := t.propose(ctx, items, floors)
	if err != nil {
		return Division{}, err
	}
	if dualFeasible {
		if division, feasible := s.fractions(ctx, items, floors); feasible {
			return division, nil
		}
	}
	return s.repair(ctx, items, floors)
}

// propose returns a basis that looks optimal, and whether it is proven dual feasible.
func (t *Table) propose(ctx context.Context, items []int, floors []*big.Rat) (s *simplex, dualFeasible bool, err error) {
	for zooms := 1; ; zooms++ {
		s = newSimplex(t, items, floors)
		if err := s.run(ctx); err != nil {
			return nil, false, err
		}
		if len(s.items) == 0 { // Every weight is 1, and nobody bids.
			return s, true, nil
		}
		rates, unit := s.rates()
		if dualFeasible, err = s.isDualFeasible(ctx, rates, unit); err != nil || dualFeasible || zooms > maxZooms {
			return s, dualFeasible, err
		}
		if t, err = s.magnify(ctx, rates, unit, zooms); err != nil {
			return nil, false, err
		}
	}
}
