package seats

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/kernel/share"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// Beat returns a feasible allocation in which every bundle counts for more than the
// bound, or nil if there is none. It has not finished if the meter ran out first.
//
// It is bin completion, with a budget for waste: the items can supply only so much beyond
// what all the bundles need, so each bundle's worth lies in a window.
func Beat(meter *effort.Meter, p share.Problem, bound *big.Rat) (allocation [][]int, finished bool) {
	values, unit := rational.Integers(lists.Of(len(p.Values), p.ItemWorth))
	c := &completion{
		Limits: p.Limits, meter: meter, values: values, order: p.FallingItems(), counted: p.Counted(),
		need: arith.NextAbove(rational.Quo(bound, unit)), bundles: make([][]int, len(p.Weights)), taken: make([]int, len(values)),
	}
	if c.open(0, nil) {
		return c.bundles, true
	}
	return nil, !meter.Out()
}

type completion struct {
	*share.Limits
	meter   *effort.Meter
	values  []*big.Int
	order   []int // the items, best first
	counted int
	need    *big.Int

	bundles [][]int
	taken   []int // the seats of each item
}

// A window holds the worth of one agent's bundle. It is tied if least is the worth of the bundle before, whose agent is alike.
type window struct {
	agent       int
	least, most *big.Int
	tied        bool
}

// open reports whether the agents from k on can get their bundles. Before is the worth of the last one made.
func (c *completion) open(k int, before *big.Int) bool {
	left := len(c.bundles) - k
	spare, fits := c.spare(k)
	if !fits || left == 0 || !c.meter.Spend(30*len(c.order)*left) {
		return fits && left == 0
	}
	for agent := k + 1; agent < len(c.bundles); agent++ {
		if c.extreme(+1, agent, 0, new(big.Int)).Cmp(c.need) < 0 {
			return false
		}
	}
	// Agents who are alike may trade bundles, so theirs rise in worth, and each of them wastes as much as the first.
	run := 1
	for run < left && c.alike(k, k+run) {
		run++
	}
	w := window{agent: k, least: c.need, most: spare.Add(c.need, spare.Div(spare, big.NewInt(int64(run))))}
	if w.tied = k > 0 && c.alike(k-1, k); w.tied {
		w.least = before
	}
	return c.fill(w, 0, new(big.Int))
}

// spare returns what the seats left can supply beyond the needs of the agents from k on,
// and whether that and the counts of seats leave any hope.
func (c *completion) spare(k int) (spare *big.Int, fits bool) {
	left := len(c.bundles) - k
	spare = new(big.Int).Mul(c.need, big.NewInt(int64(-left)))
	var free, required int64
	for j, value := range c.values {
		fewest, seats := max(0, c.ItemMinimums[j]-c.taken[j]), min(left, c.ItemCapacities[j]-c.taken[j])
		if fewest > seats {
			return nil, false
		}
		if free, required = free+int64(seats), required+int64(fewest); value.Sign() < 0 {
			seats = fewest
		}
		spare.Add(spare, new(big.Int).Mul(value, big.NewInt(int64(seats))))
	}
	for agent := k; agent < len(c.bundles); agent++ {
		free, required = free-int64(c.AgentMinimums[agent]), required-int64(c.Capacity(agent))
	}
	return spare, spare.Sign() >= 0 && free >= 0 && required <= 0
}

func (c *completion) alike(a, b int) bool {
	return c.AgentMinimums[a] == c.AgentMinimums[b] && c.Capacity(a) == c.Capacity(b) && slices.Equal(c.AgentConflicts[a], c.AgentConflicts[b])
}

// fill tries the item at a place in the order inside the window's bundle, and then outside it.
func (c *completion) fill(w window, at int, worth *big.Int) bool {
	k, bundle := w.agent, c.bundles[w.agent]
	if !c.meter.Spend(100+20*(len(c.order)-at)) || c.extreme(+1, k, at, worth).Cmp(w.least) < 0 || c.extreme(-1, k, at, worth).Cmp(w.most) > 0 {
		return false
	}
	if at == len(c.order) {
		repeats := w.tied && worth.Cmp(w.least) == 0 && slices.Compare(bundle, c.bundles[k-1]) < 0
		return !repeats && len(bundle) >= c.AgentMinimums[k] && c.open(k+1, worth)
	}
	j := c.order[at]
	unfilled, counts := c.ItemMinimums[j]-c.taken[j], len(bundle) < c.counted
	// An allocation with as few seats as can be holds none that serves neither a minimum nor the need.
	serves := unfilled > 0 || len(bundle) < c.AgentMinimums[k] || counts && c.values[j].Sign() > 0 && (!c.Goods || worth.Cmp(c.need) < 0)
	if serves && c.isOpen(k, j) {
		more := worth
		if counts {
			more = new(big.Int).Add(worth, c.values[j])
		}
		c.bundles[k] = append(bundle, j)
		c.taken[j]++
		if c.fill(w, at+1, more) {
			return true
		}
		c.bundles[k] = bundle
		c.taken[j]--
	}
	return unfilled < len(c.bundles)-k && c.fill(w, at+1, worth)
}

func (c *completion) isOpen(k, item int) bool {
	return c.taken[item] < c.ItemCapacities[item] && c.MayAdd(k, c.bundles[k], item)
}

// extreme adds to a bundle's worth the best goods (sign +1) or the worst chores (−1), from a place on, for which it has room.
func (c *completion) extreme(sign, k, from int, worth *big.Int) *big.Int {
	sum, at, most := new(big.Int).Set(worth), len(c.order)-1, c.Capacity(k)
	if sign > 0 {
		at, most = from, min(most, c.counted)
	}
	for size := len(c.bundles[k]); size < most && from <= at && at < len(c.order); at += sign {
		j := c.order[at]
		if c.values[j].Sign() != sign {
			break
		}
		if c.isOpen(k, j) {
			sum.Add(sum, c.values[j])
			size++
		}
	}
	return sum
}
