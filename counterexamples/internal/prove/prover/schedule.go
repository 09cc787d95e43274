package prover

import (
	"cmp"
	"slices"
)

// schedule decides when to restart, and when to forget clauses.
type schedule struct {
	conflicts            int64
	lastRestart          int64
	nextReduction        int64
	reductions           int64
	recentGlue, meanGlue float64 // moving averages
}

func (s *schedule) observe(glue int) {
	s.recentGlue += (float64(glue) - s.recentGlue) / float64(min(s.conflicts, 32))
	s.meanGlue += (float64(glue) - s.meanGlue) / float64(min(s.conflicts, 8192))
}

// maintain restarts and forgets clauses when it is time to, and reports whether it did anything.
func (s *solver) maintain() bool {
	due := s.conflicts >= s.nextReduction
	// A proof comes sooner with no restarts but those before a reduction.
	worse := !s.log.on && s.conflicts >= s.lastRestart+minRestart && s.recentGlue > float64(restartMargin*s.meanGlue)
	if len(s.levels) > 0 && (due || worse) {
		s.lastRestart = s.conflicts
		s.backtrack(0)
		return true
	}
	if !due {
		return false
	}
	s.reductions++
	s.nextReduction = s.conflicts + firstReduction + reductionGrowth*s.reductions
	s.reduce()
	s.collect()
	return true
}

// reduce discards the worse part of the learnt clauses that have not been used of late.
func (s *solver) reduce() {
	var idle []ref
	for c := ref(headerSize); int(c) < len(s.arena); c = s.next(c) {
		if !s.has(c, isLearnt) || s.has(c, isGarbage) {
			continue
		}
		glue, used := s.arena[c+glueField], s.has(c, usedLately)
		if s.arena[c+sizeField] > 2 && glue > coreGlue && (glue > goodGlue || !s.has(c, usedLately|usedBefore)) {
			idle = append(idle, c)
		}
		s.arena[c+flagsField] &^= usedLately | usedBefore
		if used {
			s.arena[c+flagsField] |= usedBefore
		}
	}
	slices.SortFunc(idle, func(a, b ref) int {
		return cmp.Or(cmp.Compare(s.arena[b+glueField], s.arena[a+glueField]), cmp.Compare(s.arena[b+sizeField], s.arena[a+sizeField]), cmp.Compare(a, b))
	})
	for _, c := range idle[:len(idle)*reducePercent/100] {
		s.discard(c)
	}
}
