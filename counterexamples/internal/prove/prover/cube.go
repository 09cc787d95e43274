package prover

import (
	"context"
	"slices"
)

// A cube is a node of the proof.
type cube struct {
	path     []byte // the side taken at each split
	solver   *solver
	held     int64 // the bytes that the solver was last seen to hold
	stop     context.CancelFunc
	segments []segment
	children []*cube
}

func (c *cube) before(other *cube) bool { return slices.Compare(c.path, other.path) < 0 }

// split gives c two children, if any variable is left open by its facts.
func (c *cube) split() {
	s := c.solver
	s.backtrack(0)
	l := s.splitter()
	if l == noLit {
		return
	}
	s.log.split(l)
	for side, l := range []lit{l, l.Not()} {
		child := &cube{path: append(slices.Clone(c.path), byte(side)), solver: s.fork()}
		child.solver.assign(l, noRef)
		c.children = append(c.children, child)
	}
}

// splitter returns the atom that has stood most in learnt clauses on both of its
// sides, as the theory's point has it, or noLit if the facts settle them all.
func (s *solver) splitter() lit {
	best, most := noLit, float32(-1)
	for l := lit(0); int(l) < len(s.met); l += 2 {
		score := float32(s.met[l]*s.met[l.Not()]) + (s.met[l]+s.met[l.Not()])/100
		if score > most && s.value[l] == 0 && s.shared[l.Var()] {
			best, most = l, score
		}
	}
	if best != noLit && !s.theory.holdsAtPoint(best) {
		return best.Not()
	}
	return best
}

// size is about the bytes that a solver holds and does not share.
func (s *solver) size() int64 {
	const perVariable, perWord = 150, 8 // a word of the arena, with its part of the watches
	return perVariable*int64(len(s.vars)) + perWord*int64(cap(s.arena))
}
