package prover

import "slices"

// A step is a link, seen from one of its literals, by which a lemma's literal and a fact can be traded for another.
type step struct{ to, fact lit }

// addSteps notes a link if its multipliers are all equal, and the trade leaves a lemma as strict as it was.
func (s *solver) addSteps(l link) {
	f, m := s.formula, l.multipliers
	a, b, fact := l.clause[0], l.clause[1], l.clause[2]
	asStrict := f.Generic || f.Strict(a.Not()) == f.Strict(b) && !f.Strict(fact.Not())
	if m[0] == m[1] && m[1] == m[2] && asStrict {
		s.steps[a] = append(s.steps[a], step{b.Not(), fact})
		s.steps[b] = append(s.steps[b], step{a.Not(), fact})
	}
}

// generalise trades a lemma's facts for weaker atoms. Where it uses an atom
// together with a fact, and a link says that those two add up to another atom, it
// may as well use that one, which is true in more cases.
func (s *solver) generalise(m *lemma) {
	if m.large != nil {
		return
	}
	for k, l := range m.clause {
		for weaker := s.vars[l.Var()].level > 0 && m.small[k] > 0; weaker; {
			weaker = s.weaken(m, k)
		}
	}
	kept := 0
	for k, multiplier := range m.small {
		if multiplier > 0 {
			m.clause[kept], m.small[kept] = m.clause[k], multiplier
			kept++
		}
	}
	m.clause, m.small = m.clause[:kept], m.small[:kept]
}

// weaken replaces the k-th literal of a lemma by way of one link, if it can.
func (s *solver) weaken(m *lemma, k int) bool {
	old, multiplier := m.clause[k], m.small[k]
	best, bestFact := noLit, 0
	for _, step := range s.steps[old] {
		fact := slices.Index(m.clause, step.fact)
		if fact < 0 || m.small[fact] < multiplier || s.value[step.to] >= 0 || slices.Contains(m.clause, step.to) {
			continue
		}
		if best == noLit || s.vars[step.to.Var()].level < s.vars[best.Var()].level {
			best, bestFact = step.to, fact
		}
	}
	if best == noLit {
		return false
	}
	m.clause[k] = best
	m.small[bestFact] -= multiplier
	return true
}
