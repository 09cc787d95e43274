package partition

import (
	"iter"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/mms/internal/configlp"
	"github.com/certify-fair/certify/rational"
)

// A packing is the configuration LP of goods in exact arithmetic: can bundles
// that meet a need have a given total weight, within the supply of each kind?
type packing[N Number[N]] struct {
	values []N        // of each kind, all positive
	items  [][]int    // the places of its copies in the caller's row
	supply []*big.Rat // of all its copies together
	weight *big.Rat
	memory int64
}

// A portion is a bundle with a positive weight.
type portion struct {
	bundle bundle
	weight *big.Rat
}

// A packingAnswer is a split whose bundles are all worth bound or more, or else
// prices of the kinds at which the budget buys no more than bound.
type packingAnswer[N Number[N]] struct {
	bound  N
	split  []portion
	prices []*big.Int
}

// decide meets a positive need or refutes it by column generation, and reports
// whether it could. The floating-point LP proposes the first columns, most often all that it takes.
func (p *packing[N]) decide(need N, proposed []configlp.Column, meter *effort.Meter) (answer packingAnswer[N], ok bool) {
	lp := exactlp.Problem{Maximize: true}
	for _, supply := range p.supply {
		lp.AddRow(exactlp.AtMost(supply))
	}
	var bundles []bundle
	add := func(b bundle) {
		var entries []exactlp.Entry
		for kind, copies := range runs(b) {
			entries = append(entries, exactlp.Entry{Row: kind, Value: rational.Int(copies)})
		}
		lp.AddColumn(big.NewRat(1, 1), exactlp.NonNegative(), entries...)
		bundles = append(bundles, b)
	}
	for _, c := range proposed {
		if !worth(p.values, c.Bundle).less(need) {
			add(c.Bundle)
		}
	}
	var options exactlp.Options
	for meter.Spend(300 * len(p.values) * (len(p.values) + len(bundles))) {
		sol, err := exactlp.Solve(meter.Context(), &lp, options)
		if err != nil {
			return answer, false // the context has ended
		}
		if sol.Objective.Cmp(p.weight) >= 0 {
			return p.scaled(bundles, sol), true
		}
		// At the duals the supply costs less than the weight, so a bundle within the budget improves the LP.
		prices, _ := rational.Integers(sol.Dual)
		knapsack, ok := p.newKnapsack(prices, need, meter.Spend)
		if !ok {
			return answer, false
		}
		if reach := knapsack.richest(); reach.less(need) {
			return packingAnswer[N]{bound: reach, prices: prices}, true
		}
		for _, b := range knapsack.columns(need) {
			add(b)
		}
		options.Start = sol.Basis
	}
	return answer, false
}

// scaled turns a solution of enough weight into a split of just that weight.
func (p *packing[N]) scaled(bundles []bundle, sol exactlp.Solution) (answer packingAnswer[N]) {
	scale := rational.Quo(p.weight, sol.Objective)
	for i, x := range sol.X {
		if x.Sign() == 0 {
			continue
		}
		if sum := worth(p.values, bundles[i]); answer.split == nil || sum.less(answer.bound) {
			answer.bound = sum
		}
		answer.split = append(answer.split, portion{bundles[i], rational.Mul(x, scale)})
	}
	return answer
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

// spell turns a split into sets of the caller's items. A bundle of kinds turns
// through the copies of each kind, evenly, as a time runs from 0 to 1.
func (p *packing[N]) spell(split []portion) (cover []Weighted) {
	for _, part := range split {
		times := []*big.Rat{big.NewRat(0, 1), big.NewRat(1, 1)}
		for kind, copies := range runs(part.bundle) {
			for turn, count := 1, len(p.items[kind]); turn < count && copies < count; turn++ {
				times = append(times, big.NewRat(int64(turn), int64(count)))
			}
		}
		slices.SortFunc(times, (*big.Rat).Cmp)
		times = slices.CompactFunc(times, arith.Equal)
		for t, from := range times[:len(times)-1] {
			var items []int
			for kind, copies := range runs(part.bundle) {
				count := len(p.items[kind])
				turn := int(from.Num().Int64() * int64(count) / from.Denom().Int64())
				for c := range copies {
					items = append(items, p.items[kind][(turn+c)%count])
				}
			}
			slices.Sort(items)
			cover = append(cover, Weighted{rational.Mul(part.weight, rational.Sub(times[t+1], from)), items})
		}
	}
	return cover
}

// itemPrices turns the prices of the kinds into those of the caller's n items.
func (p *packing[N]) itemPrices(kindPrices []*big.Int, n int) []*big.Rat {
	prices := lists.Of(n, func(int) *big.Rat { return new(big.Rat) })
	for kind, price := range kindPrices {
		for _, j := range p.items[kind] {
			prices[j].SetInt(price)
		}
	}
	return prices
}
