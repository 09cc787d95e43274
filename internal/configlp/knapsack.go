package configlp

import (
	"math"
	"slices"
	"sort"
)

// A state is the value and cost of a set of items.
type state struct{ value, cost int64 }

// A piece is some copies of one kind, taken together or not at all.
type piece struct {
	state
	kind   int32
	copies int
}

// knapsack finds cheapest bundles by Nemhauser and Ullmann's method. Stage i
// lists the sets of the first i pieces that no other beats in both value and
// cost; both ascend along it. Its length is at most the range of the values,
// and often far less, so it serves small and large values alike.
type knapsack struct {
	pieces []piece
	states []state
	starts []int
}

func (k *knapsack) stage(i int) []state { return k.states[k.starts[i]:k.starts[i+1]] }

// firstWorth is the position of the first, and so cheapest, state worth need or more.
func firstWorth(stage []state, need int64) int {
	return sort.Search(len(stage), func(i int) bool { return stage[i].value >= need })
}

// cut splits the kinds into pieces of 1, 2, 4, ... copies, small kinds first,
// and sums the goods and the chores.
func (k *knapsack) cut(p Problem, cost []int64) (goods, chores int64) {
	k.pieces = k.pieces[:0]
	for kind, v := range slices.Backward(p.Values) {
		count := p.Counts[kind]
		goods, chores = goods+max(v, 0)*int64(count), chores+min(v, 0)*int64(count)
		for size := 1; count > 0; size *= 2 {
			copies := min(size, count)
			k.pieces = append(k.pieces, piece{state{v * int64(copies), cost[kind] * int64(copies)}, int32(kind), copies})
			count -= copies
		}
	}
	return goods, chores
}

// build fills the stages, such that the last gives the cheapest set for every
// need from floor to p.Need. It reports whether work and memory sufficed.
func (k *knapsack) build(p Problem, cost []int64, floor int64, spend func(int) bool) bool {
	goods, chores := k.cut(p, cost)
	k.states, k.starts = append(k.states[:0], state{}), append(k.starts[:0], 0, 1)
	for i, pc := range k.pieces {
		goods, chores = goods-max(pc.value, 0), chores-min(pc.value, 0)
		size, end := len(k.stage(i)), len(k.states)
		if int64(end+2*size)*64 > min(p.Memory, 1<<29) || !spend(4*size+30) {
			return false
		}
		k.states = slices.Grow(k.states, 2*size)
		merged := merge(k.states[end:end+2*size], k.stage(i), pc.state, floor-goods, p.Need-chores)
		k.states = k.states[:end+copy(k.states[end:end+2*size], merged)]
		k.starts = append(k.starts, len(k.states))
	}
	return true
}

// merge writes the next stage to the end of out, and returns it. States under
// floor are hopeless; of those that reach ceiling only the cheapest matters.
func merge(out, stage []state, pc state, floor, ceiling int64) []state {
	without := stage[firstWorth(stage, floor):min(len(stage), firstWorth(stage, ceiling)+1)]
	with := stage[firstWorth(stage, floor-pc.value):min(len(stage), firstWorth(stage, ceiling-pc.value)+1)]
	i, j, w := len(without)-1, len(with)-1, len(out)
	cheapest := int64(math.MaxInt64)
	for i >= 0 || j >= 0 {
		var next state
		if j >= 0 {
			next = state{with[j].value + pc.value, with[j].cost + pc.cost}
		}
		switch {
		case j < 0 || i >= 0 && without[i].value > next.value:
			next = without[i]
			i--
		case i >= 0 && without[i].value == next.value:
			next.cost = min(next.cost, without[i].cost)
			i--
			j--
		default:
			j--
		}
		if next.cost < cheapest {
			w--
			out[w], cheapest = next, next.cost
		}
	}
	return out[w:]
}

// cheapest returns a lower bound on the cost of a bundle worth p.Need, exact
// if under below, and for each piece the cheapest bundle that ends with it, if that is under below.
func (k *knapsack) cheapest(p Problem, cost []int64, below int64, spend func(int) bool) (least int64, bundles []Bundle, ok bool) {
	if !k.build(p, cost, p.Need, spend) {
		return 0, nil, false
	}
	least = below
	if p.Need <= 0 {
		least = min(least, 0) // the empty bundle
	}
	for i, pc := range k.pieces {
		stage := k.stage(i)
		if at := firstWorth(stage, p.Need-pc.value); at < len(stage) && stage[at].cost+pc.cost < below {
			least = min(least, stage[at].cost+pc.cost)
			bundles = append(bundles, k.trace(i, stage[at]))
		}
	}
	return least, bundles, spend(len(bundles) * (100 + 8*len(k.pieces)))
}

// trace lists piece i and the items of st, a state of stage i.
func (k *knapsack) trace(i int, st state) Bundle {
	b := make(Bundle, 0, 6)
	for {
		for range k.pieces[i].copies {
			b = append(b, k.pieces[i].kind)
		}
		if st == (state{}) {
			return b
		}
		// A state lasts from the stage that made it until it is beaten.
		i = sort.Search(i, func(j int) bool {
			stage := k.stage(j + 1)
			at := firstWorth(stage, st.value)
			return at < len(stage) && stage[at] == st
		})
		st = state{st.value - k.pieces[i].value, st.cost - k.pieces[i].cost}
	}
}
