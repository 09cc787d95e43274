// Package proof checks proofs that a formula of linear real arithmetic has no
// solution. It reads a proof once, in whole numbers, and never searches.
//
// A proof is a tree. Each node derives clauses, by Farkas's lemma or by unit
// propagation, and then reaches the empty clause, splits on a literal, or is
// left open for another proof. docs/spec/proofs.md specifies the bytes.
package proof

// A Formula is a conjunction of clauses over Boolean variables, some of which
// stand for comparisons of real unknowns.
type Formula struct {
	// Unknowns is the number of real unknowns.
	Unknowns int
	// Variables has a form for each variable. An atom is true exactly when its
	// form is positive. A variable with an empty form is no atom, and is free.
	Variables []Form
	// Clauses are disjunctions. None holds a literal twice.
	Clauses [][]Lit
	// Generic says that in a solution no atom's form is 0, so that the form of a false atom is negative.
	Generic bool
}

// Strict reports whether a literal of an atom says that a form is positive or negative, and so not 0.
func (f *Formula) Strict(l Lit) bool { return l.Positive() || f.Generic }

// A Form is a sum of terms, in the order of their unknowns.
type Form []Term

// A Term is a multiple, other than 0, of an unknown.
type Term struct {
	Unknown     int
	Coefficient int64
}

// A Lit is a literal: 2v says that variable v is true, and 2v + 1 that it is false.
type Lit int32

// Var returns the literal's variable.
func (l Lit) Var() int { return int(l >> 1) }

// Not returns the opposite literal.
func (l Lit) Not() Lit { return l ^ 1 }

// Positive reports whether the literal says that its variable is true.
func (l Lit) Positive() bool { return l&1 == 0 }

// A Cube is a conjunction of literals: those assumed on the way to a node of a proof.
type Cube []Lit

// Cover reports whether the cubes are seen to leave out no assignment: one of
// them is empty, or those that begin with some literal, and those that begin
// with its opposite, each cover everything once that literal is taken off.
func Cover(cubes []Cube) bool {
	tails := map[Lit][]Cube{}
	for _, cube := range cubes {
		if len(cube) == 0 {
			return true
		}
		tails[cube[0]] = append(tails[cube[0]], cube[1:])
	}
	for l := range tails {
		if l.Positive() && Cover(tails[l]) && Cover(tails[l.Not()]) {
			return true
		}
	}
	return false
}
