package prover

import "slices"

// The marks that the analysis of a conflict puts on variables.
const (
	inClause  = 1 << iota // its literal is in the clause being learnt, or was resolved away
	removable             // its literal follows from those
	essential             // it does not
	justified             // the hints so far, or the clause's opposite, give its literal
)

// maxMinimizeDepth bounds the recursion that shortens a learnt clause.
const maxMinimizeDepth = 200

// longClause is a length that only the clause of a share's partitions is likely to pass.
const longClause = 50

// analysis is room for the work on one conflict.
type analysis struct {
	learnt  []lit
	marked  []int32
	hints   []int32
	levelAt []int64 // by decision level: the stamp at which it was last met
	stamp   int64
}

func (s *solver) mark(v int, mark uint8) {
	if s.seen[v] == 0 {
		s.marked = append(s.marked, int32(v))
	}
	s.seen[v] |= mark
}

func (s *solver) clearMarks() {
	for _, v := range s.marked {
		s.seen[v] = 0
	}
	s.work += 4 * len(s.marked)
	s.marked = s.marked[:0]
}

// learn derives the clause of the first unique implication point from a
// conflict, and jumps back to where that clause forces a literal.
func (s *solver) learn(conflict ref) {
	s.conflicts++
	top := int32(0)
	for _, l := range s.literals(conflict) {
		top = max(top, s.vars[l.Var()].level)
	}
	if top == 0 {
		s.refute(conflict)
		return
	}
	s.backtrack(int(top))
	resolved := s.resolve(conflict)
	glue, size := s.glue(s.learnt), len(s.learnt)
	s.learnt = append(s.learnt[:1], slices.DeleteFunc(s.learnt[1:], func(l lit) bool { return s.follows(l.Var(), 0) })...)
	s.bumpReasons()
	slot := s.logDerivation(s.learnt, conflict)
	s.clearMarks()
	s.order.decay()
	for _, l := range s.learnt {
		s.met[l] += 1 / float32(len(s.learnt)*len(s.learnt))
	}
	s.observe(glue)

	if s.has(conflict, isLoose) {
		s.keepLemma(conflict, resolved || size > len(s.learnt))
	}
	c := s.allocate(s.learnt, slot, isLearnt|usedLately)
	s.arena[c+glueField] = lit(glue)
	lits, level := s.literals(c), 0
	if len(lits) > 1 {
		s.raise(lits[1:])
		level = int(s.vars[lits[1].Var()].level)
		s.watch(c)
	}
	s.backtrack(level)
	s.assign(lits[0], c)
}

// bumpReasons gives some activity to the atoms that forced the learnt clause's literals.
// It was tuned on formulas whose orders are linked, and is used only there.
func (s *solver) bumpReasons() {
	if !s.hasOrderLinks {
		return
	}
	for _, l := range s.learnt {
		reason := s.vars[l.Var()].reason
		if reason == noRef || s.arena[reason+sizeField] > longReason {
			continue
		}
		for _, cause := range s.literals(reason) {
			if v := cause.Var(); s.seen[v]&inClause == 0 && s.vars[v].level > 0 && s.shared[v] {
				s.order.bump(int32(v), reasonActivity)
			}
		}
	}
}

// keepLemma watches a lemma of the theory if it is short, and is not the very clause that was learnt from it.
func (s *solver) keepLemma(c ref, differs bool) {
	lits := s.literals(c)
	if !differs || len(lits) > maxKeptLemma {
		s.discard(c)
		return
	}
	s.raise(lits)
	s.raise(lits[1:])
	s.arena[c+glueField] = lit(s.glue(lits))
	s.arena[c+flagsField] |= usedLately
	s.watch(c)
}

// raise moves a literal of the highest level to the front.
func (s *solver) raise(lits []lit) {
	for k, l := range lits {
		if s.vars[l.Var()].level > s.vars[lits[0].Var()].level {
			lits[0], lits[k] = l, lits[0]
		}
	}
}

