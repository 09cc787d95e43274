package simplex

import (
	"math"
	"slices"
)

const (
	// A problem is wide if it has this many columns for each row, and this many in all.
	wideRatio   = 30
	wideColumns = 20000

	// One column in awakeShare stays awake, and the others sleep through napLength pivots.
	awakeShare = 16
	napLength  = 100

	// vigilLength is how many pivots see every column, at first and whenever those awake did not suffice.
	vigilLength = 5
)

// nap hides from the dual ratio test those columns of a wide problem whose reduced costs are far
// from zero. They seldom matter within a few pivots. If one turns out to have, its cost is
// shifted on waking, and the primal method cleans up at the end.
type nap struct {
	asleep   []bool // by variable
	sleepers int
	alarm    int // the iteration at which to choose again
}

// lull starts a nap, or with vigil set a short spell without one.
func (s *Solver) lull(vigil bool) {
	columns := len(s.States) - len(s.basic)
	if s.alarm = math.MaxInt; columns < max(wideColumns, wideRatio*len(s.basic)) {
		return
	}
	if s.alarm = s.Iterations + vigilLength; !vigil {
		s.alarm = s.Iterations + napLength
		var sample []float64
		for v := 0; v < columns; v += 1 + int(s.random.Uint64()%uint64(columns/2000)) {
			sample = append(sample, math.Abs(s.reduced[v]))
		}
		slices.Sort(sample)
		for v := range int32(columns) {
			if math.Abs(s.reduced[v]) > sample[len(sample)/awakeShare] && s.freedom[v] != 0 && !s.flippable(v) {
				s.freedom[v], s.asleep[v] = 0, true
				s.sleepers++
			}
		}
	}
	if s.sleepers == 0 && !vigil {
		s.alarm = math.MaxInt // every column is boxed or tied, so napping gains nothing
	}
	s.byRows.partition(s)
}

// wake ends a nap. The sleepers' reduced costs, and the row-wise matrix, are then out of date.
func (s *Solver) wake() {
	if s.sleepers == 0 {
		return
	}
	for v, asleep := range s.asleep {
		if asleep {
			s.place(int32(v), s.States[v])
		}
	}
	clear(s.asleep)
	s.sleepers = 0
}
