package language

import (
	"maps"
	"slices"
	"strings"

	"github.com/certify-fair/certify/internal/text/phrase"
)

// operations are the functions that are no notions.
var operations = strings.Fields("v unallocated subsets partitions permutations range all any sum prod min max len abs floor ceil")

var gatherings = map[string]op{"all": opAll, "any": opAny, "sum": opSum, "prod": opProduct, "min": opMin, "max": opMax}

// usages has the least and the most arguments of the other operations, and an example.
var usages = map[string]struct {
	least, most int
	example     string
}{
	"v": {2, 2, "v(i, S)"}, "unallocated": {1, 1, "unallocated(A)"}, "subsets": {1, 2, "subsets(S) or subsets(S, k)"}, "partitions": {2, 2, "partitions(S, k)"},
	"permutations": {1, 1, "permutations(S)"}, "range": {1, 3, "range(k) or range(1, k)"},
	"len": {1, 1, "len(S)"}, "abs": {1, 1, "abs(x)"}, "floor": {1, 1, "floor(x)"}, "ceil": {1, 1, "ceil(x)"},
}

func isVocabulary(name string) bool {
	return constants[name] != nil || slices.Contains(operations, name)
}

func (r *resolver) operation(e *expression, s scope) *node {
	if o, gathers := gatherings[e.text]; gathers {
		return r.gathering(o, e, s)
	}
	usage := usages[e.text]
	if len(e.operands) < usage.least || len(e.operands) > usage.most {
		r.refuse(e.at, "%s is given %s; write %s", e.text, phrase.Count(len(e.operands), "argument"), usage.example)
	}
	var x []*node
	for _, operand := range e.operands {
		x = append(x, r.expression(operand, s))
	}
	switch e.text {
	case "v":
		return r.worth(e.at, r.whole(x[0], "an agent"), r.asSet(x[1]))
	case "unallocated":
		return r.unallocated(e.at, x[0])
	case "len":
		return r.length(e.at, x[0])
	case "abs":
		size := r.asNumber(x[0])
		return r.gather(opMax, e.at, generator{members: []*node{size, r.negative(size)}, first: r.identities})
	case "floor":
		return r.floor(r.asNumber(x[0]))
	case "ceil":
		return r.negative(r.floor(r.negative(r.asNumber(x[0]))))
	case "range":
		return r.count(e.at, x)
	}
	return r.arrangements(e, x)
}

func (r *resolver) worth(at position, agent, bundle *node) *node {
	agentFits, bundleFits := r.recast(agent.role, anAgent) == anAgent, r.recast(bundle.role, anItem) == anItem
	t := typing{sort: number, unit: r.unitOf(agent.typing)}
	return r.add(node{op: opWorth, at: at, typing: t, operands: []*node{agent, bundle}, dependent: true, mayFault: !agentFits || !bundleFits})
}

func (r *resolver) unallocated(at position, allocation *node) *node {
	if allocation.sort != tuple || allocation.element.sort != set {
		r.refuse(allocation.at, "this is %s, where an allocation is needed; write unallocated(A)", allocation.typing)
	}
	r.recast(allocation.element.role, anItem)
	bundles := r.through(allocation)
	items := r.through(bundles.members[0])
	items.clauses = append(bundles.clauses, items.clauses...)
	return r.make(opDifference, at, typing{sort: set, role: anItem}, r.items(at), r.gather(opSet, at, items))
}

func (r *resolver) length(at position, collection *node) *node {
	if collection.sort == set || collection.sort == tuple {
		return r.make(opLength, at, typing{sort: number, whole: true, every: collection.every, nonzero: collection.nonzero}, collection)
	}
	g := r.through(collection)
	g.members[0] = r.integer(at, 1)
	return r.gather(opSum, at, g)
}

// count resolves a range.
func (r *resolver) count(at position, x []*node) *node {
	t := typing{sort: sequence, element: &typing{sort: number, whole: true}}
	if len(x) == 1 {
		if x = []*node{r.integer(at, 0), x[0]}; r.byAgent {
			t.element.role = x[1].every
		}
		t.nonzero = x[1].every == anAgent
	}
	if len(x) == 2 {
		x = append(x, r.integer(at, 1))
	}
	for k := range x {
		x[k] = r.asNumber(r.whole(x[k], "a range"))
	}
	return r.add(node{op: opRange, at: at, typing: t, operands: x, mayFault: !x[2].nonzero})
}

