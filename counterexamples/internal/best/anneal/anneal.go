package anneal

import (
	"math"
	"math/bits"
	"slices"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
)

const (
	// A run makes so many moves for each item and layer, times up to 2^runDoublings.
	movesPerItem, runDoublings = 60, 4
	// The temperature starts at about hottest times the level of an average item, and falls in stages.
	hottest, cooling, stages = 0.08, 0.75, 12
	stepsPerMove             = 80
)

// An annealing is one run over the layers of a tuple.
type annealing struct {
	*Search
	layers     []*layer
	sums       [][]float64 // of the layers' worths
	keepsTight bool        // items go to highest bidders only
	pressure   float64     // the weight of penalties against welfare

	penalties, welfare float64
	best               [][]int // the owners in each layer, at the most welfare with no penalty
	bestWelfare        float64

	move   []transfer
	agents []int   // those whom the move concerns
	spare  [3]look // their looks after it
}

type transfer struct{ item, from, to int }

// anneal returns a tuple, with nil for each allocation that breaks an ex-post inequality.
func (s *Search) anneal(parts int) []*member {
	tuple := make([]*member, parts)
	if s.n == 1 || s.m == 0 {
		s.meter.Spend(math.MaxInt32) // there is only one allocation, and it is known
		return tuple
	}
	const leastPressure, pressureDoublings = 0.1, 5
	a := &annealing{Search: s, sums: lists.Matrix[float64](s.n, s.n), bestWelfare: math.Inf(-1), spare: [3]look{s.newLook(), s.newLook(), s.newLook()}}
	a.pressure = leastPressure * float64(int(1)<<s.random.IntN(pressureDoublings))
	// Highest bidders make an allocation fPO, which is the only proof of PO within reach in a large instance.
	a.keepsTight = s.onlyTight || s.optimal && s.tight != nil && (s.isLarge() || s.random.IntN(8) == 0)
	for range parts {
		l := s.newLayer(a.start())
		a.layers = append(a.layers, l)
		a.penalties += s.exPostPenalty(l, lists.Identity(s.n)) + a.tabu(l)
		for k := range l.looks {
			arith.AddMultiple(a.sums[k], 1, l.looks[k].worth)
		}
	}
	a.penalties += s.exAntePenalty(a.sums, parts, lists.Identity(s.n))
	moves := movesPerItem * s.m * parts << s.random.IntN(runDoublings+1)
	temperature := hottest * min(1, float64(s.n)/float64(s.m)) * (0.5 + float64(s.random.Float64()))
	for range stages {
		for k := 0; k < moves/stages && s.meter.Spend(stepsPerMove); k++ {
			a.step(a.layers[s.random.IntN(parts)], temperature)
		}
		temperature *= cooling
	}
	for k, l := range a.layers {
		if a.best != nil {
			l.owners = a.best[k]
		}
		tuple[k] = s.admit(l.owners)
	}
	return tuple
}

// start returns the owners in an allocation that is known.
func (a *annealing) start() []int {
	switch {
	case a.keepsTight:
		return a.efficient[a.random.IntN(len(a.efficient))].Allocation.Owners(a.m)
	case len(a.pool) > 0:
		return a.pool[a.random.IntN(len(a.pool))].owners
	case len(a.known) > 0:
		return a.known[a.random.IntN(len(a.known))].owners
	}
	return make([]int, a.m)
}

// utility is the concave function of a level that the welfare sums.
func utility(level float64) float64 {
	if level < 0 {
		return level / 2 * (1 - level) / 2
	}
	return level / (2 + level) / 2
}

// tabu is the penalty on an allocation that is known to fail some other test.
func (a *annealing) tabu(l *layer) float64 {
	if known := a.byHash[l.hash]; known != nil && a.isRejected(known) {
		return 2 * breach
	}
	return 0
}

