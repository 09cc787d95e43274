package partition

import (
	"slices"

	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/mms/internal/configlp"
)

// A proof holds prices, one for each item of the reduced row, that prove the
// upper bound. Its zero value proves nothing.
type proof = configlp.Prices

// accept records prices that hold the scaled row's least sum to reach, and reports
// whether they prove the upper bound.
func (s *solver[N]) accept(st *stock[N], reach int64, prices configlp.Prices) bool {
	bound := s.onGrain(s.unit.times(reach))
	if s.upper.less(bound) {
		return false
	}
	s.tighten(bound)
	s.proof = proof{Least: prices.Least, Total: prices.Total}
	for kind, cost := range prices.Cost {
		for range st.counts[kind] {
			s.proof.Cost = append(s.proof.Cost, cost)
		}
	}
	return true
}

// prices proves the upper bound for the caller's n items, or returns nil.
func (s *solver[N]) prices(n int, meter *effort.Meter) []N {
	if s.mixed() {
		return nil
	}
	prices := slices.Repeat([]N{s.zero}, n)
	// A bundle that beats the bound is worth next or more.
	next := s.upper.add(s.grain)
	price, alone := func(i int) N { return abs(s.v[i]) }, next
	switch {
	case len(s.v) > 0 && s.goods == 0 && s.v[0].less(next):
		prices[s.place[0]] = next.of(1) // no such bundle holds the heaviest chore
		return prices
	case s.total.less(next.times(int64(s.k))): // the values are prices
	case s.proof.Cost != nil || s.seekProof(next, meter):
		price, alone = func(i int) N { return abs(next.of(s.proof.Cost[i])) }, next.of(s.proof.Least)
	default:
		return nil
	}
	for i, j := range s.place {
		prices[j] = price(i)
	}
	for _, j := range s.peeled {
		prices[j] = alone
	}
	return prices
}

// seekProof asks the configuration LP to refute the need, with about a second of work at most.
func (s *solver[N]) seekProof(need N, meter *effort.Meter) bool {
	if s.scaled == nil {
		s.scaleToWords()
	}
	st := s.newStock()
	p := st.relaxation(need)
	sol := new(configlp.Solver).Solve(p, nil, capped(meter.Spend, 1e9))
	return sol.Status == configlp.Infeasible && s.accept(st, p.Need-1, sol.Prices)
}
