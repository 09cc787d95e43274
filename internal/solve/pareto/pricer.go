package pareto

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/solve/arith"
)

const (
	// noSurplus stands for the surplus of an agent who can have no bundle.
	noSurplus = -1e7
	// tie is the difference below which two profits count as equal. It is within the margin of a leaf.
	tie = 1.0 / (1 << precision)
)

// A pricer finds one agent's most profitable bundle that meets her floor and her
// limits, by branch and bound. The bound is Lagrangian: a multiplier on the floor
// makes the best bundle a greedy choice.
type pricer struct {
	*tree
	agent        int
	values, bids []float64 // values are below 1 in size, and bids are her part of the welfare
	floor        float64   // a little less than the true one, so that rounding errs on the safe side
	length       int       // her whole values are values·2^length

	profits []float64 // bids less prices
	surplus float64   // the profit to beat, which is that of best once there is one
	best    []int
	record  *tape // if not nil, it gets the tree
	picks   [3][]int
}

func (t *tree) newPricer(agent int) *pricer {
	s := &pricer{tree: t, agent: agent, length: arith.BitLen(t.rows[agent]), floor: math.Inf(-1), profits: make([]float64, t.in.M())}
	for _, value := range t.rows[agent] {
		s.values = append(s.values, toFloat(value, s.length))
		s.bids = append(s.bids, toFloat(new(big.Int).Mul(value, t.weights[agent]), t.shift))
	}
	if t.floors != nil {
		s.floor = toFloat(t.floors[agent], s.length) - float64(tie*float64(t.in.M()+1))
	}
	return s
}

// A selection is the given items with some of the open ones, which it lists.
type selection struct {
	items         []int
	profit, value float64
}

// price looks for a bundle whose profit at the prices is above a figure.
func (s *pricer) price(prices []float64, above float64, record *tape) {
	s.surplus, s.record = above, record
	var open []int
	for j, price := range prices {
		s.profits[j] = s.bids[j] - price
		if s.isOpen(s.agent, j) {
			open = append(open, j)
		}
	}
	if s.best != nil && s.allows(s.agent, s.best) {
		s.surplus = max(s.surplus, s.total(s.best, nil).profit)
	}
	s.explore(open)
}

func (s *pricer) explore(open []int) {
	multiplier, bound, item := s.relax(open)
	if item == nobody || s.meter.Out() {
		if s.record != nil {
			s.record.index(0)
		}
		if s.record != nil && s.floors != nil {
			s.record.number(toInt(multiplier, s.shift+precision-s.length))
		}
		return
	}
	if s.record != nil {
		s.record.index(1 + item)
	}
	// Unless each step must be proved, an item is dropped if it alone would spend what the bound has to spare.
	spare := bound - s.surplus
	if s.record != nil || len(s.given[s.agent]) < s.limits.AgentMinimums[s.agent] {
		spare = math.Inf(1)
	}
	others := make([]int, 0, len(open))
	for _, j := range open {
		if j != item && s.profits[j]+float64(multiplier*s.values[j]) > -spare {
			others = append(others, j)
		}
	}
	s.give(s.agent, item)
	if len(s.limits.ItemConflicts[item]) > 0 || len(s.given[s.agent]) == s.limits.Capacity(s.agent) {
		s.explore(slices.DeleteFunc(slices.Clone(others), func(j int) bool { return !s.isOpen(s.agent, j) }))
	} else {
		s.explore(others)
	}
	s.deny(s.agent, item)
	s.explore(others)
	s.reopen(s.agent, item)
}