// resolve sets learnt to a false clause with one literal of the current level,
// which comes first. It reports whether that took any resolution.
func (s *solver) resolve(conflict ref) bool {
	level := int32(len(s.levels))
	s.learnt = append(s.learnt[:0], noLit)
	open, at := 0, len(s.trail)
	for c := conflict; ; {
		s.touch(c)
		for _, l := range s.literals(c) {
			v := &s.vars[l.Var()]
			if s.seen[l.Var()] != 0 || v.level == 0 {
				continue
			}
			if v.level == level {
				s.involve(l)
				open++
			} else if cause := s.causeOf(l); s.seen[cause.Var()] == 0 {
				s.involve(cause)
				s.learnt = append(s.learnt, cause)
			}
		}
		at--
		for s.seen[s.trail[at].Var()] == 0 {
			at--
		}
		if open--; open == 0 {
			s.learnt[0] = s.trail[at].Not()
			return c != conflict
		}
		c = s.vars[s.trail[at].Var()].reason
	}
}

// involve marks a literal of a conflict. Only shared atoms gain activity.
func (s *solver) involve(l lit) {
	s.mark(l.Var(), inClause)
	if s.shared[l.Var()] {
		s.order.bump(int32(l.Var()), 1)
	}
}

// causeOf returns a false literal itself or, for a gate that one literal has set,
// that literal. Many gates share one cause, so this can shorten a clause a hundredfold.
func (s *solver) causeOf(l lit) lit {
	reason := s.vars[l.Var()].reason
	if s.theory.isAtom(int32(l.Var())) || reason == noRef || s.arena[reason+sizeField] != 2 {
		return l
	}
	return s.arena[reason+headerSize] ^ s.arena[reason+headerSize+1] ^ l.Not()
}

// touch notes that a clause took part in a conflict.
func (s *solver) touch(c ref) {
	if !s.has(c, isLearnt) {
		return
	}
	s.arena[c+flagsField] |= usedLately
	if s.arena[c+glueField] > coreGlue {
		s.arena[c+glueField] = min(s.arena[c+glueField], lit(s.glue(s.literals(c))))
	}
}

// glue counts the decision levels of the literals, and stamps those levels.
func (s *solver) glue(lits []lit) int {
	for len(s.levelAt) <= len(s.levels) {
		s.levelAt = append(s.levelAt, 0)
	}
	s.stamp++
	count := 0
	for _, l := range lits {
		if level := s.vars[l.Var()].level; s.levelAt[level] != s.stamp {
			s.levelAt[level] = s.stamp
			count++
		}
	}
	return count
}

// follows reports whether the reasons derive v's literal from the others of
// the learnt clause, whose levels must be the ones stamped last.
func (s *solver) follows(v, depth int) bool {
	x := &s.vars[v]
	if x.level == 0 || s.seen[v]&removable != 0 || depth > 0 && s.seen[v]&inClause != 0 {
		return true
	}
	if x.reason == noRef || s.seen[v]&essential != 0 || s.levelAt[x.level] != s.stamp || depth > maxMinimizeDepth {
		return false
	}
	for _, l := range s.literals(x.reason) {
		if l.Var() != v && !s.follows(l.Var(), depth+1) {
			s.mark(v, essential)
			return false
		}
	}
	s.mark(v, removable)
	return true
}

// logDerivation logs a clause whose opposite makes the conflict false by way of the reasons, and returns its slot.
func (s *solver) logDerivation(clause []lit, conflict ref) int32 {
	if !s.log.on {
		return 0
	}
	for _, l := range clause {
		s.mark(l.Var(), justified)
	}
	s.hints = s.hints[:0]
	s.justify(conflict)
	return s.log.propagation(clause, s.hints)
}

// justify adds c to the hints, after the reasons that make its literals false.
func (s *solver) justify(c ref) {
	lits := s.literals(c)
	if len(lits) > longClause && !s.has(c, isLearnt) {
		// In the formula's own order, the reasons of a share's gates are in rising slots, which compress well.
		lits = s.formula.Clauses[s.arena[c+slotField]]
	}
	for _, l := range lits {
		if v := &s.vars[l.Var()]; s.seen[l.Var()]&justified == 0 && v.level > 0 {
			s.mark(l.Var(), justified)
			s.justify(v.reason)
		}
	}
	s.hints = append(s.hints, s.slot(c))
}
