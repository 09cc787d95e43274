package existence

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/certify-fair/certify/internal/solve/lists"
)

// A walker is the state of a local search, which moves and swaps items to lessen
// the shortfalls. It only proposes; what it finds is judged like any other allocation.
type walker struct {
	*position
	random  *rand.Rand
	saved   [][]view
	runs    int       // how many runs of annealing have begun
	weights []float64 // of the agents, under fPO
}

// walk anneals for about so many steps, and passes what it finds to s.visit.
// It reports whether the search should go on.
func (s *search) walk(steps int64) bool {
	if s.n < 2 || s.m < 1 {
		return true
	}
	if s.walker == nil {
		s.walker = &walker{position: newPosition(s.table), random: rand.New(rand.NewPCG(1, 1)), saved: lists.Matrix[view](2, s.n)}
		s.walker.load(s.table, s.roundRobin(0))
	}
	w := s.walker
	stepsPerMove := 4*s.m + s.n*s.n*(1+len(s.envy))
	for moves := steps / int64(stepsPerMove); moves > 0 && !s.meter.Out(); w.runs++ {
		length := min(moves, int64(200*s.n*s.m))
		moves -= length
		// Shortfalls are in proportional shares, of which an item is about n/m.
		temperature := float64(s.n) / float64(s.m) / float64(int(1)<<(w.runs%4*2))
		if s.fpo && !s.reweigh(length/2+1, 4*temperature) || !s.fpo && !s.anneal(length, temperature, stepsPerMove) {
			return false
		}
	}
	return true
}

// anneal tries so many moves. It keeps one that is worse if a random tolerance,
// which falls from temperature to 0, covers the loss.
func (s *search) anneal(moves int64, temperature float64, stepsPerMove int) bool {
	w := s.walker
	for j, k := range w.owner {
		if !s.allowed[j][k] {
			w.owner[j] = max(0, slices.Index(s.allowed[j], true))
		}
	}
	w.load(s.table, w.owner)
	cost := s.shortfall()
	for left := moves; left > 0 && s.meter.Spend(stepsPerMove); left-- {
		j, l := w.random.IntN(s.m), w.random.IntN(s.m)
		from, to := w.owner[j], w.owner[l]
		if from == to || w.random.IntN(3) == 0 {
			to, l = (from+1+w.random.IntN(s.n-1))%s.n, -1
		}
		if !s.allowed[j][to] || l >= 0 && !s.allowed[l][from] {
			continue
		}
		copy(w.saved[0], w.views[from])
		copy(w.saved[1], w.views[to])
		countFrom, countTo := w.count[from], w.count[to]
		codeFrom, codeTo := w.code[from], w.code[to]
		w.exchange(j, to, l, from)
		w.recount(s.table, from)
		w.recount(s.table, to)
		next := s.shortfall()
		if !w.tolerates(next-cost, temperature*float64(left)/float64(moves)) {
			w.exchange(j, from, l, to)
			copy(w.views[from], w.saved[0])
			copy(w.views[to], w.saved[1])
			w.count[from], w.count[to] = countFrom, countTo
			w.code[from], w.code[to] = codeFrom, codeTo
			continue
		}
		if cost = next; cost == 0 {
			if !s.propose() {
				return false
			}
			cost = s.shortfall()
		}
	}
	return true
}

func (w *walker) tolerates(worsening, temperature float64) bool {
	u := w.random.Float64()
	return worsening <= temperature*u*u
}

// exchange gives item j to a and, unless l is negative, item l to b.
func (w *walker) exchange(j, a, l, b int) {
	w.owner[j] = a
	if l >= 0 {
		w.owner[l] = b
	}
}

// shortfall measures how far the walker is from being fair and reaching the cut.
func (s *search) shortfall() (sum float64) {
	w := s.walker
	for i := range s.n {
		if lack := s.need(w.position, i, s.m) - w.views[i][i].sum - s.roundingError[i]; lack > 0 {
			sum += float64(float64(lack) * float64(s.n) * s.inverse[i])
		}
	}
	for _, c := range s.conditions {
		if c.confirms || c.forCertifier() {
			continue // it is slow, and would add no grade
		}
		if mark, err := c.gradeIn(s.table, w.position, true); err == nil && mark.num < 0 {
			sum -= float64(mark.num) / float64(mark.den)
		}
	}
	if s.cut != nil {
		if over := s.cut.spent(w.owner) - s.cut.budget; over > 0 {
			sum += float64(over) / float64(over+s.cut.budget+1)
		}
	}
	return sum
}

// propose offers the walker's allocation, first made Pareto optimal if it must
// be, and reports whether the search should go on.
func (s *search) propose() bool {
	w := s.walker
	for s.po && !s.fpo {
		better, sure := s.dominator(w.owner)
		if !sure {
			return true
		}
		if better == nil {
			break
		}
		w.load(s.table, better)
	}
	for j, k := range w.owner {
		if !s.allowed[j][k] {
			return true
		}
	}
	return s.shortfall() > 0 || s.arrive(w.position) >= 0
}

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
