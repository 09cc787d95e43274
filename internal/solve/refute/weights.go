package refute

import (
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/reason"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// A weighing is the rows of one case that still ask something, capped and scaled: Σ gain·held ≥ lack.
type weighing struct {
	active []int       // rows
	gains  [][]float64 // by row, then item
	lacks  []float64   // by row
	counts []int       // by row: the fewest open items that must be taken, or left, to meet it
	slacks []float64   // by row, for the holdings that were last chosen

	bids   [][]float64 // by agent, then item
	chosen []uint64    // by agent
	trial  []float64   // weights

	// Room for one reason.
	terms  []reason.Term
	whole  []big.Int
	bounds []notion.Bound
}

func (w *weighing) prepare(rows, n, m int) {
	*w = weighing{
		gains: lists.Matrix[float64](rows, m), lacks: make([]float64, rows), counts: make([]int, rows), slacks: make([]float64, rows),
		terms: make([]reason.Term, rows), bids: lists.Matrix[float64](n, m), chosen: make([]uint64, n), whole: make([]big.Int, rows),
	}
}

// closesByWeights tries each row alone, then counts items, and then looks for weights.
func (s *search) closesByWeights(f *frame) bool {
	w := &s.sum
	w.active = w.active[:0]
	for at, r := range s.rows {
		if math.IsInf(f.needs[at].least, -1) {
			continue
		}
		load := s.load
		if r.holder == nobody {
			load = s.loadWeighting
		}
		if !load(f, at) && s.closesByRow(f, at) {
			return true
		}
	}
	if len(w.active) == 0 {
		return false
	}
	return s.closesByCounting(f, +1) || s.closesByCounting(f, -1) || s.tune(f) && s.writeWeights(f)
}

// load adds a row to the weighing if it asks something, and reports whether it can be met.
func (s *search) load(f *frame, at int) bool {
	w, r := &s.sum, s.rows[at]
	least, greatest := r.reach(f.Case)
	degree, open := f.needs[at].least-least, f.Open(r.holder)
	if degree <= 0 || f.needs[at].least > greatest {
		return degree <= 0
	}
	gains, lack, count, left := w.gains[at], degree, 0, degree
	clear(gains)
	for _, item := range r.bySize {
		if open>>item&1 == 0 {
			continue
		}
		size := min(math.Abs(r.scores[item]), degree)
		if left > 0 {
			left, count = left-size, count+1
		}
		if r.scores[item] < 0 {
			size, lack = -size, lack-size
		}
		gains[item] = size * r.scale
	}
	w.active, w.lacks[at], w.counts[at] = append(w.active, at), lack*r.scale, count
	return true
}

// loadWeighting is load for the weighting, which comes first.
func (s *search) loadWeighting(f *frame, at int) bool {
	r, lack := s.rows[at], f.needs[at].least
	if len(s.p.Weighting.Envy) > 0 {
		lack = floatOf(s.p.Lack(new(big.Int), f.Case, s.p.Weighting), r.shift)
	} else {
		for holder, scores := range r.byHolder {
			lack -= sumOver(scores, f.Has[holder])
		}
	}
	s.sum.active, s.sum.lacks[at] = append(s.sum.active, at), lack*r.scale
	return s.slack(f.Case, f.weights) >= closeEnough
}

// closesByRow closes a case in which a row cannot be met.
func (s *search) closesByRow(f *frame, at int) bool {
	if n := &f.needs[at]; n.source != nil && s.tryFails(f.Case, n) {
		return true
	}
	return s.writeTerms(f, append(s.sum.terms[:0], reason.Term{Row: at, Weight: one}))
}

// closesByCounting takes, for each agent, the row that asks most of those whose scores all have one sign.
// For +1 the agents must take more items than there are. For −1 they can take fewer than must be taken.
func (s *search) closesByCounting(f *frame, sign int) bool {
	var rows, wanted [reason.MostAgents]int
	var isCounted, counted, uncounted uint64 // agents; items
	for _, at := range s.sum.active {
		r := s.rows[at]
		if r.holder == nobody {
			continue
		}
		same, opposite, count := r.positive&f.Open(r.holder), r.negative&f.Open(r.holder), s.sum.counts[at]
		if sign < 0 {
			same, opposite = opposite, same
			count -= bits.OnesCount64(same)
		}
		if opposite == 0 && (isCounted>>r.holder&1 == 0 || count > wanted[r.holder]) {
			rows[r.holder], wanted[r.holder], isCounted = at, count, isCounted|1<<r.holder
		}
	}
	if isCounted == 0 {
		return false
	}
	excess := 0
	for agent := range s.n {
		own := uint64(0)
		if isCounted>>agent&1 == 1 {
			own = (s.rows[rows[agent]].positive | s.rows[rows[agent]].negative) & f.Open(agent)
		}
		excess, counted, uncounted = excess+wanted[agent], counted|own, uncounted|f.Open(agent)&^own
	}
	if sign < 0 {
		counted &^= uncounted
	}
	for item := range reason.Members(counted) {
		if must, may := s.seats(f.Case, item); sign > 0 {
			excess -= may
		} else {
			excess += must
		}
	}
	if excess <= 0 {
		return false
	}
	terms := s.sum.terms[:0]
	for agent := range reason.Members(isCounted) {
		terms = append(terms, reason.Term{Row: rows[agent], Manner: reason.Counted, Weight: one})
	}
	return s.writeTerms(f, terms)
}

// seats returns how many more agents must get an open item, and how many may.
func (s *search) seats(c reason.Case, item int) (must, may int) {
	if s.p.Limits == nil {
		return 1, 1
	}
	taken := 0
	for _, has := range c.Has {
		taken += int(has >> item & 1)
	}
	return max(0, s.p.Limits.ItemMinimums[item]-taken), s.p.Limits.ItemCapacities[item] - taken
}

// slack gives each item to its highest bidders under some weights. It returns the weighted mean of the rows' slacks.
func (s *search) slack(c reason.Case, weights []float64) float64 {
	w := &s.sum
	s.meter.Spend(stepsPerCell * (s.n + len(w.active)) * s.m / 2)
	var open uint64
	for agent, bids := range w.bids {
		clear(bids)
		open, w.chosen[agent] = open|c.Open(agent), 0
	}
	for _, at := range w.active {
		r := s.rows[at]
		if r.holder != nobody {
			addMultiple(w.bids[r.holder], weights[at], w.gains[at], open)
		}
		for holder, scores := range r.byHolder {
			addMultiple(w.bids[holder], weights[at]*r.scale, scores, open)
		}
	}
	for item := range reason.Members(open) {
		s.auction(c, item)
	}
	var sum, total float64
	for _, at := range w.active {
		r, slack := s.rows[at], -w.lacks[at]
		if r.holder != nobody {
			slack += sumOver(w.gains[at], w.chosen[r.holder])
		}
		for holder, scores := range r.byHolder {
			slack += float64(r.scale * sumOver(scores, w.chosen[holder]))
		}
		w.slacks[at], sum, total = slack, sum+float64(weights[at]*slack), total+weights[at]
	}
	return sum / total
}

func addMultiple(sums []float64, factor float64, values []float64, items uint64) {
	for item := range reason.Members(items) {
		sums[item] += float64(factor * values[item])
	}
}

func (s *search) auction(c reason.Case, item int) {
	w := &s.sum
	must, may := s.seats(c, item)
	for seat := range may {
		best, bid := nobody, math.Inf(-1)
		for agent, bids := range w.bids {
			if (c.Open(agent)&^w.chosen[agent])>>item&1 == 1 && bids[item] > bid {
				best, bid = agent, bids[item]
			}
		}
		if best == nobody || seat >= must && bid <= 0 {
			return
		}
		w.chosen[best] |= 1 << item
	}
}

// closeEnough is the least negative slack that rounding errors cannot explain.
const closeEnough = -1e-13

// tune moves a frame's weights, by subgradient steps, toward a negative slack, and reports whether it got there.
// Each step would bring the slack a little below 0, if no item changed hands.
func (s *search) tune(f *frame) bool {
	const overshoot, hopeless = 1.3, 2.0
	w, rounds, isPatient := &s.sum, 3, s.depth == 1 || s.isShort
	if isPatient {
		rounds = 40
	}
	w.trial = append(w.trial[:0], f.weights...)
	best, longest := math.Inf(1), 0.5
	for range rounds {
		slack := s.slack(f.Case, w.trial)
		if slack < best {
			best = slack
			copy(f.weights, w.trial)
		} else {
			longest *= 0.7
		}
		if slack < closeEnough {
			return true
		}
		var variance, total, greatest float64
		for _, at := range w.active {
			deviation := w.slacks[at] - slack
			variance, total = variance+float64(w.trial[at]*deviation*deviation), total+w.trial[at]
			greatest = max(greatest, math.Abs(deviation))
		}
		if variance <= 0 || slack <= 0 && !isPatient {
			return false
		}
		length := overshoot * max(slack, 1e-4) * total / variance * greatest
		if length > hopeless && !isPatient {
			return false
		}
		for _, at := range w.active {
			factor := 1 - min(length, longest)*(w.slacks[at]-slack)/greatest
			w.trial[at] = max(w.trial[at]*factor, 1e-3)
		}
	}
	return false
}

// writeWeights rounds a frame's weights to whole numbers that are just long enough.
func (s *search) writeWeights(f *frame) bool {
	w := &s.sum
	if s.isShort {
		return s.writeFewWeights(f)
	}
	var total, inverses float64
	for _, at := range w.active {
		total, inverses = total+f.weights[at], inverses+1/s.rows[at].scale
	}
	// Rounding a weight by 1/2 moves the sum by about half the sum of the row's sizes, at worst.
	factor := inverses / (-s.slack(f.Case, f.weights) * total)
	for _, times := range []float64{0.25, 4} {
		if s.roundsWell(f, times*factor) {
			return s.writeTerms(f, s.wholeWeights(f.weights, times*factor))
		}
	}
	return false
}

// roundsWell reports whether a frame's weights still close it, once they are multiplied by a factor and made whole.
func (s *search) roundsWell(f *frame, factor float64) bool {
	w := &s.sum
	for _, at := range w.active {
		w.trial[at] = math.Round(f.weights[at]*s.rows[at].scale*factor) / s.rows[at].scale
	}
	return s.slack(f.Case, w.trial) < closeEnough
}

// wholeWeights returns the terms of the active rows, by their positions here.
func (s *search) wholeWeights(weights []float64, factor float64) []reason.Term {
	terms, mostShift := s.sum.terms[:0], 0
	for _, at := range s.sum.active {
		mostShift = max(mostShift, s.rows[at].shift)
	}
	for _, at := range s.sum.active {
		r, whole := s.rows[at], &s.sum.whole[at]
		switch rounded := math.Round(weights[at] * r.scale * factor); {
		case rounded == 0:
			continue
		case rounded < 1<<62:
			whole.SetInt64(int64(rounded))
		default:
			big.NewFloat(rounded).Int(whole)
		}
		term := reason.Term{Row: at, Manner: reason.Capped, Weight: whole.Lsh(whole, uint(mostShift-r.shift))}
		if r.holder == nobody {
			term.Manner = reason.Plain
		}
		terms = append(terms, term)
	}
	return terms
}

// writeTerms takes terms whose rows are positions here, and changes them. It first shows each bound that comes from a condition.
func (s *search) writeTerms(f *frame, terms []reason.Term) bool {
	start, c := s.mark(), f.Case
	s.sum.bounds = append(s.sum.bounds[:0], c.Bounds...)
	c.Bounds = slices.Grow(s.sum.bounds, len(terms))
	s.sum.bounds = c.Bounds
	for k, term := range terms {
		n := &f.needs[term.Row]
		if terms[k].Row = n.number; n.source == nil {
			continue
		}
		below, last := s.rows[term.Row].bound(n.least).Negated(), len(c.Bounds)
		c.Bounds = append(c.Bounds, below)
		s.write(&reason.Node{Sort: reason.Value, Bound: below})
		if !s.tryFails(c, n) {
			s.cutBack(start)
			return false
		}
		c.Bounds[last], terms[k].Row = below.Negated(), s.p.BoundRow(last)
	}
	node := reason.Node{Sort: reason.Weights, Terms: terms}
	if s.isSmall && s.p.Limits == nil && !s.isShort { // then the sums here are exact, or far from a tie
		return s.write(&node)
	}
	if !s.try(c, new(node)) {
		s.cutBack(start)
		return false
	}
	return true
}

// tryFails writes that a need's condition fails in a case, where it cannot be met.
func (s *search) tryFails(c reason.Case, n *need) bool {
	if n.source.isExact {
		return s.write(&reason.Node{Sort: reason.Fails, Claim: n.source.condition.Position, Agent: n.source.agent, Choices: n.allChoices()})
	}
	return s.try(c, n.source.fails(n.allChoices()))
}
