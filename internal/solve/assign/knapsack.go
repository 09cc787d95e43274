package assign

import (
	"math"
	"slices"

	"github.com/certify-fair/certify/internal/solve/arith"
)

const (
	insufficient  = math.MaxInt64 // the cost of a need that no bundle meets
	knapsackSteps = 2000          // after which a knapsack gives up
)

// A knapsack finds the cheapest bundle whose sizes add up to a need. Costs and sizes may
// have any sign. An item with a negative cost is bought at once, and if its size is
// negative too, giving it back becomes the choice. So all choices are positive.
type knapsack struct {
	lack, paid int64 // once those items are bought
	bought     []int // the items that cost nothing and do no harm
	choices    []choice

	best  int64 // the cost of the best choices so far
	steps int
	work  int // of the last call of cheapest, in about nanoseconds
	skip  int // a choice that is ruled out, or −1
}

// A choice is to buy an item or, if back, to give it back.
type choice struct {
	item        int
	cost, size  int64
	rest        int64 // the sizes of this choice and all later ones
	back        bool
	taken, kept bool // in the current branch, and in the best one
}

func (k *knapsack) reset(lack int64) {
	k.lack, k.paid, k.bought, k.choices = lack, 0, k.bought[:0], k.choices[:0]
}

func (k *knapsack) offer(item int, cost, size int64) {
	switch {
	case cost <= 0 && size >= 0:
		k.lack, k.paid, k.bought = k.lack-size, k.paid+cost, append(k.bought, item)
	case cost < 0:
		k.lack, k.paid = k.lack-size, k.paid+cost
		k.choices = append(k.choices, choice{item: item, cost: -cost, size: -size, back: true})
	case size > 0:
		k.choices = append(k.choices, choice{item: item, cost: cost, size: size})
	}
}

// cheapest returns the least cost, or insufficient, and false if it gave up.
func (k *knapsack) cheapest() (cost int64, known bool) {
	slices.SortStableFunc(k.choices, func(a, b choice) int { return arith.CompareProducts(a.cost, b.size, b.cost, a.size) })
	var rest int64
	for at := range slices.Backward(k.choices) {
		rest += k.choices[at].size
		k.choices[at].rest = rest
	}
	if rest < k.lack {
		return insufficient, true
	}
	k.best, k.steps, k.skip = insufficient, knapsackSteps, -1
	k.improve(0, k.lack, 0)
	k.work = 50*len(k.choices) + 10*(knapsackSteps-k.steps)
	return k.paid + k.best, k.steps > 0
}

// improve lowers k.best by branch and bound over the choices from at on, which are in the
// order of their cost for each unit of size. With a choice to skip, one success is enough.
func (k *knapsack) improve(at int, lack, cost int64) {
	if lack <= 0 {
		if cost >= k.best {
			return
		}
		if k.best = cost; k.skip >= 0 {
			k.steps = 0
			return
		}
		for c := range k.choices {
			k.choices[c].kept = k.choices[c].taken
		}
		return
	}
	for ; at < len(k.choices) && k.steps > 0 && cost < k.best; at++ {
		c := &k.choices[at]
		if c.rest < lack || arith.CompareProducts(lack, c.cost, k.best-cost, c.size) >= 0 {
			return
		}
		if k.steps--; at != k.skip {
			c.taken = true
			k.improve(at+1, lack-c.size, cost+c.cost)
			c.taken = false
		}
	}
}

// eachBought visits the items of the cheapest bundle.
func (k *knapsack) eachBought(visit func(item int)) {
	for _, item := range k.bought {
		visit(item)
	}
	for _, c := range k.choices {
		if c.kept != c.back {
			visit(c.item)
		}
	}
}

// eachTooDear visits items that are proven to be in no sufficient bundle that costs at
// most slack more than the cheapest. It comes last.
func (k *knapsack) eachTooDear(slack int64, visit func(item int)) {
	limit := k.best + slack + 1
	for at, c := range k.choices {
		if c.kept != c.back {
			continue
		}
		k.best, k.steps, k.skip = limit, knapsackSteps, at
		if c.back {
			k.improve(0, k.lack, 0)
		} else {
			k.improve(0, k.lack-c.size, c.cost)
		}
		if k.steps > 0 {
			visit(c.item)
		}
	}
}
