package argument

import (
	"fmt"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/reason"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// A tree words the cases of one problem, whose tree has been checked.
type tree struct {
	*writer
	p *reason.Problem
}

// A branch is a node in its case, with the trees below it.
type branch struct {
	*reason.Node
	reason.Case
	first, second *branch
	inner         *reason.Problem // that of the first, below a regrouping
}

func (t *tree) read(p *reason.Problem, r *reason.Reader, c reason.Case) *branch {
	node, _ := r.Next()
	b := &branch{Node: node, Case: c}
	switch node.Sort {
	case reason.Holding:
		first, second := c.Clone(), c.Clone()
		p.Give(first, node.Agent, node.Item)
		p.Deny(second, node.Agent, node.Item)
		b.first = t.read(p, r, first)
		b.second = t.read(p, r, second)
	case reason.Value:
		b.first = t.read(p, r, c.With(node.Bound))
		b.second = t.read(p, r, c.With(node.Bound.Negated()))
	case reason.Regrouping:
		var within reason.Case
		b.inner, within, _ = p.Regrouped(c, node)
		b.first = t.read(b.inner, r, within)
	default:
	}
	return b
}

// isOneReason reports whether a tree is a reason, or weights on bounds that each have one.
func (b *branch) isOneReason() bool {
	if b.Sort == reason.Value {
		return b.first.Sort == reason.Fails && (b.second.Sort == reason.Weights || b.second.Sort == reason.Value && b.second.isOneReason())
	}
	return b.first == nil && b.Sort != reason.Renaming
}

// repeats reports whether each case of a tree is a renaming of the closed one that has so many after it.
func (b *branch) repeats(back int) bool {
	if b.Sort == reason.Holding {
		return b.first.Sort == reason.Renaming && b.first.repeats(back) && b.second.repeats(back+1)
	}
	return b.Sort == reason.Renaming && b.Back == back
}

// cases words a tree. Closed has the line of each closed case.
func (t *tree) cases(b *branch, closed []int, depth int) {
	for opening := "But"; len(t.lines) <= MostLines; {
		switch {
		case b.isOneReason():
			t.say(depth, opening+" then "+t.reason(b)+".")
			return
		case b.Sort == reason.Renaming:
			t.say(depth, fmt.Sprintf("That is the case of line %d%s.", closed[len(closed)-1-b.Back], t.renaming(b.Node)))
			return
		case b.Sort == reason.Regrouping:
			t.regrouping(b, depth)
			return
		case b.Sort == reason.Value:
			t.say(depth, "Suppose that "+t.bound(b.Bound)+".")
			t.cases(b.first, closed, depth+1)
			t.say(depth, "So "+t.bound(b.Bound.Negated())+".")
			b = b.second
		case b.first.Sort == reason.Renaming:
			b, closed = t.repeated(b, closed, depth)
		case b.second.repeats(0):
			t.say(depth, fmt.Sprintf("By symmetry, let %s.", t.holding(b.Agent, b.Item, "have", "be left out")))
			b = b.first
		case !b.first.isOneReason() && b.second.isOneReason():
			t.say(depth, fmt.Sprintf("%s: otherwise %s.", t.holding(b.Agent, b.Item, "must have", "must be left out"), t.reason(b.second)))
			b = b.first
		default:
			closed = append(slices.Clip(closed), t.firstCase(b, closed, depth))
			b = b.second
		}
	}
}

// firstCase words the first case of a holding, and returns its line.
func (t *tree) firstCase(b *branch, closed []int, depth int) (line int) {
	if b.first.isOneReason() {
		line = t.say(depth, fmt.Sprintf("%s: %s.", t.holding(b.Agent, b.Item, "cannot have", "cannot be left out"), t.reason(b.first)))
		t.forced(b.Case, b.second.Case)
		return line
	}
	line = t.say(depth, fmt.Sprintf("Suppose that %s%s.", t.holding(b.Agent, b.Item, "has", "is left out"), t.held(b.first.Case)))
	t.cases(b.first, closed, depth+1)
	t.say(depth, "So "+t.holding(b.Agent, b.Item, "cannot have", "cannot be left out")+".")
	t.forced(b.Case, b.second.Case)
	return line
}

// repeated words a run of holdings whose first cases are renamings of one closed case. It returns the tree after them.
func (t *tree) repeated(b *branch, closed []int, depth int) (*branch, []int) {
	before, line := b.Case, closed[len(closed)-1-b.first.Back]
	denied := make([]uint64, t.p.In.N())
	for b.Sort == reason.Holding && b.first.Sort == reason.Renaming && closed[len(closed)-1-b.first.Back] == line {
		denied[b.Agent] |= 1 << b.Item
		b, closed = b.second, append(slices.Clip(closed), line)
	}
	var clauses []string
	for agent, items := range denied {
		if items != 0 {
			clauses = append(clauses, t.denial(agent, items))
		}
	}
	if last := t.lines[len(t.lines)-1]; last.Depth == depth && len(closed) > 0 && closed[len(closed)-1-countOf(denied)] == line {
		t.goOn(fmt.Sprintf("By symmetry, %s.", joined(clauses, "and")))
	} else {
		t.say(depth, fmt.Sprintf("By symmetry with line %d, %s.", line, joined(clauses, "and")))
	}
	t.forced(before, b.Case)
	return b, closed
}

func countOf(sets []uint64) (count int) {
	for _, set := range sets {
		count += len(slices.Collect(reason.Members(set)))
	}
	return count
}

func (t *tree) denial(agent int, items uint64) string {
	if agent >= t.in.N() {
		return joined(t.items(items), "and") + " cannot be left out"
	}
	return t.agent(agent) + " cannot have " + joined(t.items(items), "or")
}

// holding says something of an agent and an item, or of the item alone if the agent is nobody.
func (t *tree) holding(agent, item int, verb, ofNobody string) string {
	if agent >= t.in.N() {
		return t.item(item) + " " + ofNobody
	}
	return t.agent(agent) + " " + verb + " " + t.item(item)
}

// forced says who has an item because nobody else is left for it.
func (t *tree) forced(before, after reason.Case) {
	var clauses []string
	for agent, has := range after.Has {
		for item := range reason.Members(has &^ before.Has[agent]) {
			clauses = append(clauses, t.holding(agent, item, "has", "is left out"))
		}
	}
	if clauses != nil {
		t.goOn("Thus " + joined(clauses, "and") + ".")
	}
}

// held shows the bundles so far, where they have several items.
func (t *tree) held(c reason.Case) string {
	if countOf(c.Has) < 2 {
		return ""
	}
	return ", so that the bundles hold " + strings.Join(lists.Map(c.Allocation()[:t.in.N()], t.bundle), ", ")
}

// renaming words the images of the agents that a renaming moves.
func (t *tree) renaming(node *reason.Node) string {
	var changes []string
	for i, k := range reason.Permutation(t.p.In.N(), node.Agents) {
		if i != k {
			changes = append(changes, t.agent(i)+" for "+t.agent(k))
		}
	}
	if len(node.Items) > 0 {
		changes = append(changes, "like items exchanged")
	}
	if changes == nil {
		return ""
	}
	return ", with " + joined(changes, "and")
}

// regrouping words the cases in which the others' items are shared anew.
func (t *tree) regrouping(b *branch, depth int) {
	base := b.inner.Conditions[0].Claim
	t.say(depth, fmt.Sprintf("For %s, the items that %s has not must be shared anew so that %s holds for %[2]s. Suppose that they are.",
		t.claimName(b.Claim), t.agent(b.Agent), t.style.Text(base.String())))
	inner := *t.Argument
	inner.claims = []fair.Claim{base}
	w := &writer{Argument: &inner, style: t.style, lines: t.lines}
	(&tree{w, b.inner}).cases(b.first, nil, depth+1)
	t.lines = w.lines
}
