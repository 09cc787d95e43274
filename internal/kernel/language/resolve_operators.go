package language

import (
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/rational"
)

var aCondition = typing{sort: truth}

// unscaled notes that a value is used where the ratio may not be left for a comparison to apply.
func (r *resolver) unscaled(nodes ...*node) {
	for _, n := range nodes {
		r.freeRatio = r.freeRatio || n.scaled
	}
}

// condition resolves an expression for whether it is true. As in Python, that is whether a number is not 0, or a set not empty.
func (r *resolver) condition(e *expression, s scope) *node {
	if e.form == formBinary && (e.text == "and" || e.text == "or") && r.nesting < maxDepth {
		r.nesting++
		defer func() { r.nesting-- }()
		return r.connect(e, s, r.condition)
	}
	return r.asTruth(r.expression(e, s))
}

// connect resolves "and" or "or", whose first operand guards the second.
func (r *resolver) connect(e *expression, s scope, resolve func(*expression, scope) *node) *node {
	first := resolve(e.operands[0], s)
	return r.junction(e.text, e.at, first, r.guarded(first, e.text == "and", e.operands[1], s, resolve))
}

func (r *resolver) asTruth(n *node) *node {
	switch n.sort {
	case truth:
		return n
	case number:
		r.recast(n.role, plain)
		return r.not(r.equal(n.at, r.asNumber(n), r.integer(n.at, 0)))
	}
	return r.atLeast(n.at, r.length(n.at, n), r.integer(n.at, 1))
}

// asNumber takes a node for a plain number. As in Python, a condition is 1 or 0.
func (r *resolver) asNumber(n *node) *node {
	switch n.sort {
	case truth:
		return r.choice(n.at, n, r.integer(n.at, 1), r.integer(n.at, 0))
	case number:
		r.recast(n.role, plain)
		cast := *n
		cast.role = plain
		return &cast
	}
	r.refuse(n.at, "this is %s, where a number is needed; write v(i, S) for what a set is worth, or len(S) for its size", n.typing)
	return nil
}

// whole makes sure of a whole number that does not depend on the values.
func (r *resolver) whole(n *node, use string) *node {
	if n.sort != number || !n.whole {
		r.refuse(n.at, "%s must be a whole number, and this is %s; floor and ceil round a fraction", use, n.typing)
	}
	r.independent(n, use)
	return n
}

func (r *resolver) independent(n *node, use string) {
	if n.dependent {
		r.refuse(n.at, "%s may not depend on the values; run through all the candidates, and test the values in the if of all, any, sum, min or max", use)
	}
}

func (r *resolver) asSet(n *node) *node {
	if n.sort != set {
		r.refuse(n.at, "this is %s, where a set is needed; write {g} for the set of one item", n.typing)
	}
	return n
}

func (r *resolver) not(n *node) *node {
	r.unscaled(n)
	return r.make(opNot, n.at, aCondition, n)
}

func (r *resolver) junction(word string, at position, parts ...*node) *node {
	t := aCondition
	for _, part := range parts {
		if t.scaled = t.scaled || part.scaled; part.sort != truth {
			r.refuse(part.at, "%q joins conditions, and this is %s; compare it with something", word, part.typing)
		}
	}
	if word == "and" {
		return r.make(opAll, at, t, parts...)
	}
	return r.make(opAny, at, t, parts...)
}

func (r *resolver) choice(at position, condition, then, otherwise *node) *node {
	t, alike := r.join(then.typing, otherwise.typing)
	if !alike {
		r.refuse(at, "one branch is %s and the other %s; make them alike", then.typing, otherwise.typing)
	}
	if r.unscaled(condition); t.sort == number && then.scaled != otherwise.scaled {
		r.freeRatio = true
	}
	if t.sort != number && t.sort != truth {
		r.independent(condition, "the choice of "+t.String())
	}
	return r.make(opChoice, at, t, condition, then, otherwise)
}

func (r *resolver) unary(e *expression, s scope) *node {
	if e.text == "not" {
		return r.not(r.condition(e.operands[0], s))
	}
	x := r.asNumber(r.expression(e.operands[0], s))
	if e.text == "-" {
		return r.negative(x)
	}
	return x
}

func (r *resolver) negative(x *node) *node {
	if x.op == opNumber {
		return r.literal(x.at, rational.Neg(x.number), x.whole)
	}
	return r.multiply(x.at, r.integer(x.at, -1), x)
}

