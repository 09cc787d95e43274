package prover

import (
	"slices"

	"github.com/certify-fair/certify/certify/evidence/proof"
	"github.com/certify-fair/certify/internal/effort"
)

type lit = proof.Lit

const noLit lit = -1

// A Status is what a search has found.
type Status int

// The statuses.
const (
	OutOfEffort Status = iota // nothing is known
	Found                     // the formula has a solution
	None                      // it has none
)

// A solver decides a formula by conflict-driven clause learning, and asks its
// theory whether the atoms that it has made true can hold together.
type solver struct {
	formula *proof.Formula
	loaded  int // how many of the formula's clauses are in the store
	store
	theory theory
	order  order
	log    log
	links  []link // shared with forks, and never changed once there is one
	linked int    // how many variables there were when links were last sought

	value   []int8 // by literal: 1 true, −1 false, 0 neither
	vars    []variable
	trail   []lit
	levels  []int // where each decision stands in the trail
	refuted bool

	// How much of the trail the clauses of two literals, the longer ones and the theory have seen.
	shortHead, longHead, theoryHead int

	analysis
	schedule
	work int // steps not yet told to a meter
	err  error
}

type variable struct {
	level   int32
	reason  ref
	phase   bool // its last value
	seen    uint8
	covered bool // the theory's rows imply its literal
}

func newSolver(f *proof.Formula, logging bool) *solver {
	s := &solver{formula: f, log: log{on: logging, slots: int32(len(f.Clauses))}}
	s.arena = make([]lit, headerSize) // so that no clause has the reference 0
	s.order.step = 1
	s.nextReduction = firstReduction
	return s
}

// load takes in the variables and clauses that the formula has gained.
func (s *solver) load() {
	f := s.formula
	if len(s.vars) == len(f.Variables) && s.loaded == len(f.Clauses) {
		return
	}
	s.backtrack(0)
	added := len(f.Variables) - len(s.vars)
	s.vars = append(s.vars, make([]variable, added)...)
	s.value = append(s.value, make([]int8, 2*added)...)
	s.short = append(s.short, make([][]watch, 2*added)...)
	s.long = append(s.long, make([][]watch, 2*added)...)
	s.order.grow(len(f.Variables))
	s.order.favour(f, f.Clauses[s.loaded:])
	if s.theory.load(f) {
		s.theoryHead = 0
	}
	for ; s.loaded < len(f.Clauses) && !s.refuted; s.loaded++ {
		s.addAtRoot(s.allocate(f.Clauses[s.loaded], int32(s.loaded), 0))
	}
	if len(f.Variables) > s.linked+s.linked/4 {
		s.link()
	}
}

// addAtRoot watches a clause, or draws the conclusion if the facts leave it fewer than two literals.
func (s *solver) addAtRoot(c ref) {
	lits, open := s.literals(c), 0
	for k, l := range lits {
		if s.value[l] > 0 {
			s.discard(c)
			return
		}
		if s.value[l] == 0 {
			lits[open], lits[k] = l, lits[open]
			open++
		}
	}
	switch open {
	case 0:
		s.refute(c)
	case 1:
		s.assign(lits[0], c)
	default:
		s.watch(c)
	}
}

// refute ends the search with a clause that the facts make false.
func (s *solver) refute(c ref) {
	if !s.refuted && s.log.on {
		s.log.propagation(nil, []int32{s.slot(c)})
	}
	s.refuted = true
}

func (s *solver) assign(l lit, reason ref) {
	s.value[l], s.value[l.Not()] = 1, -1
	v := &s.vars[l.Var()]
	v.level, v.reason = int32(len(s.levels)), reason
	s.trail = append(s.trail, l)
	if len(s.levels) == 0 && reason != noRef {
		s.logFact(l, reason)
	}
}

// logFact makes the checker remember a literal, so that no later step need derive it.
func (s *solver) logFact(l lit, reason ref) {
	if s.log.on && s.arena[reason+sizeField] > 1 {
		s.log.propagation([]lit{l}, []int32{s.slot(reason)})
	}
}

func (s *solver) decide(l lit) {
	s.levels = append(s.levels, len(s.trail))
	s.assign(l, noRef)
}

