package configlp

import (
	"math"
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
