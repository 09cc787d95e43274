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

// isWithoutLoss reports whether all that the second case of a holding has is renamings of the first.
func (t *tree) isWithoutLoss(b *branch, closed []int) bool {
	const first = -1
	_, rest, closed := t.repeated(b.second, append(slices.Clip(closed), first), first)
	return rest.Sort == reason.Renaming && closed[len(closed)-1-rest.Back] == first
}

// cases words a tree. Closed has the line of each closed case. Each line says what has followed since the last.
func (t *tree) cases(b *branch, closed []int, depth int) {
	for before, assumed := b.Case, ""; len(t.lines) <= MostLines; {
		opening := assumed + t.forced(before, b.Case)
		before, assumed = b.Case, ""
		switch {
		case b.isOneReason():
			t.say(depth, opening+"But then "+t.reason(b)+".")
			return
		case b.Sort == reason.Renaming:
			t.say(depth, fmt.Sprintf("%sThat is the case of line %d%s.", opening, closed[len(closed)-1-b.Back], t.renaming(b.Node)))
			return
		case b.Sort == reason.Regrouping:
			t.regrouping(b, opening, depth)
			return
		case b.Sort == reason.Value:
			t.say(depth, fmt.Sprintf("%sIn any case, %s. Suppose not:", opening, t.bound(b.Bound.Negated())))
			t.cases(b.first, closed, depth+1)
			b = b.second
		case b.first.Sort == reason.Renaming:
			line := closed[len(closed)-1-b.first.Back]
			var denied []uint64
			denied, b, closed = t.repeated(b, closed, line)
			t.say(depth, fmt.Sprintf("%sAs in line %d, by symmetry, %s.", opening, line, t.denials(denied)))
		case t.isWithoutLoss(b, closed):
			assumed = fmt.Sprintf("%sBy symmetry, let %s. ", opening, t.holding(b.Agent, b.Item, "have", "be left out"))
			b, before = b.first, b.first.Case
		case !b.first.isOneReason() && b.second.isOneReason():
			t.say(depth, fmt.Sprintf("%s%s, or else %s.", opening, t.holding(b.Agent, b.Item, "must have", "must be left out"), t.reason(b.second)))
			b, before = b.first, b.first.Case
		default:
			b, closed = t.denial(b, closed, opening, depth)
		}
	}
}

// denial says that a holding cannot be, nor any that is like it, and why. It returns the tree after them.
func (t *tree) denial(b *branch, closed []int, opening string, depth int) (*branch, []int) {
	line := len(t.lines) + 1
	denied, rest, after := t.repeated(b.second, append(slices.Clip(closed), line), line)
	text := opening + t.holding(b.Agent, b.Item, "cannot have", "cannot be left out")
	if others := t.denials(denied); countOf(denied) == countOf(denied[b.Agent:][:1]) && others != "" && b.Agent < t.in.N() {
		text += " (nor, alike, " + joined(t.items(denied[b.Agent]), "or") + ")"
	} else if others != "" {
		text += " (and, alike, " + others + ")"
	}
	if b.first.isOneReason() {
		t.say(depth, text+": "+t.reason(b.first)+".")
	} else {
		t.say(depth, text+". Suppose "+t.held(b.first.Case, b.Agent, b.Item)+":")
		t.cases(b.first, closed, depth+1)
	}
	return rest, after
}

// repeated passes the holdings whose first cases are renamings of that of a line. It returns them by agent, and the tree after them.
func (t *tree) repeated(b *branch, closed []int, line int) ([]uint64, *branch, []int) {
	denied := make([]uint64, t.p.In.N())
	for b.Sort == reason.Holding && b.first.Sort == reason.Renaming && closed[len(closed)-1-b.first.Back] == line {
		denied[b.Agent] |= 1 << b.Item
		b, closed = b.second, append(slices.Clip(closed), line)
	}
	return denied, b, closed
}

func countOf(sets []uint64) (count int) {
	for _, set := range sets {
		count += len(slices.Collect(reason.Members(set)))
	}
	return count
}

func (t *tree) denials(denied []uint64) string {
	var clauses []string
	for agent, items := range denied {
		switch {
		case items == 0:
		case agent >= t.in.N():
			clauses = append(clauses, joined(t.items(items), "and")+" cannot be left out")
		default:
			clauses = append(clauses, t.agent(agent)+" cannot have "+joined(t.items(items), "or"))
		}
	}
	return strings.Join(clauses, "; ")
}

// holding says something of an agent and an item, or of the item alone if the agent is nobody.
func (t *tree) holding(agent, item int, verb, ofNobody string) string {
	if agent >= t.in.N() {
		return t.item(item) + " " + ofNobody
	}
	return t.agent(agent) + " " + verb + " " + t.item(item)
}

// forced says who has some items because nobody else is left for them, in a sentence and a space, or is empty.
func (t *tree) forced(before, after reason.Case) string {
	var clauses []string
	for agent, has := range after.Has {
		if items := joined(t.items(has&^before.Has[agent]), "and"); items != "" {
			clauses = append(clauses, t.agent(agent)+" has "+items)
		}
	}
	if clauses == nil {
		return ""
	}
	return "So " + strings.Join(clauses, "; ") + ". "
}

// held shows what each agent has, in their order, once a holding is added.
func (t *tree) held(c reason.Case, agent, item int) string {
	if countOf(c.Has) < 2 || agent >= t.in.N() {
		return t.holding(agent, item, "has", "is left out")
	}
	return "they hold " + strings.Join(lists.Map(c.Allocation()[:t.in.N()], t.bundle), " ")
}

// renaming words the images of the agents that a renaming moves.
func (t *tree) renaming(node *reason.Node) string {
	var changes []string
	for i, k := range reason.Permutation(t.p.In.N(), node.Agents) {
		if i != k {
			changes = append(changes, t.agent(i)+" as "+t.agent(k))
		}
	}
	if changes == nil {
		return ", by symmetry"
	}
	return ", with " + joined(changes, "and")
}

// regrouping words the cases in which the others' items are shared anew.
func (t *tree) regrouping(b *branch, opening string, depth int) {
	base := b.inner.Conditions[0].Claim
	t.say(depth, opening+fmt.Sprintf("For %s, the items that %s has not must be shared anew so that %s holds for %[2]s. Suppose that they are:",
		t.claimName(b.Claim), t.agent(b.Agent), t.style.Text(base.String())))
	inner := *t.Argument
	inner.claims = []fair.Claim{base}
	w := &writer{Argument: &inner, style: t.style, lines: t.lines, hasFigures: t.hasFigures}
	(&tree{w, b.inner}).cases(b.first, nil, depth+1)
	t.lines = w.lines
}
