package simplex

import (
	"math"
	"slices"
)

const (
	// A problem is wide if it has this many columns for each row, and this many in all.
	wideRatio   = 30
	wideColumns = 20000

	// One column in pricedShare is priced, and the others are hidden for partialPivots pivots.
	pricedShare   = 16
	partialPivots = 100

	// fullPivots is how many pivots see every column, at first and whenever those priced did not suffice.
	fullPivots = 5
)

// partialPricing hides from the dual ratio test those columns of a wide problem whose reduced costs are far
// from zero. They seldom matter within a few pivots. If one turns out to have, its cost is
// shifted when it is shown again, and the primal method cleans up at the end.
type partialPricing struct {
	hidden      []bool // by variable
	hiddenCount int
	nextChoice  int // the iteration at which to choose again
}

// hideColumns starts a run of partial pricing or, if full is set, a short one of full pricing.
func (s *Solver) hideColumns(full bool) {
	columns := len(s.States) - len(s.basic)
	if s.nextChoice = math.MaxInt; columns < max(wideColumns, wideRatio*len(s.basic)) {
		return
	}
	if s.nextChoice = s.Iterations + fullPivots; !full {
		s.nextChoice = s.Iterations + partialPivots
		var sample []float64
		for v := 0; v < columns; v += 1 + int(s.random.Uint64()%uint64(columns/2000)) {
			sample = append(sample, math.Abs(s.reduced[v]))
		}
		slices.Sort(sample)
		for v := range int32(columns) {
			if math.Abs(s.reduced[v]) > sample[len(sample)/pricedShare] && s.freedom[v] != 0 && !s.flippable(v) {
				s.freedom[v], s.hidden[v] = 0, true
				s.hiddenCount++
			}
		}
	}
	if s.hiddenCount == 0 && !full {
		s.nextChoice = math.MaxInt // every column is boxed or tied, so hiding gains nothing
	}
	s.byRows.partition(s)
}

// showColumns ends partial pricing. The hidden columns' reduced costs, and the row-wise matrix, are then out of date.
func (s *Solver) showColumns() {
	if s.hiddenCount == 0 {
		return
	}
	for v, hidden := range s.hidden {
		if hidden {
			s.place(int32(v), s.States[v])
		}
	}
	clear(s.hidden)
	s.hiddenCount = 0
}
