package configlp

import (
	"cmp"
	"math"
	"slices"
	"sort"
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

// A state is the value and cost of a set of items.
type state struct{ value, cost int64 }

// A piece is some copies of one kind, taken together or not at all.
type piece struct {
	state
	kind   int32
	copies int
}

// frontier is Nemhauser and Ullmann's table. Stage i lists the sets of the
// first i pieces that no other beats in both value and cost; both ascend along
// it. Its length is at most the range of the values, and often far less, so it
// serves small and large values alike.
type frontier struct {
	pieces []piece
	states []state
	starts []int
}

func (f *frontier) stage(i int) []state { return f.states[f.starts[i]:f.starts[i+1]] }

func (f *frontier) last() []state { return f.stage(len(f.pieces)) }

// firstWorth is the position of the first, and so cheapest, state worth need or more.
func firstWorth(stage []state, need int64) int {
	return sort.Search(len(stage), func(i int) bool { return stage[i].value >= need })
}

// build fills the stages. It keeps only the sets that can be part of a cheapest
// bundle for some need from floor to p.Need, and reports whether work and memory sufficed.
func (f *frontier) build(p Problem, pieces []piece, floor int64, spend func(int) bool) bool {
	ceiling, memory := p.Need, min(p.Memory, 1<<27)
	if p.mixed() {
		memory /= 16 // so weak a bound is not worth large tables
	}
	for kind, v := range p.Values {
		floor, ceiling = floor-max(v, 0)*int64(p.Counts[kind]), ceiling-min(v, 0)*int64(p.Counts[kind])
	}
	f.pieces, f.states, f.starts = pieces, append(f.states[:0], state{}), append(f.starts[:0], 0, 1)
	for i, pc := range pieces {
		floor, ceiling = floor+max(pc.value, 0), ceiling+min(pc.value, 0)
		size, end := len(f.stage(i)), len(f.states)
		if int64(end+2*size)*64 > memory || !spend(12*size+100) {
			return false
		}
		if cap(f.states) < end+2*size {
			f.states = append(make([]state, 0, 2*(end+2*size)), f.states...)
		}
		merged := merge(f.states[end:end+2*size], f.stage(i), pc.state, floor, ceiling)
		f.states = f.states[:end+copy(f.states[end:end+2*size], merged)]
		f.starts = append(f.starts, len(f.states))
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

// trace appends the items of st, a state of stage i, to b.
func (f *frontier) trace(b Bundle, i int, st state) Bundle {
	for st != (state{}) {
		// Find a stage that has the state while the one before does not.
		i = sort.Search(i, func(j int) bool {
			stage := f.stage(j + 1)
			at := firstWorth(stage, st.value)
			return at < len(stage) && stage[at] == st
		})
		pc := f.pieces[i]
		b, st = pc.appendTo(b), state{st.value - pc.value, st.cost - pc.cost}
	}
	return b
}

func (pc piece) appendTo(b Bundle) Bundle {
	for range pc.copies {
		b = append(b, pc.kind)
	}
	return b
}
