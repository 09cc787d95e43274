package nashwelfare

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/solve/market"
	"github.com/certify-fair/certify/rational"
)

const (
	mostBuckets    = 1 << 12 // for one agent
	mostTableCells = 1 << 23 // for all
	// The first search has so many steps for each table cell. If it needs more, prices improve.
	firstSteps = 4
	// The table of visited states stops growing at about this size.
	mostVisitedBytes, entryBytes = 256 << 20, 48
	// mostPrice is twice the most that any bid can be.
	mostPrice = 2 << point
)

// A division gives out the items in order of falling price. The bound on a branch is
// Lagrangian: the bids on the items given, the prices of the others, and what each buyer
// can make of those. All figures are in fixed point.
type division struct {
	meter     *effort.Meter
	buyers    []*buyer
	exponents []*big.Int
	twins     []int // for each agent, the last before her with the same values and weight, or nobody
	order     []int // the item at each depth
	prices    []int64

	owners  []int
	values  []*big.Int
	buckets []int
	choices [][]choice // a buffer for each depth
	least   int64      // no branch with a lower bound is entered
	// visited has the values with which each depth has been reached.
	visited map[string]struct{}
	repeats int
	key     []byte

	best       []int
	bestValues []*big.Int
	bestLog    int64 // at most the truth
	perfect    bool  // the agents are all alike, and their values differ by at most 1
	err        error
}

// A choice is an owner for the next item, with the bound that follows.
type choice struct {
	agent int
	bound int64
}

// divide returns the owner of each item. Every item is valued by someone, and
// all agents can have a positive value at once.
func divide(ctx context.Context, in *fair.Instance) ([]int, error) {
	d, err := newDivision(ctx, in)
	if err != nil {
		return nil, err
	}
	cells := int64(0)
	for _, b := range d.buyers {
		cells += int64(len(b.table) * len(b.table[in.M()]))
	}
	// The search and the descent take turns, each with twice the steps of its last.
	const lastDescent = 1 << 9
	finished := false
	for turn := int64(firstSteps); !finished; turn *= 2 {
		if turn > lastDescent {
			finished = d.search()
		} else if d.meter.Within(turn*cells, func() { finished = d.search() }); !finished {
			d.descend(int(turn))
		}
		if err := cmp.Or(d.err, ctx.Err()); err != nil {
			return nil, err
		}
	}
	owners := make([]int, in.M())
	for depth, j := range d.order {
		owners[j] = d.best[depth]
	}
	return owners, nil
}

func newDivision(ctx context.Context, in *fair.Instance) (*division, error) {
	equilibrium, err := market.Solve(ctx, in)
	if err != nil {
		return nil, err
	}
	n, m := in.N(), in.M()
	d := &division{
		meter: effort.NewMeter(ctx, 0), exponents: exponents(in), twins: slices.Repeat([]int{nobody}, n), prices: make([]int64, m),
		owners: make([]int, m), buckets: make([]int, n), choices: make([][]choice, m), bestLog: math.MinInt64,
	}
	d.order = lists.Sorted(m, func(j, k int) int { return equilibrium.Prices[k].Cmp(equilibrium.Prices[j]) })
	weights := in.Weights()
	buckets := max(1, min(mostBuckets, mostTableCells/(n*m), 8<<min(m, 16)))
	for i, value := range equilibrium.Allocation.Expected(in) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		row, unit := rational.Integers(in.Values[i])
		ordered := lists.Select(row, d.order)
		// In equilibrium she has her proportional share, so her bids sum to at most 1.
		b := newBuyer(ordered, weights[i], rational.Ceil(rational.Quo(value, unit)), buckets)
		for k, other := range d.buyers {
			if weights[k].Cmp(weights[i]) == 0 && slices.EqualFunc(other.values, ordered, arith.Equal) {
				d.twins[i] = k
			}
		}
		for depth, bid := range b.bids {
			d.prices[depth] = max(d.prices[depth], bid)
		}
		d.buyers, d.values = append(d.buyers, b), append(d.values, new(big.Int))
	}
	return d, nil
}

// price fills the tables, and returns the bound at the root.
func (d *division) price(prices []int64) (bound int64) {
	for _, price := range prices {
		bound += price
	}
	for _, b := range d.buyers {
		b.fill(prices)
		bound += b.table[0][0]
	}
	return bound
}

// descend lowers the bound by subgradient steps, with Polyak's length for a target a little below the best.
func (d *division) descend(steps int) {
	prices, least := slices.Clone(d.prices), d.price(d.prices)
	bound, aim, failures := least, int64(1<<point)/int64(100*steps), 0
	direction := make([]float64, len(prices))
	for ; steps > 0 && d.meter.Context().Err() == nil; steps-- {
		counts, norm := make([]int, len(prices)), 0.0
		for _, b := range d.buyers {
			b.demand(counts)
		}
		for j, count := range counts {
			const momentum = 0.6
			direction[j] = float64(momentum*direction[j]) + float64(count-1)
			norm += float64(direction[j] * direction[j])
		}
		for j := range prices {
			change := int64(float64(bound-least+aim) * direction[j] / max(norm, 1))
			prices[j] = min(max(prices[j]+change, -mostPrice), mostPrice)
		}
		const patience = 10
		if bound = d.price(prices); bound < least {
			least, failures = bound, 0
			copy(d.prices, prices)
		} else if failures++; failures == patience {
			aim, failures = aim/2, 0
			copy(prices, d.prices)
			bound = d.price(prices)
		}
	}
}