func (s *solver) backtrack(level int) {
	if len(s.levels) <= level {
		return
	}
	keep := s.levels[level]
	for k := len(s.trail) - 1; k >= keep; k-- {
		l := s.trail[k]
		s.value[l], s.value[l.Not()] = 0, 0
		s.vars[l.Var()].phase = l.Positive()
		s.order.insert(int32(l.Var()))
		if s.theory.asserted[l] > 0 {
			s.theory.retract(l)
		}
	}
	s.trail, s.levels = s.trail[:keep], s.levels[:level]
	s.shortHead, s.longHead, s.theoryHead = min(s.shortHead, keep), min(s.longHead, keep), min(s.theoryHead, keep)
}

// search goes on until the formula is decided, the meter runs out, or so many
// conflicts have been met in all. After Found, the theory holds an exact solution.
func (s *solver) search(meter *effort.Meter, conflicts int64) (Status, error) {
	s.load()
	for !s.refuted {
		if s.err != nil {
			return OutOfEffort, s.err
		}
		if !meter.Spend(s.takeWork()) {
			return OutOfEffort, nil
		}
		if conflict := s.deduce(meter); conflict != noRef {
			s.learn(conflict)
			continue
		}
		if s.conflicts >= conflicts {
			return OutOfEffort, nil
		}
		if s.maintain() {
			continue
		}
		if next := s.choose(); next != noLit {
			s.decide(next)
			continue
		}
		lemma, err := s.theory.solveExactly(meter.Context())
		if err != nil {
			return OutOfEffort, unlessStopped(meter, err)
		}
		if lemma == nil {
			return Found, nil
		}
		s.learn(s.addLemma(lemma))
	}
	return None, nil
}

// unlessStopped returns err, unless the end of the meter's context caused it.
func unlessStopped(meter *effort.Meter, err error) error {
	if meter.Poll(); meter.Context().Err() != nil {
		return nil
	}
	return err
}

func (s *solver) takeWork() int {
	work := s.work + s.theory.work
	s.work, s.theory.work = 0, 0
	return work
}

// deduce propagates, and then asks the theory. It returns a clause that is false, if it meets one.
func (s *solver) deduce(meter *effort.Meter) ref {
	if conflict := s.propagate(); conflict != noRef {
		return conflict
	}
	for _, l := range s.trail[s.theoryHead:] {
		v := &s.vars[l.Var()]
		v.covered = s.followsFromRows(l, v.reason)
		if !v.covered && s.theory.isAtom(int32(l.Var())) {
			s.theory.assert(l, v.level)
			v.covered = true
		}
	}
	s.theoryHead = len(s.trail)
	lemma, err := s.theory.check(meter.Context())
	if err != nil {
		s.err = unlessStopped(meter, err)
	}
	if lemma == nil {
		return noRef
	}
	return s.addLemma(lemma)
}

// followsFromRows reports whether a link derived l from a literal that the theory's rows imply.
func (s *solver) followsFromRows(l lit, reason ref) bool {
	if reason == noRef || s.arena[reason+flagsField]&isLink == 0 {
		return false
	}
	other := s.arena[reason+headerSize] ^ s.arena[reason+headerSize+1] ^ l
	return s.vars[other.Var()].covered
}

// addLemma logs a lemma of the theory, and stores it without its literals that are false for good. It is not yet watched.
func (s *solver) addLemma(lemma *lemma) ref {
	slot := s.log.farkas(lemma)
	lits := slices.DeleteFunc(lemma.clause, func(l lit) bool { return s.vars[l.Var()].level == 0 })
	return s.allocate(lits, slot, isLearnt|isLoose)
}

// choose returns the next decision, or noLit if every variable has a value.
// An atom is decided as the theory's point has it, which costs no pivot.
func (s *solver) choose() lit {
	for len(s.order.heap) > 0 {
		v := s.order.pop()
		l := lit(2 * v)
		if s.value[l] != 0 {
			continue
		}
		holds := s.vars[v].phase
		if s.theory.isAtom(v) {
			holds = s.theory.holdsAtPoint(l)
		}
		if holds {
			return l
		}
		return l.Not()
	}
	return noLit
}

// fork returns an independent copy of a solver that has made no decision.
func (s *solver) fork() *solver {
	c := *s
	c.store = s.store.clone()
	c.theory, c.order, c.log = s.theory.clone(), s.order.clone(), s.log.fork()
	c.value, c.vars, c.trail = slices.Clone(s.value), slices.Clone(s.vars), slices.Clone(s.trail)
	c.levels, c.analysis = nil, analysis{}
	return &c
}
