package existence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/solve/lists"
)

// dominators holds the search for Pareto improvements, and the last few that it found.
type dominators struct {
	search *search
	found  []improvement
	own    []int64 // scratch
}

// An improvement is an allocation with each agent's machine value for her bundle.
type improvement struct {
	owner []int
	own   []int64
}

// mostImprovements is how many are kept. Allocations that the search meets in a row are often dominated by the same one.
const mostImprovements = 16

// dominator returns an allocation that is as good for all and better for one, or nil.
func (t *table) dominator(owner []int) (better []int, sure bool) {
	floor := lists.Of(t.n, func(i int) *big.Int { return t.worth(owner, i, i) })
	if t.dominators == nil {
		t.dominators = &dominators{search: newSearch(t, filter{}), own: make([]int64, t.n)}
	}
	s := t.dominators.search
	s.floor, s.walker, s.mayWalk = floor, nil, true
	for i := range floor {
		s.least[i] = t.machine(i, floor[i])
	}
	if s.bound.tuned {
		s.bound = weightedBound{}
		s.bound.setEven(s)
	}
	finished := s.each(nil, nil, func(other []int) bool {
		for i := range floor {
			if t.worth(other, i, i).Cmp(floor[i]) > 0 {
				better = slices.Clone(other)
				break
			}
		}
		return better == nil
	})
	if better != nil && !t.rounded {
		kept := t.dominators.found[:min(len(t.dominators.found), mostImprovements-1)]
		t.dominators.found = slices.Insert(kept, 0, improvement{better, t.ownValues(better, make([]int64, t.n))})
	}
	return better, better != nil || finished
}

// knownDominator is [table.dominator] among the improvements that are kept.
func (t *table) knownDominator(owner []int) []int {
	if t.dominators == nil {
		return nil
	}
	own := t.ownValues(owner, t.dominators.own)
	t.meter.Spend(t.m + len(t.dominators.found))
	for _, known := range t.dominators.found {
		i := 0
		for i < t.n && known.own[i] >= own[i] {
			i++
		}
		if i == t.n && !slices.Equal(known.own, own) {
			return known.owner
		}
	}
	return nil
}

func (t *table) ownValues(owner []int, own []int64) []int64 {
	clear(own)
	for j, k := range owner {
		own[k] += t.value[j][k]
	}
	return own
}
