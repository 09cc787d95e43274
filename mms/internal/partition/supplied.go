package partition

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/mms/internal/configlp"
	"github.com/certify-fair/certify/rational"
)

// supplySteps is the finest denominator of the supplies in the floating-point LP.
// Finer ones are rounded up, so that its refutations still hold.
const supplySteps = 1 << 16

// SolveSupplied is SolveFractional for goods that each have a supply of their own, from 0 to 1.
func SolveSupplied[N Number[N]](meter *effort.Meter, values []N, supply []*big.Rat, limits Limits[N]) Fractional[N] {
	s := newSupplied(values, supply, limits)
	for attempt := 0; !limits.settledBy(s.lower, s.upper) && meter.Spend(0); attempt++ {
		// A refutation lowers the upper bound a long way, and that bound is often right.
		need, one := s.upper, s.upper.of(1)
		if limits.Goal != nil {
			need = (*limits.Goal).add(one)
		} else if attempt > 2 && attempt%2 == 1 {
			need = share(s.lower.add(s.upper), 2).add(one)
		}
		if !s.decide(need, meter) {
			break
		}
	}
	r := Fractional[N]{Lower: s.lower, Upper: s.upper, Cover: s.packing.spell(s.split)}
	r.Prices = s.packing.itemPrices(s.prices, len(values))
	return r
}

// supplied holds a packing of weight 1 and what is known about it.
type supplied[N Number[N]] struct {
	packing *packing[N]
	unit    N                // of the scaled row
	scaled  configlp.Problem // with values and supplies rounded up
	lp      configlp.Solver
	pool    []bundle

	lower, upper N
	split        []portion  // reaches lower
	prices       []*big.Int // of each kind; they prove upper
}

func newSupplied[N Number[N]](values []N, supply []*big.Rat, limits Limits[N]) *supplied[N] {
	var order []int
	var total N
	total = total.of(0)
	for j, v := range values {
		if v.sign() > 0 {
			order, total = append(order, j), total.add(v)
		}
	}
	compare := func(a, b int) int {
		return cmp.Or(values[b].sub(values[a]).sign(), rational.Cmp(supply[a], supply[b]))
	}
	slices.SortStableFunc(order, compare)

	p := &packing[N]{weight: big.NewRat(1, 1), memory: limits.Memory}
	for at, j := range order {
		if at == 0 || compare(order[at-1], j) != 0 {
			p.values, p.items = append(p.values, values[j]), append(p.items, nil)
		}
		last := len(p.items) - 1
		p.items[last] = append(p.items[last], j)
	}

	steps := supplySteps
	if _, unit := rational.Integers(append([]*big.Rat{p.weight}, supply...)); unit.Cmp(big.NewRat(1, supplySteps)) > 0 {
		steps = int(unit.Denom().Int64())
	}
	s := &supplied[N]{packing: p, lower: total.of(0), split: []portion{{weight: big.NewRat(1, 1)}}}
	s.unit = total.over(total.of(WordLimit(steps) / 2)).add(total.of(1))
	s.scaled = configlp.Problem{Bundles: steps, Memory: limits.Memory / 4, Literal: true}
	for kind, items := range p.items {
		each := supply[items[0]]
		p.supply = append(p.supply, rational.Mul(each, rational.Int(len(items))))
		s.scaled.Values = append(s.scaled.Values, scaleUp(p.values[kind], s.unit))
		s.scaled.Counts = append(s.scaled.Counts, len(items))
		s.scaled.Supply = append(s.scaled.Supply, rational.Ceil(rational.Mul(each, rational.Int(steps))).Int64())
		s.prices = append(s.prices, p.values[kind].Rat().Num())
	}
	s.upper = total.Nearest(p.budget(s.prices)) // the values are prices
	return s
}

// decide raises the lower bound to the need or refutes it, and reports whether it could.
func (s *supplied[N]) decide(need N, meter *effort.Meter) bool {
	s.scaled.Need = scaleUp(need, s.unit)
	guess := s.lp.Solve(s.scaled, s.pool, meter.Spend)
	s.pool = guess.Pool
	if guess.Status == configlp.Infeasible {
		reach, prices := s.lp.Reach(s.scaled, guess.Prices, scaleUp(s.lower, s.unit), meter.Spend)
		s.upper = s.unit.times(reach)
		s.prices = lists.Map(prices.Cost, big.NewInt)
		return true
	}
	answer, ok := s.packing.decide(need, guess.Columns, meter)
	switch {
	case !ok:
		return false
	case answer.split != nil:
		s.lower, s.split = answer.bound, answer.split
	default:
		s.upper, s.prices = answer.bound, answer.prices
	}
	return true
}
