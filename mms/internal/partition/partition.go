// Package partition splits integers of any sign into k bundles so that the
// least sum is as great as possible, and proves it.
//
// Bounds and a greedy start settle most rows, and tiny rows have a search of
// their own. Other rows go to four methods that take turns and share bounds:
//
//   - rebalancing splits pairs and triples of bundles anew, and finds the
//     nearly perfect partitions that rows of many items have;
//   - completion is a branch and bound over whole bundles, with dominance and nogoods;
//   - cover lists every subset near the average by meeting in the middle and
//     searches that list, which suits up to 64 large values;
//   - the configuration LP bounds, dives and branches, which suits a few items a bundle.
//
// Each is written once. Bounds, completion and branching are generic over
// Number. The others work on the scaled row: the values in machine words,
// rounded up if they do not fit. A bound on the scaled row holds for the row, and
// each partition found there is valued again in exact arithmetic.
package partition

import (
	"slices"

	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// Limits says when to stop.
type Limits[N Number[N]] struct {
	// Goal, unless nil, stops the work once Upper <= Goal or Lower > Goal.
	Goal *N
	// Memory is about the most bytes that tables may take.
	Memory int64
	// Prices asks for a proof of Upper by prices, however Upper was found.
	Prices bool
}

// Result holds proven bounds on the best least sum.
type Result[N Number[N]] struct {
	Lower, Upper N
	// Owner gives each item's bundle in a partition whose least sum is Lower.
	Owner []int
	// Prices is nil, or holds prices >= 0 at which each bundle worth more than Upper
	// costs more (goods) or less (chores) than a k-th of the total.
	Prices []N
}

// Solve bounds the best least sum of k >= 1 bundles. It tells the meter of its
// work in about nanoseconds.
func Solve[N Number[N]](meter *effort.Meter, values []N, k int, limits Limits[N]) Result[N] {
	s := newSolver(values, k, limits)
	if !s.settled() {
		s.scaleToWords()
		s.solveTiny(meter)
	}
	if !s.settled() {
		s.takeTurns(meter, s.methods())
	}
	r := Result[N]{Lower: s.lower, Upper: s.upper, Owner: make([]int, len(values))}
	for i, j := range s.peeled {
		r.Owner[j] = s.k + i
	}
	for i, j := range s.place {
		r.Owner[j] = s.owner[i]
	}
	if limits.Prices || s.proof.Cost != nil {
		r.Prices = s.prices(len(values), meter)
	}
	return r
}

// solver holds a reduced row and what is known about it.
type solver[N Number[N]] struct {
	Limits[N]
	v      []N   // the values, none 0, in descending order of size
	place  []int // where each stands in the caller's row
	peeled []int // the places of goods that have a bundle to themselves
	k      int   // the bundles left for v
	total  N
	zero   N
	grain  N // the greatest common divisor of v
	goods  int

	unit   N       // of the scaled row
	scaled []int64 // v/unit, rounded up

	lower, upper N
	owner        []int // a partition that reaches lower
	proof        proof
}

func newSolver[N Number[N]](values []N, k int, limits Limits[N]) *solver[N] {
	s := &solver[N]{Limits: limits, k: k}
	s.zero = s.zero.of(0)
	s.total, s.grain = s.zero, s.zero
	n := len(values)
	ints, numbers := make([]int, 2*n), make([]N, 2*n)
	s.place, s.v = ints[:0:n], numbers[:0:n]
	size := numbers[n:]
	for j, v := range values {
		if sign := v.sign(); sign != 0 {
			s.place, s.total, size[j] = append(s.place, j), s.total.add(v), abs(v)
			s.goods += max(sign, 0)
		}
	}
	slices.SortFunc(s.place, func(a, b int) int {
		switch {
		case size[b].less(size[a]):
			return -1
		case size[a].less(size[b]):
			return 1
		case values[a].sign() != values[b].sign():
			return values[b].sign()
		}
		return a - b
	})
	// Among goods, one worth the average can be a bundle by itself.
	order := s.place
	for s.k > 1 && s.goods > 0 && s.goods == len(s.place) && !values[s.place[0]].times(int64(s.k)).less(s.total) {
		s.total, s.place, s.k, s.goods = s.total.sub(values[s.place[0]]), s.place[1:], s.k-1, s.goods-1
	}
	s.peeled = order[:k-s.k]
	if s.mixed() {
		s.k = min(s.k, len(s.place)+1) // one empty bundle is as bad as many
	}
	one := s.zero.of(1)
	for _, j := range s.place {
		if s.v = append(s.v, values[j]); s.grain.sign() == 0 || one.less(s.grain) {
			s.grain = values[j].gcd(s.grain)
		}
	}
	if len(s.v) == 0 {
		s.grain = one
	}
	s.owner = ints[n : n+len(s.v)]
	s.lower = s.greedy()
	s.upper = share(s.total, s.k)
	s.tighten(s.upper)
	if !s.settled() {
		s.tighten(s.countingBound())
	}
	return s
}

// settled reports whether the caller's question is answered.
func (s *solver[N]) settled() bool { return s.settledBy(s.lower, s.upper) }

func (l *Limits[N]) settledBy(lower, upper N) bool {
	return !lower.less(upper) || l.Goal != nil && ((*l.Goal).less(lower) || !(*l.Goal).less(upper))
}

// open reports whether it still matters if every bundle can reach need.
func (s *solver[N]) open(need N) bool { return s.lower.less(need) && !s.upper.less(need) }

// onGrain rounds x down to a sum that items can have.
func (s *solver[N]) onGrain(x N) N { return x.sub(x.mod(s.grain)) }

// tighten records that no partition beats bound.
func (s *solver[N]) tighten(bound N) {
	if bound = s.onGrain(lesser(bound, s.upper)); bound.less(s.upper) {
		s.upper, s.proof = bound, proof{}
	}
}

// refute records that no partition reaches need.
func (s *solver[N]) refute(need N) { s.tighten(need.sub(need.of(1))) }

// offer keeps a partition if it is the best so far.
func (s *solver[N]) offer(owner []int) {
	sums := slices.Repeat([]N{s.zero}, s.k)
	for i, b := range owner {
		sums[b] = sums[b].add(s.v[i])
	}
	least := sums[0]
	for _, sum := range sums {
		least = lesser(least, sum)
	}
	if s.lower.less(least) {
		s.lower = least
		copy(s.owner, owner)
	}
}

// wanted is the least need that is worth meeting.
func (s *solver[N]) wanted() N {
	if s.Goal != nil && s.lower.less(*s.Goal) {
		return s.onGrain(*s.Goal).add(s.grain)
	}
	return s.lower.add(s.grain)
}

// target picks the need for a method's next attempt. The upper bound is often
// right; after it, halving the gap alternates with the least improvement,
// whose refutation ends the work.
func (s *solver[N]) target(attempt int) N {
	switch {
	case s.Goal != nil || attempt > 0 && attempt%2 == 0:
		return s.wanted()
	case attempt == 0:
		return s.upper
	}
	return s.onGrain(share(s.lower.add(s.upper), 2)).add(s.grain)
}

// scaleToWords scales the values to machine words.
func (s *solver[N]) scaleToWords() {
	size := s.zero
	for _, v := range s.v {
		size = size.add(abs(v))
	}
	s.unit = s.grain
	if limit := WordLimit(s.k); size.of(limit).less(size.over(s.grain)) {
		s.unit = size.over(size.of(limit / 2)).add(size.of(1))
	}
	s.scaled = lists.Map(s.v, s.scaleUp)
}

// scaleUp is x in the scaled row: a bundle worth x or more has a scaled sum of scaleUp(x) or more.
func (s *solver[N]) scaleUp(x N) int64 { return scaleUp(x, s.unit) }

// scaleUp is x/unit, rounded up.
func scaleUp[N Number[N]](x, unit N) int64 { return -x.of(0).sub(x).over(unit).word() }

// refuteScaled records that no partition of the scaled row reaches need.
func (s *solver[N]) refuteScaled(need int64) { s.tighten(s.unit.times(need - 1)) }

func (s *solver[N]) mixed() bool { return 0 < s.goods && s.goods < len(s.place) }

// rounded reports whether the scaled row is rounded.
func (s *solver[N]) rounded() bool { return s.grain.less(s.unit) }
