package existence

import (
	"math"
	"slices"
)

// reweigh is [search.anneal] for fPO, which single moves seldom keep. It walks on weights for
// the agents, and gives each item to one whose weighted value for it is greatest.
// A move changes one weight until two agents tie for an item, and hands it over.
func (s *search) reweigh(moves int64, temperature float64) bool {
	w := s.walker
	if w.weights == nil {
		w.weights = slices.Clone(s.inverse)
	}
	s.auction()
	cost, owners := s.shortfall(), slices.Clone(w.owner)
	for left := moves; left > 0 && s.meter.Spend(s.n*(2*s.m+s.n)); left-- {
		changed := w.random.IntN(s.n)
		weight, j, to := s.nearestTie(changed, w.random.IntN(2) == 0)
		if j < 0 {
			continue
		}
		copy(owners, w.owner)
		old := w.weights[changed]
		w.weights[changed], w.owner[j] = weight, to
		s.auction()
		next := s.shortfall()
		if !w.tolerates(next-cost, temperature*float64(left)/float64(moves)) {
			w.weights[changed] = old
			copy(w.owner, owners)
			continue
		}
		if cost = next; cost == 0 && !s.propose() {
			return false
		}
	}
	return true
}

// nearestTie picks, among the items that an agent could take or else give, one
// for which her weight need change least, or nearly so. It returns that
// weight, the item (−1 if there is none) and who would get it.
func (s *search) nearestTie(agent int, take bool) (weight float64, item, to int) {
	w, nearest := s.walker, math.Inf(1)
	item = -1
	consider := func(j, competitor, taker int) {
		mine, theirs := float64(s.value[j][agent]), float64(s.value[j][competitor])
		if competitor == agent || !s.allowed[j][taker] || mine*theirs < 0 || (mine == 0) != (theirs == 0) {
			return
		}
		tie := w.weights[agent]
		if mine != 0 {
			tie = w.weights[competitor] * theirs / mine
		}
		factor := max(tie, w.weights[agent]) / min(tie, w.weights[agent])
		if distance := (factor - 0.99) * w.random.Float64(); distance < nearest {
			nearest, weight, item, to = distance, tie, j, taker
		}
	}
	for j, holder := range w.owner {
		if take {
			consider(j, holder, agent)
		}
		for k := 0; !take && holder == agent && k < s.n; k++ {
			consider(j, k, k)
		}
	}
	return weight, item, to
}

// auction gives each of the walker's items to the highest bidder, unless its holder's bid is as good.
func (s *search) auction() {
	const nearly = 1e-12
	w := s.walker
	for j, values := range s.value {
		best := math.Inf(-1)
		if holder := w.owner[j]; s.allowed[j][holder] {
			best = float64(w.weights[holder] * float64(values[holder]))
			best += float64(nearly * math.Abs(best))
		}
		for k, v := range values {
			if bid := w.weights[k] * float64(v); bid > best && s.allowed[j][k] {
				best, w.owner[j] = bid, k
			}
		}
	}
	w.load(s.table, w.owner)
}