// search dives for a good allocation, and then looks ever further below the bound,
// until the best allocation is within that distance. It reports whether it got so far.
func (d *division) search() bool {
	const diveSteps = 1 << 18
	bound := d.price(d.prices)
	d.meter.Within(diveSteps, func() { d.searchFrom(bound, math.MinInt64) })
	for distance := int64(1 << (point - 24)); ; distance += distance / 2 {
		least := bound - distance
		if distance > -lowest {
			least = math.MinInt64
		}
		d.searchFrom(bound, least)
		if d.meter.Out() || d.err != nil {
			return false
		}
		if d.bestLog >= least || d.perfect {
			return true
		}
	}
}

func (d *division) searchFrom(bound, least int64) {
	d.least, d.visited, d.repeats = least, map[string]struct{}{}, 0
	d.place(0, bound)
}

func (d *division) place(depth int, bound int64) {
	if depth == len(d.order) {
		d.consider()
		return
	}
	const stepsPerAgent = 16
	if !d.meter.Spend(stepsPerAgent*len(d.buyers)) || d.perfect || d.revisits(depth) {
		return
	}
	// Everyone goes without the item, and then one takes it after all.
	bound -= d.prices[depth]
	for i, b := range d.buyers {
		bound += b.table[depth+1][d.buckets[i]] - b.table[depth][d.buckets[i]]
	}
	choices := d.choices[depth][:0]
	for i, b := range d.buyers {
		next := b.table[depth+1][d.buckets[i]:]
		c := choice{i, bound + b.bids[depth] + next[b.buckets[depth]] - next[0]}
		if c.bound >= d.least && b.values[depth].Sign() > 0 && !d.repeatsTwin(i) {
			choices = append(choices, c)
		}
	}
	slices.SortStableFunc(choices, func(a, b choice) int { return cmp.Compare(b.bound, a.bound) })
	d.choices[depth] = choices
	for _, c := range choices {
		if c.bound < d.bestLog {
			return
		}
		i, b := c.agent, d.buyers[c.agent]
		d.owners[depth] = i
		d.buckets[i] += b.buckets[depth]
		d.values[i].Add(d.values[i], b.values[depth])
		d.place(depth+1, c.bound)
		d.buckets[i] -= b.buckets[depth]
		d.values[i].Sub(d.values[i], b.values[depth])
	}
}

// revisits reports whether the search has been at this depth with the same values.
func (d *division) revisits(depth int) bool {
	const trial, worthwhile = 1 << 12, 16
	if len(d.visited) > trial+worthwhile*d.repeats {
		return false // ties are too rare to pay for the table
	}
	d.key = binary.AppendUvarint(d.key[:0], uint64(depth))
	for _, value := range d.values {
		d.key = binary.AppendUvarint(d.key, uint64(len(value.Bits())))
		for _, word := range value.Bits() {
			d.key = binary.AppendUvarint(d.key, uint64(word))
		}
	}
	_, found := d.visited[string(d.key)]
	if found {
		d.repeats++
	} else if len(d.visited)*(len(d.key)+entryBytes) < mostVisitedBytes {
		d.visited[string(d.key)] = struct{}{}
	}
	return found
}

// repeatsTwin reports whether an earlier agent is just like this one, and has as much.
func (d *division) repeatsTwin(agent int) bool {
	for k := d.twins[agent]; k != nobody; k = d.twins[k] {
		if arith.Equal(d.values[k], d.values[agent]) {
			return true
		}
	}
	return false
}

// consider keeps the present allocation if it is better than the best.
func (d *division) consider() {
	if slices.EqualFunc(d.values, d.bestValues, arith.Equal) {
		return
	}
	d.meter.Spend(4 * point * len(d.buyers))
	log := int64(0)
	for i, b := range d.buyers {
		if d.values[i].Sign() == 0 {
			return
		}
		log += b.scale.log(d.values[i]) - b.origin
	}
	doubt := int64(logError * len(d.buyers))
	if log+doubt < d.bestLog {
		return
	}
	if log-doubt <= d.bestLog {
		var powers []power
		for i, exponent := range d.exponents {
			if !arith.Equal(d.values[i], d.bestValues[i]) {
				powers = append(powers, power{d.values[i], exponent}, power{d.bestValues[i], new(big.Int).Neg(exponent)})
			}
		}
		sign, err := compareWithOne(powers)
		if d.err = cmp.Or(d.err, err); sign <= 0 {
			return
		}
	}
	d.best, d.bestLog = slices.Clone(d.owners), log
	d.bestValues = lists.Map(d.values, func(value *big.Int) *big.Int { return new(big.Int).Set(value) })
	spread := new(big.Int).Sub(slices.MaxFunc(d.values, (*big.Int).Cmp), slices.MinFunc(d.values, (*big.Int).Cmp))
	d.perfect = !slices.Contains(d.twins[1:], nobody) && spread.BitLen() <= 1
}