// relax returns a multiplier with its bound on the profit, and an item to branch on
// if that is above the surplus. The bound is convex in the multiplier, and each selection
// is a tangent; the next multiplier is where the tangents from below and above the floor meet.
func (s *pricer) relax(open []int) (multiplier, bound float64, item int) {
	if len(s.given[s.agent])+len(open) < s.limits.AgentMinimums[s.agent] {
		return 0, noSurplus, nobody
	}
	below := s.greedy(open, 1, 0, &s.picks[0])
	s.consider(below)
	if below.profit <= s.surplus+tie {
		return 0, below.profit, nobody
	}
	if below.value >= s.floor {
		return 0, below.profit, s.conflicting(below.items)
	}
	above := s.greedy(open, 0, 1, &s.picks[1])
	if above.value < s.floor {
		return 2 * (below.profit - s.surplus) / (s.floor - above.value), s.surplus, nobody
	}
	const mostSteps = 20
	for range mostSteps {
		multiplier = max(0, (below.profit-above.profit)/(above.value-below.value))
		next := s.greedy(open, 1, multiplier, &s.picks[2])
		s.consider(next)
		bound = next.profit + float64(multiplier*(next.value-s.floor))
		if bound <= s.surplus+tie {
			return multiplier, bound, nobody
		}
		if bound <= below.profit+float64(multiplier*(below.value-s.floor))+tie {
			break
		}
		if next.value < s.floor {
			below, s.picks[0], s.picks[2] = next, s.picks[2], s.picks[0]
		} else {
			above, s.picks[1], s.picks[2] = next, s.picks[2], s.picks[1]
		}
	}
	return multiplier, bound, s.largestDifference(below.items, above.items)
}

// greedy returns the selection with the most of onProfit·profit + onValue·value,
// ignoring conflicts among the open items. It lists them in a buffer.
func (s *pricer) greedy(open []int, onProfit, onValue float64, buffer *[]int) selection {
	s.meter.Spend(20 + 3*len(open))
	profits, values := s.profits, s.values
	score := func(j int) float64 { return float64(onProfit*profits[j]) + float64(onValue*values[j]) }
	given, items, chosen := s.given[s.agent], slices.Grow((*buffer)[:0], len(open))[:len(open)], 0
	for _, j := range open {
		items[chosen] = j // written either way, which spares the processor a jump that it cannot predict
		if score(j) > 0 {
			chosen++
		}
	}
	items = items[:chosen]
	fewest, most := s.limits.AgentMinimums[s.agent]-len(given), s.limits.Capacity(s.agent)-len(given)
	if count := min(max(len(items), fewest), most); count != len(items) {
		if count > len(items) {
			items = append(items[:0], open...)
		}
		s.meter.Spend(50 * len(items))
		slices.SortFunc(items, func(j, k int) int { return cmp.Or(cmp.Compare(score(k), score(j)), j-k) })
		items = items[:count]
	}
	*buffer = items
	return s.total(given, items)
}

func (s *pricer) total(given, items []int) selection {
	b := selection{items: items}
	for _, list := range [][]int{given, items} {
		for _, j := range list {
			b.profit += s.profits[j]
			b.value += s.values[j]
		}
	}
	return b
}

func (s *pricer) consider(b selection) {
	if b.profit > s.surplus && b.value >= s.floor && s.conflicting(b.items) == nobody {
		s.surplus = b.profit
		s.best = append(append(s.best[:0], s.given[s.agent]...), b.items...)
	}
}

// conflicting returns one of the items that conflicts with another of them, or nobody.
func (s *pricer) conflicting(items []int) int {
	for _, j := range items {
		if slices.ContainsFunc(s.limits.ItemConflicts[j], func(k int) bool { return slices.Contains(items, k) }) {
			return j
		}
	}
	return nobody
}

// largestDifference returns the item of the largest value that is in just one of
// two lists. It takes one that is in both only if rounding alone tells them apart.
func (s *pricer) largestDifference(first, second []int) int {
	item, top := nobody, -2.0
	for _, list := range [][]int{first, second} {
		for _, j := range list {
			size := math.Abs(s.values[j])
			if slices.Contains(first, j) && slices.Contains(second, j) {
				size = -1
			}
			if size > top {
				item, top = j, size
			}
		}
	}
	return item
}
