package partition

import (
	"context"
	"iter"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp"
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
	// Cover's weights sum to 1, its sets are worth Lower or more, and no item has more weight than 1/k.
	Cover []Weighted
	// Prices prove Upper, as in Result.
	Prices []*big.Rat
}

// SolveFractional bounds the greatest need for which the configuration LP of
// goods is feasible, which is their AnyPrice share.
func SolveFractional[N Number[N]](ctx context.Context, values []N, k int, limits Limits[N]) Fractional[N] {
	s := newSolver(values, k, limits)
	f := fractional[N]{clock: clock{ctx: ctx, limit: limits.Work}}
	// A partition is a start. Of upper bounds, only those that prices prove hold here.
	average := s.onGrain(share(s.total, s.k))
	s.castShadow()
	if !s.settled() {
		s.solveTiny(&f.clock)
	}
	if n := len(s.v); !s.settled() {
		s.rebalance(capped(f.clock.spend, 500*n*min(n, 2000)))
	}
	s.upper = average
	if !s.settled() {
		f.diver = s.newDiver()
		f.bound(f.clock.spend)
	}
	for attempt := 0; !s.settled() && f.clock.spend(0); attempt++ {
		need := s.upper
		if attempt > 2 && attempt%2 == 1 {
			need = s.target(1)
		}
		if !f.decide(need) {
			break
		}
	}

	r := Fractional[N]{Lower: s.lower, Upper: s.upper, Cover: f.cover(s, k)}
	if f.prices != nil && s.proof.Cost == nil {
		r.Prices = f.itemPrices(len(values))
		return r
	}
	r.Prices = make([]*big.Rat, 0, len(values))
	for _, price := range s.prices(len(values), &f.clock) {
		r.Prices = append(r.Prices, price.Rat())
	}
	return r
}

// fractional settles the configuration LP in exact arithmetic.
type fractional[N Number[N]] struct {
	*diver[N]
	clock   clock
	bundles []bundle // with weights, a split that reaches the lower bound
	weights []*big.Rat
	prices  []*big.Int // of each kind; they prove the upper bound unless the solver has a proof
}

// decide raises the lower bound to the need or refutes it, and reports whether
// it could. The floating-point LP supplies the first columns, most often all that it takes.
func (f *fractional[N]) decide(need N) bool {
	s, p := f.s, f.relaxation(need)
	p.Literal = true
	guess := f.lp.Solve(p, f.pool, f.clock.spend)
	if guess.Status == configlp.Infeasible {
		reach, prices := f.lp.Reach(p, guess.Prices, s.shade(s.lower), f.clock.spend)
		return s.accept(f.stock, reach, prices)
	}
	lp := exactlp.Problem{Maximize: true}
	for _, count := range f.counts {
		lp.AddRow(exactlp.AtMost(big.NewRat(int64(count), 1)))
	}
	var bundles []bundle
	add := func(b bundle) {
		var entries []exactlp.Entry
		for kind, copies := range runs(b) {
			entries = append(entries, exactlp.Entry{Row: kind, Value: big.NewRat(int64(copies), 1)})
		}
		lp.AddColumn(big.NewRat(1, 1), exactlp.NonNegative(), entries...)
		bundles = append(bundles, b)
	}
	for _, c := range guess.Columns {
		if !f.worth(c.Bundle).less(need) {
			add(c.Bundle)
		}
	}
	var options exactlp.Options
	for f.clock.spend(300 * len(f.counts) * (len(f.counts) + len(bundles))) {
		sol, err := exactlp.Solve(f.clock.ctx, &lp, options)
		if err != nil {
			return false // the context has ended
		}
		if sol.Objective.Cmp(big.NewRat(int64(s.k), 1)) >= 0 {
			f.keep(bundles, sol)
			return true
		}
		// The duals sum to under k, so a bundle that a k-th of them buys improves the LP.
		prices, _ := rational.Integers(sol.Dual)
		market, ok := f.newMarket(prices, need, f.clock.spend)
		if !ok {
			return false
		}
		if reach := market.richest(); reach.less(need) {
			s.tighten(reach)
			f.prices = prices
			return true
		}
		for _, b := range market.bargains(need) {
			add(b)
		}
		options.Start = sol.Basis
	}
	return false
}

// runs yields each kind of a bundle, with its copies.
func runs(b bundle) iter.Seq2[int, int] {
	return func(yield func(kind, copies int) bool) {
		for start, end := 0, 0; start < len(b); start = end {
			for end < len(b) && b[end] == b[start] {
				end++
			}
			if !yield(int(b[start]), end-start) {
				return
			}
		}
	}
}

// keep records a feasible split, with weights that sum to the number of bundles.
func (f *fractional[N]) keep(bundles []bundle, sol exactlp.Solution) {
	scale := rational.Quo(big.NewRat(int64(f.s.k), 1), sol.Objective)
	f.bundles, f.weights, f.s.lower = nil, nil, f.s.upper
	for i, x := range sol.X {
		if x.Sign() > 0 {
			f.bundles, f.weights = append(f.bundles, bundles[i]), append(f.weights, rational.Mul(x, scale))
			f.s.lower = lesser(f.s.lower, f.worth(bundles[i]))
		}
	}
}

// cover spells out the best split for the caller's items and k bundles.
func (f *fractional[N]) cover(s *solver[N], k int) (cover []Weighted) {
	add := func(weight *big.Rat, items []int) {
		slices.Sort(items)
		cover = append(cover, Weighted{weight.Quo(weight, big.NewRat(int64(k), 1)), items})
	}
	for _, j := range s.peeled {
		add(big.NewRat(1, 1), []int{j})
	}
	if f.bundles == nil {
		if len(s.v) == 0 {
			add(big.NewRat(int64(s.k), 1), []int{})
			return cover
		}
		parts := make([][]int, s.k)
		for i, b := range s.owner {
			parts[b] = append(parts[b], s.place[i])
		}
		for _, items := range parts {
			add(big.NewRat(1, 1), items)
		}
	}
	// A bundle of kinds turns through the copies of each kind, evenly, as a time runs from 0 to 1.
	for i, b := range f.bundles {
		times := []*big.Rat{big.NewRat(0, 1), big.NewRat(1, 1)}
		for kind, copies := range runs(b) {
			for turn, count := 1, f.counts[kind]; turn < count && copies < count; turn++ {
				times = append(times, big.NewRat(int64(turn), int64(count)))
			}
		}
		slices.SortFunc(times, (*big.Rat).Cmp)
		times = slices.CompactFunc(times, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 })
		for t, from := range times[:len(times)-1] {
			var items []int
			for kind, copies := range runs(b) {
				count := f.counts[kind]
				turn := int(from.Num().Int64() * int64(count) / from.Denom().Int64())
				for c := range copies {
					items = append(items, s.place[f.first[kind]+(turn+c)%count])
				}
			}
			add(rational.Mul(f.weights[i], rational.Sub(times[t+1], from)), items)
		}
	}
	return cover
}

// itemPrices spells out f.prices for the caller's n items.
func (f *fractional[N]) itemPrices(n int) []*big.Rat {
	prices := make([]*big.Rat, n)
	for j := range prices {
		prices[j] = new(big.Rat)
	}
	for kind, price := range f.prices {
		for c := range f.counts[kind] {
			prices[f.s.place[f.first[kind]+c]].SetInt(price)
		}
	}
	for _, j := range f.s.peeled {
		prices[j].SetInt(new(big.Int).Add(f.budget(f.prices), big.NewInt(1)))
	}
	return prices
}