func (r *resolver) binary(e *expression, s scope) *node {
	if e.text == "and" || e.text == "or" {
		return r.connect(e, s, r.expression)
	}
	a, b := r.expression(e.operands[0], s), r.expression(e.operands[1], s)
	if e.text == "|" || e.text == "&" || e.text == "^" || e.text == "-" && a.sort == set {
		return r.combine(e, a, b)
	}
	a, b = r.asNumber(a), r.asNumber(b)
	switch e.text {
	case "-":
		return r.plus(e.at, a, r.negative(b))
	case "+":
		return r.plus(e.at, a, b)
	case "*":
		return r.multiply(e.at, a, b)
	case "**":
		return r.power(e.at, a, r.whole(b, "an exponent"))
	}
	quotient := node{op: opDivide, at: e.at, operands: []*node{a, b}, mayFault: !b.nonzero}
	quotient.typing = typing{sort: number, unit: r.bounded(a.unit.times(b.unit, -1)), scaled: a.scaled, nonzero: a.nonzero}
	if r.unscaled(b); e.text == "%" {
		r.unscaled(a)
		quotient.op, quotient.typing = opRemainder, typing{sort: number, whole: a.whole && b.whole, unit: r.sameUnit(a.unit, b.unit)}
	}
	if b.dependent || a.dependent && e.text == "%" {
		r.nonlinear(e.at, "it divides by a value, or takes the remainder of one")
	}
	return r.add(quotient)
}

func (r *resolver) plus(at position, a, b *node) *node {
	r.freeRatio = r.freeRatio || a.scaled != b.scaled
	return r.make(opAdd, at, typing{sort: number, whole: a.whole && b.whole, unit: r.sameUnit(a.unit, b.unit), scaled: a.scaled}, a, b)
}

func (r *resolver) multiply(at position, a, b *node) *node {
	if r.freeRatio = r.freeRatio || a.scaled && b.scaled; a.dependent && b.dependent {
		r.nonlinear(at, "it multiplies two numbers that depend on the values")
	}
	t := typing{sort: number, whole: a.whole && b.whole, unit: r.bounded(a.unit.times(b.unit, 1)), scaled: a.scaled || b.scaled}
	t.nonzero = a.nonzero && b.nonzero && !t.scaled
	return r.make(opMultiply, at, t, a, b)
}

func (r *resolver) power(at position, base, exponent *node) *node {
	if r.unscaled(base); base.dependent {
		r.nonlinear(at, "it takes a power of a value")
	}
	t, isNatural := typing{sort: number, whole: base.whole, nonzero: base.nonzero}, false
	if k := exponent.number; exponent.op == opNumber && rational.Abs(k).Cmp(rational.Int(maxPower)) <= 0 {
		t.unit, isNatural = r.bounded(unit{}.times(base.unit, int(k.Num().Int64()))), k.Sign() >= 0
	} else {
		r.sameUnit(base.unit, unit{})
	}
	// With a negative exponent, 0 has no power, and that of a whole number is not whole where it is used as one.
	return r.add(node{op: opPower, at: at, typing: t, operands: []*node{base, exponent}, mayFault: !isNatural && (!base.nonzero || base.whole)})
}

func (r *resolver) floor(x *node) *node {
	if r.unscaled(x); x.dependent {
		r.nonlinear(x.at, "it rounds a value")
	}
	r.sameUnit(x.unit, unit{})
	return r.make(opFloor, x.at, typing{sort: number, whole: true}, x)
}

// combine resolves an operator on two sets.
func (r *resolver) combine(e *expression, a, b *node) *node {
	if a.sort != set && e.text != "-" {
		r.refuse(e.at, "%s is for sets, and this is %s; write and, or, or ** for a power", e.text, a.typing)
	}
	t := typing{sort: set, role: r.recast(a.role, r.asSet(b).role)}
	if e.text == "^" {
		return r.make(opUnion, e.at, t, r.make(opDifference, e.at, t, a, b), r.make(opDifference, e.at, t, b, a))
	}
	return r.make(map[string]op{"|": opUnion, "&": opIntersection, "-": opDifference}[e.text], e.at, t, a, b)
}

func (r *resolver) chain(e *expression, s scope) *node {
	var links []*node
	left := r.expression(e.operands[0], s)
	for k, comparison := range e.comparisons {
		right := r.expression(e.operands[k+1], s)
		links, left = append(links, r.compare(comparison, left, right)), right
	}
	if len(links) == 1 {
		return links[0]
	}
	return r.junction("and", e.at, links...)
}

