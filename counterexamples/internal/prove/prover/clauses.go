package prover

import (
	"slices"

	"github.com/certify-fair/certify/internal/solve/lists"
)

// A ref is the place of a clause in the arena.
type ref int32

const noRef ref = 0

// A clause is a header followed by its literals, of which the first two are watched.
const (
	sizeField  = iota
	slotField  // its slot in the proof or, for a link that is not logged yet, ^(its index in the links)
	flagsField // the flags below
	glueField  // the least number of decision levels that it was seen to span
	headerSize
)

const (
	isLearnt = 1 << iota
	isLink
	isLoose // not watched
	isGarbage
	usedLately // in a conflict, since the last reduction
	usedBefore // in the period before that
)

// A watch names a clause to visit when a literal becomes false. There is no need to while the blocker is true.
type watch struct {
	blocker lit
	clause  ref // negated for a link
}

// A store holds the clauses.
type store struct {
	arena       []lit
	short, long [][]watch // by literal: the clauses of two literals, and the longer ones, that watch it
}

func (s *store) literals(c ref) []lit {
	return s.arena[c+headerSize : c+headerSize+ref(s.arena[c+sizeField])]
}

func (s *store) next(c ref) ref { return c + headerSize + ref(s.arena[c+sizeField]) }

func (s *store) has(c ref, flags lit) bool { return s.arena[c+flagsField]&flags != 0 }

func (s *store) allocate(lits []lit, slot int32, flags lit) ref {
	c := ref(len(s.arena))
	s.arena = append(s.arena, lit(len(lits)), lit(slot), flags, lit(len(lits)))
	s.arena = append(s.arena, lits...)
	return c
}

func (s *store) watch(c ref) {
	lits, watches := s.literals(c), s.long
	if len(lits) == 2 {
		watches = s.short
	}
	s.arena[c+flagsField] &^= isLoose
	if s.has(c, isLink) {
		c = -c
	}
	watches[lits[0]] = append(watches[lits[0]], watch{lits[1], c})
	watches[lits[1]] = append(watches[lits[1]], watch{lits[0], c})
}

func (s *store) cloneClauses() store {
	return store{slices.Clone(s.arena), cloneLists(s.short), cloneLists(s.long)}
}

// cloneLists copies lists into one allocation, with some room for each to grow.
func cloneLists(watches [][]watch) [][]watch {
	clones := lists.WithRoom[watch](lists.Map(watches, func(list []watch) int { return len(list) + len(list)/4 }))
	for k, list := range watches {
		clones[k] = append(clones[k], list...)
	}
	return clones
}

// discard marks a clause for the next collection, and frees its slot in the proof.
func (s *solver) discard(c ref) {
	s.arena[c+flagsField] |= isGarbage
	if slot := int32(s.arena[c+slotField]); slot >= 0 {
		s.log.deletion(slot)
	}
}

// collect drops the garbage and the clauses that the facts satisfy, takes false
// literals out of the rest, and watches them afresh. The solver must have
// propagated its facts, and made no decision.
func (s *solver) collect() {
	for l := range s.long {
		s.short[l], s.long[l] = s.short[l][:0], s.long[l][:0]
	}
	for _, l := range s.trail {
		s.vars[l.Var()].reason = noRef
	}
	to := ref(headerSize)
	for c := to; int(c) < len(s.arena); {
		from, lits := c, s.literals(c)
		c = s.next(c)
		if s.has(from, isGarbage) {
			continue
		}
		if slices.ContainsFunc(lits, func(l lit) bool { return s.value[l] > 0 }) {
			s.discard(from)
			continue
		}
		lits = slices.DeleteFunc(lits, func(l lit) bool { return s.value[l] < 0 })
		s.arena[from+sizeField] = lit(len(lits))
		copy(s.arena[to:], s.arena[from:s.next(from)])
		s.watch(to)
		to = s.next(to)
	}
	s.work += len(s.arena) / 4
	s.arena = s.arena[:to]
}

// propagate assigns the literals that the clauses force, and returns a clause
// that is false, if it meets one. Clauses of two literals go first, since they make the shortest reasons.
func (s *solver) propagate() ref {
	value := s.value
	for s.longHead < len(s.trail) {
		for ; s.shortHead < len(s.trail); s.shortHead++ {
			watches := s.short[s.trail[s.shortHead].Not()]
			s.work += 1 + len(watches)/4
			for _, w := range watches {
				switch {
				case value[w.blocker] > 0:
				case value[w.blocker] < 0:
					return max(w.clause, -w.clause)
				case w.clause < 0:
					s.assignQuietly(w.blocker, -w.clause)
				default:
					s.assign(w.blocker, w.clause)
				}
			}
		}
		falsified := s.trail[s.longHead].Not()
		s.longHead++
		if len(s.long[falsified]) == 0 {
			continue
		}
		if conflict := s.visit(falsified); conflict != noRef {
			return conflict
		}
	}
	return noRef
}

// visit finds a new watch for each long clause that watched a literal which is now false.
func (s *solver) visit(falsified lit) ref {
	value, arena, watches := s.value, s.arena, s.long[falsified]
	s.work += len(watches)
	kept := 0
clauses:
	for k, w := range watches {
		if value[w.blocker] > 0 {
			watches[kept] = w
			kept++
			continue
		}
		lits := arena[w.clause+headerSize : w.clause+headerSize+ref(arena[w.clause+sizeField])]
		other := lits[0] ^ lits[1] ^ falsified
		if value[other] > 0 {
			watches[kept] = watch{other, w.clause}
			kept++
			continue
		}
		for j := 2; j < len(lits); j++ {
			l := lits[j]
			if value[l] > 0 {
				watches[kept] = watch{l, w.clause}
				kept++
				continue clauses
			}
			if value[l] == 0 {
				lits[0], lits[1], lits[j] = other, l, falsified
				s.long[l] = append(s.long[l], watch{other, w.clause})
				continue clauses
			}
		}
		if value[other] < 0 {
			s.long[falsified] = watches[:kept+copy(watches[kept:], watches[k:])]
			return w.clause
		}
		watches[kept] = watch{other, w.clause}
		kept++
		s.assign(other, w.clause)
	}
	s.long[falsified] = watches[:kept]
	return noRef
}
