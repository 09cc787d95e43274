package partition

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/mms/internal/configlp"
	"github.com/certify-fair/certify/rational"
)

// A Weighted is a set of items with a weight.
type Weighted struct {
	Weight *big.Rat
	Items  []int
}

// Fractional holds proven bounds on the best least sum of a fractional partition.
type Fractional[N Number[N]] struct {
	Lower, Upper N
	// Cover's weights sum to 1, its sets are worth Lower or more, and no item has more weight than its supply.
	Cover []Weighted
	// Prices prove Upper: each set worth more costs more than the supply of all items does.
	Prices []*big.Rat
}

// SolveFractional bounds the greatest need for which the configuration LP of
// goods is feasible, which is their AnyPrice share. The supply of each item is 1/k.
func SolveFractional[N Number[N]](meter *effort.Meter, values []N, k int, limits Limits[N]) Fractional[N] {
	s := newSolver(values, k, limits)
	// A partition is a start. Of upper bounds, only those that prices prove hold here.
	average := s.onGrain(share(s.total, s.k))
	s.scaleToWords()
	if !s.settled() {
		s.solveTiny(meter)
	}
	if n := len(s.v); !s.settled() {
		s.rebalance(capped(meter.Spend, 500*n*min(n, 2000)))
	}
	s.upper = average
	var f fractional[N]
	if !s.settled() {
		f.diver = s.newDiver()
		f.packing = f.newPacking()
		f.bound(meter.Spend)
	}
	for attempt := 0; !s.settled() && meter.Spend(0); attempt++ {
		need := s.upper
		if s.Goal != nil || attempt > 2 && attempt%2 == 1 {
			need = s.target(1)
		}
		if !f.decide(need, meter) {
			break
		}
	}

	r := Fractional[N]{Lower: s.lower, Upper: s.upper, Cover: f.cover(s, k)}
	if f.prices != nil && s.proof.Cost == nil {
		r.Prices = f.packing.itemPrices(f.prices, len(values))
		for _, j := range s.peeled {
			r.Prices[j].SetInt(new(big.Int).Add(f.packing.budget(f.prices), big.NewInt(1)))
		}
		return r
	}
	r.Prices = lists.Map(s.prices(len(values), meter), N.Rat)
	return r
}

// fractional holds what the configuration LP has proven about a row.
type fractional[N Number[N]] struct {
	*diver[N]
	packing *packing[N]
	split   []portion  // reaches the lower bound, unless the solver's partition does
	prices  []*big.Int // of each kind; they prove the upper bound unless the solver has a proof
}

// newPacking asks for bundles of weight k, from a supply of one for each item.
func (st *stock[N]) newPacking() *packing[N] {
	p := &packing[N]{values: st.values, weight: rational.Int(st.k), memory: st.s.Memory}
	for kind, count := range st.counts {
		p.items = append(p.items, st.s.place[st.first[kind]:][:count])
		p.supply = append(p.supply, rational.Int(count))
	}
	return p
}

// decide raises the lower bound to the need or refutes it, and reports whether it could.
func (f *fractional[N]) decide(need N, meter *effort.Meter) bool {
	s, p := f.s, f.relaxation(need)
	p.Literal = true
	guess := f.lp.Solve(p, f.pool, meter.Spend)
	if guess.Status == configlp.Infeasible {
		reach, prices := f.lp.Reach(p, guess.Prices, s.scaleUp(s.lower), meter.Spend)
		return s.accept(f.stock, reach, prices)
	}
	answer, ok := f.packing.decide(need, guess.Columns, meter)
	switch {
	case !ok:
		return false
	case answer.split != nil:
		f.split, s.lower = answer.split, lesser(answer.bound, s.upper)
	default:
		s.tighten(answer.bound)
		f.prices = answer.prices
	}
	return true
}

// cover spells out the best split for the caller's items and k bundles.
func (f *fractional[N]) cover(s *solver[N], k int) (cover []Weighted) {
	for _, j := range s.peeled {
		cover = append(cover, Weighted{big.NewRat(1, 1), []int{j}})
	}
	switch {
	case f.split != nil:
		cover = append(cover, f.packing.spell(f.split)...)
	case len(s.v) == 0:
		cover = append(cover, Weighted{rational.Int(s.k), []int{}})
	default:
		parts := make([][]int, s.k)
		for i, b := range s.owner {
			parts[b] = append(parts[b], s.place[i])
		}
		for _, items := range parts {
			slices.Sort(items)
			cover = append(cover, Weighted{big.NewRat(1, 1), items})
		}
	}
	for _, part := range cover {
		part.Weight.Quo(part.Weight, rational.Int(k))
	}
	return cover
}
