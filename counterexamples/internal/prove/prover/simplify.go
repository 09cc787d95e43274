package prover

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/certify/evidence/proof"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/rational"
)

// maxSimplifications bounds the rounds of [Simplify], which seldom gains after a few.
const maxSimplifications = 12

// Simplify returns a solution of f near a given one, with numbers that are
// small beside the margins of its strict comparisons. A search settles every
// atom, but a clause needs only one literal. So Simplify keeps from each clause
// the literal with the most room, finds the least point at which those hold, and repeats.
//
// Each variable of f that is no atom must be a gate: it occurs as false only in
// clauses where it is the last variable. Otherwise, or if ctx ends, the solution may be returned as it is.
func Simplify(ctx context.Context, f *proof.Formula, solution []*big.Rat) []*big.Rat {
	var least *big.Rat
	for range maxSimplifications {
		point := leastAround(ctx, f, solution)
		if point == nil {
			break
		}
		size := arith.Size(point)
		if least != nil && size.Cmp(least) >= 0 {
			break
		}
		solution, least = point, size
	}
	return solution
}

// A support chooses literals that make every clause true.
type support struct {
	theory  theory
	margin  []float64 // by literal: how well it holds at the point; negative if it does not
	defines [][][]lit // by gate: the clauses that must hold if it is true
	opened  []bool    // by gate
}

// leastAround returns the least point at which the literals with the most room at a solution hold, or nil.
func leastAround(ctx context.Context, f *proof.Formula, solution []*big.Rat) []*big.Rat {
	s := support{margin: make([]float64, 2*len(f.Variables)), defines: make([][][]lit, len(f.Variables)), opened: make([]bool, len(f.Variables))}
	if s.theory.load(f, func(int) bool { return ctx.Err() != nil }); ctx.Err() != nil {
		return nil
	}
	var required [][]lit
	for _, clause := range f.Clauses {
		last := len(clause) - 1
		if l := clause[last]; !l.Positive() && len(f.Variables[l.Var()]) == 0 {
			s.defines[l.Var()] = append(s.defines[l.Var()], clause[:last])
		} else {
			required = append(required, clause)
		}
	}
	s.measure(f, solution)
	for _, clause := range required {
		if !s.satisfy(clause) {
			return nil
		}
	}
	if lemma, err := s.theory.solveExactly(ctx); lemma != nil || err != nil {
		return nil
	}
	return s.theory.solution
}

// measure sets the margins. A gate has the least of those of its clauses.
func (s *support) measure(f *proof.Formula, solution []*big.Rat) {
	whole, _ := rational.Integers(solution)
	for v, form := range f.Variables {
		atom := lit(2 * v)
		if len(form) == 0 {
			s.margin[atom], s.margin[atom.Not()] = math.Inf(1), -1
			for _, clause := range s.defines[v] {
				s.margin[atom] = min(s.margin[atom], s.margin[s.best(clause)])
			}
			continue
		}
		value := valueOf(form, whole)
		near, _ := value.Float64()
		near /= float64(s.theory.scale[v])
		s.margin[atom], s.margin[atom.Not()] = near, -near
		if value.Sign() == 0 {
			s.margin[atom] = -1
		}
	}
}

// best returns the literal of a clause that has the most room.
func (s *support) best(clause []lit) lit {
	return slices.MaxFunc(clause, func(a, b lit) int { return cmp.Compare(s.margin[a], s.margin[b]) })
}

func (s *support) satisfy(clause []lit) bool {
	l := s.best(clause)
	switch {
	case s.margin[l] < 0:
		return false
	case s.opened[l.Var()]:
		return true
	}
	s.opened[l.Var()] = true
	if s.theory.isAtom(int32(l.Var())) {
		s.theory.assert(l, 0)
	}
	for _, clause := range s.defines[l.Var()] {
		if !s.satisfy(clause) {
			return false
		}
	}
	return true
}
