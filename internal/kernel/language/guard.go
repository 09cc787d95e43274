package language

import "slices"

// In "min(… for g in S) if S else 0" the least always has a value. A proof need not then show that in each allocation.
//
// Lemma. Let a condition not depend on the values, and imply that a set has a member. Then
// an expression of the same form, in the same variables, has one wherever that condition guards it.
//
// Proof. No variable is bound twice, so the two are equal. The unfolding decides the condition, and goes no further if it fails. ∎

// assume notes the sets that have a member where a condition holds or, if holds is false, where it fails.
func (r *resolver) assume(condition *node, holds bool) {
	if condition.dependent || condition.clauses != nil {
		return
	}
	switch x := condition.operands; {
	case condition.op == opNot:
		r.assume(x[0], !holds)
	case condition.op == opAll && holds, condition.op == opAny && !holds:
		for _, part := range x {
			r.assume(part, holds)
		}
	case condition.op == opAll:
		// Of the two halves of S == T or len(S) == 0, one may be unable to fail.
		if doubtful := slices.DeleteFunc(slices.Clone(x), isTrivial); len(doubtful) == 1 {
			r.assume(doubtful[0], false)
		}
	case condition.op != opAtLeast:
	case holds && x[0].op == opLength && x[1].op == opNumber && x[1].number.Sign() > 0: // len(S) ≥ c > 0
		r.nonempty = append(r.nonempty, x[0].operands[0])
	case !holds && x[1].op == opLength && x[0].op == opNumber && x[0].number.Sign() >= 0: // len(S) > c ≥ 0
		r.nonempty = append(r.nonempty, x[1].operands[0])
	}
}

// isTrivial recognizes len(S) ≥ 0.
func isTrivial(n *node) bool {
	return n.op == opAtLeast && n.operands[0].op == opLength && n.operands[1].op == opNumber && n.operands[1].number.Sign() == 0
}

// guarded resolves an expression that is only reached where a condition holds or, if holds is false, where it fails.
func (r *resolver) guarded(condition *node, holds bool, e *expression, s scope, resolve func(*expression, scope) *node) *node {
	defer r.forget(len(r.nonempty))
	r.assume(condition, holds)
	return resolve(e, s)
}

// forget ends the reach of all guards but the first so many.
func (r *resolver) forget(kept int) { r.nonempty = r.nonempty[:kept] }

// isGuarded reports whether some guard shows a collection to have a member.
func (r *resolver) isGuarded(collection *node) bool {
	return slices.ContainsFunc(r.nonempty, func(known *node) bool { return sameForm(known, collection, maxForm) })
}

// maxForm is the greatest depth of the expressions that are compared.
const maxForm = 4

// sameForm reports whether two trees of at most some depth are the same, and bind no variable.
func sameForm(a, b *node, depth int) bool {
	switch {
	case depth == 0 || a.op != b.op || a.slot != b.slot || a.clauses != nil || b.clauses != nil:
		return false
	case a.number != nil && a.number.Cmp(b.number) != 0:
		return false
	}
	return slices.EqualFunc(a.operands, b.operands, func(x, y *node) bool { return sameForm(x, y, depth-1) })
}
