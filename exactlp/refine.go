package exactlp

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp/internal/fraction"
	"github.com/certify-fair/certify/internal/solve/arith"
)

// magnify is iterative refinement (Gleixner, Steffy and Wolter). It moves the model's origin to
// the exact vertex x and replaces its costs by the exact reduced costs under y, which changes no
// optimal basis. Then it scales the worst violation of each kind up to 1, where floating point sees it.
func (g *guide) magnify(ctx context.Context, x, y fraction.Vector) error {
	p, f := g.p, g.model
	activity, err := activities(ctx, p, x.Num)
	if err != nil {
		return err
	}
	var sum fraction.Sum
	var w fraction.Scratch
	measure := func(den *big.Int, shift int) rough {
		num, own := sum.Parts()
		r := roughQuotient(num, own, den)
		return rough{r.mantissa, r.exponent + shift}
	}
	distance := func(v int, end *big.Rat, side int) rough {
		if end == nil {
			return roughEnd(nil, side)
		}
		if sum.Reset(); v < len(x.Num) {
			sum.Add(minusOne, x.Num[v], &w)
		} else {
			sum.AddSum(minusOne, &activity[v-len(x.Num)], &w)
		}
		sum.Add(end, x.Den, &w)
		return measure(x.Den, -f.unit[v])
	}
	worstBound, worstCost := math.MinInt, math.MinInt
	for v, state := range g.states {
		if err := ctx.Err(); err != nil {
			return err
		}
		bounds := p.bounds(v)
		f.lower[v], f.upper[v] = distance(v, bounds.Lower, -1), distance(v, bounds.Upper, 1)
		if f.lower[v].mantissa > 0 {
			worstBound = max(worstBound, f.lower[v].exponent)
		} else if f.upper[v].mantissa < 0 {
			worstBound = max(worstBound, f.upper[v].exponent)
		}
		if setReducedCost(&sum, g.cost(v), p.entries(v), y, &w); p.Maximize {
			sum.Negate()
		}
		if f.cost[v] = measure(y.Den, f.unit[v]); sum.Sign() != 0 && bounds.canMove(state, -sum.Sign()) {
			worstCost = max(worstCost, f.cost[v].exponent)
		}
	}
	if worstBound > math.MinInt {
		f.boundShift = -worstBound
	}
	if worstCost > math.MinInt {
		f.costShift = -worstCost
	}
	f.load()
	return nil
}

// decideFeasibility minimises the rows' total violation, a problem that always has an optimum and
// so can be refined. A positive optimum's prices are a Farkas vector; a zero optimum's basis is feasible.
func (g *guide) decideFeasibility(ctx context.Context) (Solution, error) {
	n := len(g.p.Columns)
	elastic := &Problem{Rows: g.p.Rows, Columns: slices.Clone(g.p.Columns)}
	for j := range elastic.Columns {
		elastic.Columns[j].Cost = nil
	}
	for i, bounds := range g.p.Rows {
		weight := arith.PowerOfTwo(-g.model.unit[n+i])
		if bounds.Lower != nil {
			elastic.AddColumn(weight, AtLeast(zero), Entry{i, one})
		}
		if bounds.Upper != nil {
			elastic.AddColumn(weight, AtLeast(zero), Entry{i, minusOne})
		}
	}
	states := slices.Concat(g.states[:n], make([]State, len(elastic.Columns)-n), g.states[n:])
	s, err := solveLarge(ctx, elastic, states, true)
	if err != nil {
		return Solution{}, err
	}
	copy(g.states, states[:n])
	copy(g.states[n:], states[len(elastic.Columns):])
	for j := n; j < len(elastic.Columns); j++ {
		if states[j] == Basic {
			g.states[n+elastic.Columns[j].Entries[0].Row] = Basic
		}
	}
	if g.feasible = s.Objective.Sign() == 0; g.feasible {
		return Solution{}, nil
	}
	return Solution{Status: Infeasible, Farkas: s.Dual}, nil
}

// decideBoundedness optimises over the directions that the bounds leave open, within a box: again
// a problem that always has an optimum. It is a ray, unless it is zero; then its basis is dual feasible.
func (g *guide) decideBoundedness(ctx context.Context) error {
	box := func(v int) Bounds {
		cone, size := recessionCone(g.p.bounds(v)), arith.PowerOfTwo(g.model.unit[v])
		return Between(cmp.Or(cone.Lower, product(size, minusOne)), cmp.Or(cone.Upper, size))
	}
	n := len(g.p.Columns)
	directions := &Problem{Maximize: g.p.Maximize}
	for j, column := range g.p.Columns {
		directions.AddColumn(column.Cost, box(j), column.Entries...)
	}
	for i := range g.p.Rows {
		directions.AddRow(box(n + i))
	}
	states := slices.Clone(g.states)
	s, err := solveLarge(ctx, directions, states, true)
	if err != nil {
		return err
	}
	if g.bounded = s.Objective.Sign() == 0; !g.bounded {
		g.keepRay(fraction.Common(s.X))
		return nil
	}
	for v, state := range states {
		g.states[v] = g.p.bounds(v).settle(state)
	}
	return nil
}