func (r *resolver) compare(comparison token, a, b *node) *node {
	at := comparison.at
	switch comparison.text {
	case "==":
		return r.equal(at, a, b)
	case "!=":
		return r.not(r.equal(at, a, b))
	case "in":
		return r.member(at, a, b)
	case "not in":
		return r.not(r.member(at, a, b))
	case "<", "<=":
		a, b = b, a
	}
	isStrict := len(comparison.text) == 1
	switch {
	case a.sort == set && b.sort == set && isStrict:
		return r.junction("and", at, r.subset(at, b, a), r.not(r.subset(at, a, b)))
	case a.sort == set && b.sort == set:
		return r.subset(at, b, a)
	case isStrict:
		return r.not(r.atLeast(at, r.asNumber(b), r.asNumber(a)))
	}
	return r.atLeast(at, r.asNumber(a), r.asNumber(b))
}

// atLeast leaves the ratio to the comparison, if it is a factor of just one side.
func (r *resolver) atLeast(at position, a, b *node) *node {
	if a.scaled && !b.scaled {
		a, b = r.negative(b), r.negative(a)
	}
	r.unscaled(a)
	r.sameUnit(a.unit, b.unit)
	return r.add(node{op: opAtLeast, at: at, typing: typing{sort: truth, scaled: b.scaled}, operands: []*node{a, b}, dependent: b.scaled})
}

func (r *resolver) subset(at position, part, whole *node) *node {
	rest := r.make(opDifference, at, typing{sort: set, role: r.recast(part.role, whole.role)}, part, whole)
	return r.atLeast(at, r.integer(at, 0), r.length(at, rest))
}

// equal leaves two agents, or two items, in their role.
func (r *resolver) equal(at position, a, b *node) *node {
	r.unscaled(a, b)
	switch {
	case a.sort == set && b.sort == set:
		return r.junction("and", at, r.subset(at, a, b), r.subset(at, b, a))
	case a.sort == tuple && b.sort == tuple:
		return r.equalTuples(at, a, b)
	case a.sort > number || b.sort > number:
		r.refuse(at, "%s is compared with %s; compare like with like, and sequences member by member", a.typing, b.typing)
	case a.sort != b.sort || a.sort == truth || a.role != b.role:
		a, b = r.asNumber(a), r.asNumber(b)
	}
	return r.junction("and", at, r.atLeast(at, a, b), r.atLeast(at, b, a))
}

func (r *resolver) equalTuples(at position, a, b *node) *node {
	size := r.length(at, a)
	positions := r.make(opRange, at, typing{sort: sequence}, r.integer(at, 0), size, r.integer(at, 1))
	k := r.variable(at, typing{sort: number, whole: true, role: r.recast(a.role, b.role)}, false)
	at0, at1 := r.make(opIndex, at, *a.element, a, k), r.make(opIndex, at, *b.element, b, k)
	each := r.add(node{op: opAll, at: at, typing: aCondition, clauses: []clause{{k.slot, positions}}, operands: []*node{r.equal(at, at0, at1)}})
	return r.junction("and", at, r.equal(at, size, r.length(at, b)), each)
}

func (r *resolver) member(at position, x, collection *node) *node {
	if collection.sort == set {
		r.recast(r.whole(x, "a member of a set").role, collection.role)
		return r.make(opMember, at, aCondition, x, collection)
	}
	g := r.through(collection)
	g.members[0] = r.equal(at, x, g.members[0])
	return r.gather(opAny, at, g)
}

func (r *resolver) index(at position, t, k *node) *node {
	if t.sort != tuple {
		r.refuse(at, "only a tuple, such as A or w, has an index, and this is %s; run through it with for", t.typing)
	}
	if r.whole(k, "an index"); t.isAllocation && k.identity != viewer {
		r.lose(notion.OtherBundles)
	}
	isSafe := r.recast(k.role, t.role) == anAgent
	return r.add(node{op: opIndex, at: at, typing: *t.element, operands: []*node{t, k}, mayFault: !isSafe})
}

func (r *resolver) tuple(e *expression, s scope) *node {
	var members []*node
	var element typing
	for k, operand := range e.operands {
		member, alike := r.expression(operand, s), false
		if k == 0 {
			element = member.typing
		}
		if element, alike = r.join(element, member.typing); !alike || member.sort == sequence {
			r.refuse(member.at, "the members of a tuple must be alike, and no sequences; this is %s", member.typing)
		}
		r.independent(member, "a tuple")
		r.unscaled(member)
		members = append(members, member)
	}
	return r.make(opTuple, e.at, typing{sort: tuple, element: &element, nonzero: true}, members...)
}