// arrangements resolves subsets, partitions or permutations.
func (r *resolver) arrangements(e *expression, x []*node) *node {
	part := &typing{sort: set, role: r.asSet(x[0]).role}
	n := node{op: opSubsets, at: e.at, typing: typing{sort: sequence, element: part, nonzero: len(x) == 1}, operands: x}
	isSmall := false
	if len(x) == 2 {
		x[1] = r.asNumber(r.whole(x[1], "a number of members or parts"))
		isSmall = x[1].op == opNumber && x[1].number.Sign() >= 0
		n.mayFault = !isSmall && x[1].every == plain
	}
	switch e.text {
	case "partitions":
		byAgents := x[1].every == anAgent
		n.op, n.element, isSmall = opPartitions, &typing{sort: tuple, element: part, nonzero: byAgents}, false
		if n.nonzero = byAgents; byAgents && r.byAgent {
			n.element.role = anAgent
		}
	case "permutations":
		n.op, n.element = opPermutations, &typing{sort: tuple, element: &typing{sort: number, whole: true, role: part.role}}
		if x[0].every == anAgent && r.byAgent {
			n.element.role = anAgent
		}
	}
	r.costly = r.costly || !isSmall
	return r.add(n)
}

// A generator is some members, for each way through some clauses.
type generator struct {
	members []*node
	clauses []clause
	first   int // the first identity that was made inside it
}

// through returns the generator of a collection's members.
func (r *resolver) through(collection *node) generator {
	g, element := generator{first: r.identities}, typing{sort: number, whole: true, role: collection.role}
	if collection.sort == truth || collection.sort == number {
		r.refuse(collection.at, "this is %s, and has no members; give a set, a tuple, a range, or a generator", collection.typing)
	}
	if collection.sort != set {
		element = *collection.element
	}
	if !collection.nonzero && r.isGuarded(collection) {
		guarded := *collection
		guarded.nonzero, collection = true, &guarded
	}
	member := r.variable(collection.at, element, false)
	g.members, g.clauses = []*node{member}, []clause{{member.slot, collection}}
	return g
}

// generator resolves the clauses of an expression, and then its members. As in Python, only its first collection may use an outer name that it binds.
func (r *resolver) generator(e *expression, outer scope, resolve func(*expression, scope) *node) generator {
	defer r.forget(len(r.nonempty))
	g, s := generator{first: r.identities}, maps.Clone(outer)
	for _, c := range e.clauses {
		if c.name != "" {
			s[c.name] = nil
		}
	}
	for k, c := range e.clauses {
		if c.name == "" {
			condition := r.condition(c.value, s)
			r.unscaled(condition)
			r.assume(condition, true)
			g.clauses = append(g.clauses, clause{guard, condition})
			continue
		}
		if r.declare(c.name, c.at); s[c.name] != nil && c.name != "_" {
			r.refuse(c.at, "%s is bound twice in one generator; give it another name", c.name)
		}
		visible := s
		if k == 0 {
			visible = outer
		}
		each := r.through(r.expression(c.value, visible))
		s[c.name], g.clauses = each.members[0], append(g.clauses, each.clauses...)
	}
	for _, member := range e.operands {
		g.members = append(g.members, resolve(member, s))
	}
	return g
}

// gathering resolves a call of all, any, sum, prod, min or max.
func (r *resolver) gathering(o op, e *expression, s scope) *node {
	resolve := r.expression
	if o == opAll || o == opAny {
		resolve = r.condition
	}
	switch {
	case len(e.operands) > 1 && (o == opMin || o == opMax):
		return r.gather(o, e.at, r.generator(e, s, resolve))
	case len(e.operands) != 1:
		r.refuse(e.at, "%s is given %s; write %s(… for g in S)", e.text, phrase.Count(len(e.operands), "argument"), e.text)
	case e.operands[0].form == formGenerator:
		return r.gather(o, e.at, r.generator(e.operands[0], s, resolve))
	}
	return r.gather(o, e.at, r.through(r.expression(e.operands[0], s)))
}

func (r *resolver) gather(o op, at position, g generator) *node {
	n := node{op: o, at: at, clauses: g.clauses}
	for k, member := range g.members {
		switch o {
		case opAll, opAny:
			member = r.asTruth(member)
		case opSet:
			r.whole(member, "a member of a set")
		default:
			member = r.asNumber(member)
		}
		if k == 0 {
			n.typing = member.typing
		}
		r.freeRatio = r.freeRatio || n.scaled != member.scaled
		n.typing, _ = r.join(n.typing, member.typing)
		n.operands = append(n.operands, member)
	}
	mayBeEmpty := slices.ContainsFunc(g.clauses, func(c clause) bool { return c.slot == guard || !c.nonzero })
	n.mayFault, n.nonzero = mayBeEmpty && (o == opMin || o == opMax), !mayBeEmpty && o == opSet
	r.across(n.unit, g.first)
	gathered := r.add(n)
	switch o {
	case opSet:
		r.independent(gathered, "a set")
		gathered.sort, gathered.whole, gathered.unit = set, false, unit{}
	case opProduct:
		r.unscaled(gathered)
		r.sameUnit(gathered.unit, unit{})
		if gathered.unit = (unit{}); gathered.dependent {
			r.nonlinear(at, "it takes a product that depends on the values")
		}
	}
	return gathered
}