// step draws a move, and makes it by the Metropolis rule.
func (a *annealing) step(l *layer, temperature float64) {
	if !a.drawMove(l) {
		return
	}
	// The leading zeros of a random word, and a fraction, are about exponential.
	allowance := float64(temperature * (float64(bits.LeadingZeros64(a.random.Uint64())) + float64(a.random.Float64())))
	gain := a.welfareGain(l)
	if gain+allowance+float64(a.pressure*a.penalties) < 0 {
		return
	}
	before := a.localPenalty(l)
	if gain+allowance+float64(a.pressure*before) < 0 {
		return
	}
	for _, t := range a.move {
		a.pass(l, t.item, t.to)
	}
	for k, i := range a.agents {
		a.appraise(&a.spare[k], i, l.bundles[i])
	}
	a.swapLooks(l)
	change := a.localPenalty(l) - before
	if gain+allowance < float64(a.pressure*change) {
		for _, t := range a.move {
			a.pass(l, t.item, t.from)
		}
		a.swapLooks(l)
		return
	}
	a.penalties += change
	a.welfare += gain
	if a.penalties < breach/2 && a.welfare > a.bestWelfare+slack {
		a.best, a.bestWelfare = a.best[:0], a.welfare
		for _, l := range a.layers {
			a.best = append(a.best, slices.Clone(l.owners))
		}
	}
}

// drawMove draws an item's move to a new owner, who may pass on one of hers, or
// now and then an exchange of whole bundles. It reports whether the move is allowed.
func (a *annealing) drawMove(l *layer) bool {
	item := a.random.IntN(a.m)
	from := l.owners[item]
	to := a.drawTaker(item)
	if to == from {
		return false
	}
	a.move, a.agents = append(a.move[:0], transfer{item, from, to}), append(a.agents[:0], from, to)
	switch sort := a.random.IntN(16); {
	case sort == 0:
		a.move = a.move[:0]
		for _, j := range l.bundles[from] {
			a.move = append(a.move, transfer{j, from, to})
		}
		for _, j := range l.bundles[to] {
			a.move = append(a.move, transfer{j, to, from})
		}
	case sort > 4 && len(l.bundles[to]) > 0:
		second, next := l.bundles[to][a.random.IntN(len(l.bundles[to]))], from
		if sort > 11 {
			next = a.drawTaker(second)
		}
		a.move = append(a.move, transfer{second, to, next})
		if next != from && next != to {
			a.agents = append(a.agents, next)
		}
	}
	return !a.keepsTight || !slices.ContainsFunc(a.move, func(t transfer) bool { return !a.tight[t.item][t.to] })
}

// drawTaker returns a highest bidder if it must, and otherwise the keener of two agents.
func (a *annealing) drawTaker(item int) int {
	first, second := a.random.IntN(a.n), a.random.IntN(a.n)
	if a.keepsTight {
		for !a.tight[item][first] {
			first = (first + 1) % a.n
		}
		return first
	}
	if a.values[item][second] > a.values[item][first] {
		return second
	}
	return first
}

func (a *annealing) welfareGain(l *layer) (gain float64) {
	for _, i := range a.agents {
		change := 0.0
		for _, t := range a.move {
			if t.to == i {
				change += a.values[t.item][i]
			}
			if t.from == i {
				change -= a.values[t.item][i]
			}
		}
		level := l.looks[i].worth[i]
		gain += utility(level+float64(change*a.stretch[i])) - utility(level)
	}
	return gain
}

func (a *annealing) localPenalty(l *layer) float64 {
	a.meter.Spend(40 + 12*a.n*len(a.agents))
	return a.exPostPenalty(l, a.agents) + a.exAntePenalty(a.sums, len(a.layers), a.agents) + a.tabu(l)
}

// swapLooks exchanges the spare looks with those in the layer.
func (a *annealing) swapLooks(l *layer) {
	for k, i := range a.agents {
		arith.AddMultiple(a.sums[i], -1, l.looks[i].worth)
		l.looks[i], a.spare[k] = a.spare[k], l.looks[i]
		arith.AddMultiple(a.sums[i], +1, l.looks[i].worth)
	}
}
