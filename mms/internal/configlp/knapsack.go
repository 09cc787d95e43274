package configlp

import (
	"cmp"
	"slices"
)

// knapsack finds cheapest bundles. Small values share one frontier. Large ones,
// whose frontier could double with each item, are split between two that meet in the middle.
type knapsack struct {
	pieces       []piece
	small, large frontier
	pairs        [][2]state
}

// build cuts the kinds into pieces of 1, 2, 4, ... copies, small kinds first, and fills the frontiers.
func (k *knapsack) build(p Problem, cost []int64, floor int64, spend func(int) bool) bool {
	k.pieces = k.pieces[:0]
	for kind, v := range slices.Backward(p.Values) {
		for size, count := 1, p.Counts[kind]; count > 0; size *= 2 {
			copies := min(size, count)
			k.pieces = append(k.pieces, piece{state{v * int64(copies), cost[kind] * int64(copies)}, int32(kind), copies})
			count -= copies
		}
	}
	split := len(k.pieces)
	if split > 12 && (max(p.Values[0], -p.Values[0]) > 1<<12 || p.mixed()) {
		split /= 2
	}
	return k.small.build(p, k.pieces[:split], floor, spend) && k.large.build(p, k.pieces[split:], floor, spend)
}

// cheapest returns the least cost of a bundle worth p.Need, or below if that
// is less, and some bundles that cost under below, the cheapest among them.
func (k *knapsack) cheapest(p Problem, cost []int64, below int64, spend func(int) bool) (least int64, bundles []Bundle, ok bool) {
	if !k.build(p, cost, p.Need, spend) {
		return 0, nil, false
	}
	least = below
	if p.Need <= 0 {
		least = min(least, 0) // the empty bundle
	}
	// For each small piece, the cheapest bundle that ends with it.
	for i, pc := range k.small.pieces {
		stage := k.small.stage(i)
		if at := firstWorth(stage, p.Need-pc.value); at < len(stage) && stage[at].cost+pc.cost < below {
			least = min(least, stage[at].cost+pc.cost)
			bundles = append(bundles, k.small.trace(pc.appendTo(make(Bundle, 0, 6)), i, stage[at]))
		}
	}
	// The cheapest few of the bundles that have large pieces.
	k.pairs = k.pairs[:0]
	small := k.small.last()
	at := len(small)
	for _, st := range k.large.last() {
		for at > 0 && small[at-1].value+st.value >= p.Need {
			at--
		}
		if at < len(small) && st != (state{}) && st.cost+small[at].cost < below {
			least = min(least, st.cost+small[at].cost)
			if k.pairs = append(k.pairs, [2]state{st, small[at]}); len(k.pairs) > 4*len(k.pieces) {
				below = k.keepCheapest()
			}
		}
	}
	k.keepCheapest()
	for _, pair := range k.pairs {
		b := k.large.trace(make(Bundle, 0, 6), len(k.large.pieces), pair[0])
		bundles = append(bundles, k.small.trace(b, len(k.small.pieces), pair[1]))
	}
	return least, bundles, spend(len(bundles) * (100 + 8*len(k.pieces)))
}

// keepCheapest keeps as many pairs as there are pieces, and returns the cost of the dearest.
func (k *knapsack) keepCheapest() (dearest int64) {
	slices.SortFunc(k.pairs, func(a, b [2]state) int { return cmp.Compare(a[0].cost+a[1].cost, b[0].cost+b[1].cost) })
	k.pairs = k.pairs[:min(len(k.pairs), len(k.pieces))]
	for _, pair := range k.pairs {
		dearest = pair[0].cost + pair[1].cost
	}
	return dearest
}

// richest returns the greatest value, floor or more, of a set that costs at
// most limit, or floor-1 if there is none. No set worth p.Need may be that cheap.
func (k *knapsack) richest(p Problem, cost []int64, floor, limit int64, spend func(int) bool) (value int64, ok bool) {
	if !k.build(p, cost, floor, spend) {
		return 0, false
	}
	value = floor - 1
	small := k.small.last()
	at := len(small)
	for _, st := range k.large.last() {
		for at > 0 && small[at-1].cost+st.cost > limit {
			at--
		}
		if at > 0 {
			value = max(value, small[at-1].value+st.value)
		}
	}
	return value, true
}
