package walk

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/rational"
)

// A seatWalk goes through the feasible, complete allocations of an instance with limits, as a
// draft: an agent takes her best open item, or else never holds it. It assumes no symmetry, and no trade.
type seatWalk struct {
	*leaf
	bounds   *fair.Bounds
	reading  *numbers.Reading // for what a bundle counts for
	rankings [][]int          // by agent: all the items, best first
	refused  map[holding]bool
	bundles  fair.Allocation
	taken    []int // by item
}

// A holding is an agent and an item.
type holding struct{ agent, item int }

func (l *leaf) walkSeats() error {
	reading, err := numbers.New(l.In, fair.MustParseClaims("EF")[0], l.Step)
	if err != nil {
		return err
	}
	l.open = l.Required
	w := &seatWalk{
		leaf: l, bounds: l.In.Bounds(), reading: reading,
		refused: map[holding]bool{}, bundles: make(fair.Allocation, l.In.N()), taken: make([]int, l.In.M()),
	}
	for _, row := range l.In.Values {
		bestFirst := func(j, k int) int { return rational.Cmp(row[k], row[j]) }
		w.rankings = append(w.rankings, slices.SortedStableFunc(slices.Values(reading.Setting.Items), bestFirst))
	}
	return w.draft()
}

func (w *seatWalk) draft() error {
	if err := w.Step(16 * (1 + w.In.N()*w.In.M())); err != nil {
		return err
	}
	open, next := make([][]int, w.In.N()), none
	for i, rankings := range w.rankings {
		for _, j := range rankings {
			if w.taken[j] < w.bounds.ItemCapacities[j] && w.bounds.MayAdd(i, w.bundles[i], j) && !w.refused[holding{agent: i, item: j}] {
				open[i] = append(open[i], j)
			}
		}
		if len(open[i]) > 0 && (next == none || len(w.bundles[i]) < len(w.bundles[next])) {
			next = i
		}
	}
	if !w.mayComplete(open) {
		return nil
	}
	reached, err := w.mayReach(open)
	if err != nil || len(reached) > 0 && !slices.Contains(reached, true) {
		return err
	}
	if mayBeFair, err := w.mayBeFair(open); err != nil || !mayBeFair {
		return err
	}
	if next == none { // with nothing open, each of those bounds is exact
		return w.record(w.bundles, func(weighting int) bool { return reached[weighting] })
	}
	return w.takeOrRefuse(holding{agent: next, item: open[next][0]})
}

func (w *seatWalk) takeOrRefuse(h holding) error {
	before := w.bundles[h.agent]
	w.bundles[h.agent] = joined(before, []int{h.item})
	w.taken[h.item]++
	if err := w.draft(); err != nil {
		return err
	}
	w.bundles[h.agent] = before
	w.taken[h.item]--

	w.refused[h] = true
	defer delete(w.refused, h)
	return w.draft()
}

func joined(bundle, more []int) []int {
	return slices.Sorted(slices.Values(slices.Concat(bundle, more)))
}

// mayComplete gives everyone all her open items. If that still misses a
// minimum, or leaves a seat that someone may take, so does any part of it.
func (w *seatWalk) mayComplete(open [][]int) bool {
	most, holders := make(fair.Allocation, len(open)), slices.Clone(w.taken)
	for i, items := range open {
		most[i] = slices.Concat(w.bundles[i], items)
		if len(most[i]) < w.bounds.AgentMinimums[i] {
			return false
		}
		for _, j := range items {
			holders[j]++
		}
	}
	for j, least := range w.bounds.ItemMinimums {
		if holders[j] < least {
			return false
		}
	}
	return w.bounds.Complete(most)
}

// mayReach says of each weighting whether it is reached when everyone adds
// the open items with the best positive scores that she has room for. Envy can only grow.
func (w *seatWalk) mayReach(open [][]int) ([]bool, error) {
	reached := make([]bool, len(w.Weightings))
	for k, e := range w.Weightings {
		sum := new(big.Int)
		for i, scores := range e.Scores {
			addUp(sum, scores, slices.Concat(w.bundles[i], w.bestAdditions(i, open[i], scores)))
		}
		for _, envy := range e.Envy {
			value, err := w.reading.Value(notion.Worth{Agent: envy.Viewer, Bundle: w.bundles[envy.Holder], Usable: true})
			if err != nil {
				return nil, err
			}
			sum.Sub(sum, new(big.Int).Mul(envy.Factor, rational.Quo(value, w.units[envy.Viewer]).Num()))
		}
		reached[k] = sum.Cmp(e.Least) >= 0
	}
	return reached, w.Step(16 * w.In.M() * len(reached))
}

// mayBeFair gives each agent in turn the best open goods that she has room for. That must pay what
// she is owed. Among goods it must also end her envy, since the other bundles can only grow.
func (w *seatWalk) mayBeFair(open [][]int) (bool, error) {
	for i, row := range w.whole {
		best := slices.Clone(w.bundles)
		best[i] = joined(best[i], w.bestAdditions(i, open[i], row))
		if floor := w.Floors[i]; floor != nil && addUp(new(big.Int), row, best[i]).Cmp(floor) < 0 {
			return false, nil
		}
		for _, r := range w.Required {
			if w.kind != fair.Goods || r.Definition != notion.EF && !excusesOneItem(r.Definition) {
				continue
			}
			if holds, err := w.read(r, i, best); err != nil || !holds {
				return false, err
			}
		}
	}
	return true, nil
}

// bestAdditions returns the open items of positive gain, the greatest first, that an agent has room for.
func (w *seatWalk) bestAdditions(agent int, open []int, gains []*big.Int) []int {
	best := slices.DeleteFunc(slices.Clone(open), func(j int) bool { return gains[j].Sign() <= 0 })
	slices.SortFunc(best, func(j, k int) int { return gains[k].Cmp(gains[j]) })
	return best[:min(len(best), w.bounds.Capacity(agent)-len(w.bundles[agent]))]
}

// addUp adds the gains of some items to a sum.
func addUp(sum *big.Int, gains []*big.Int, items []int) *big.Int {
	for _, j := range items {
		sum.Add(sum, gains[j])
	}
	return sum
}
