package flow

import (
	"context"
	"slices"
)

const none = -1

// A tree spans the nodes, and has the hub for its root.
type tree struct {
	parent, depth []int32
	up            []int // the arc between a node and its parent
	// Each node's children are in a doubly linked list.
	firstChild, next, previous []int32
	order                      []int32
}

func newTree(nodes int) tree {
	unset := func() []int32 { return slices.Repeat([]int32{none}, nodes) }
	return tree{
		parent: unset(), depth: make([]int32, nodes), up: make([]int, nodes),
		firstChild: unset(), next: unset(), previous: unset(),
	}
}

func (t *tree) attach(node, parent int32, by int) {
	sibling := t.firstChild[parent]
	t.parent[node], t.up[node] = parent, by
	t.firstChild[parent], t.next[node], t.previous[node] = node, sibling, none
	if sibling != none {
		t.previous[sibling] = node
	}
}

func (t *tree) detach(node int32) {
	before, after := t.previous[node], t.next[node]
	if before == none {
		t.firstChild[t.parent[node]] = after
	} else {
		t.next[before] = after
	}
	if after != none {
		t.previous[after] = before
	}
}

// descend lists a subtree, parents first, and sets the depths below its top. The list is
// valid until the next call.
func (t *tree) descend(top int32) []int32 {
	t.order = append(t.order[:0], top)
	for k := 0; k < len(t.order); k++ {
		node := t.order[k]
		for child := t.firstChild[node]; child != none; child = t.next[child] {
			t.depth[child] = t.depth[node] + 1
			t.order = append(t.order, child)
		}
	}
	return t.order
}

// apex returns the deepest common ancestor of two nodes.
func (t *tree) apex(a, b int32) int32 {
	for a != b {
		if t.depth[a] > t.depth[b] {
			a = t.parent[a]
		} else {
			b = t.parent[b]
		}
	}
	return a
}

// A pricing has a gain for each arc and a potential for each node. The reduced gain of an
// arc is its gain, plus the potential of its tail, less that of its head.
type pricing interface {
	// settle gives these nodes, in order, the potentials at which the arcs to their
	// parents have a reduced gain of 0.
	settle(nodes []int32)
	// entering returns a real arc whose reduced gain has the sign of its state, or none.
	entering(ctx context.Context) int
}

// climb pivots until the circulation has the greatest gain.
func (nw *network) climb(ctx context.Context, p pricing) error {
	p.settle(nw.descend(hub)[1:])
	for {
		k := p.entering(ctx)
		if err := ctx.Err(); err != nil || k == none {
			return err
		}
		p.settle(nw.pivot(k))
	}
}

// pivot sends as much as it can round the cycle that arc k closes, exchanges k for an arc
// that this fills or empties, and returns the nodes whose potentials change.
//
// Of several such arcs it takes the last from the apex. The tree then stays strongly
// feasible, which rules out cycling (Cunningham, 1976).
func (nw *network) pivot(k int) []int32 {
	from, to := nw.arcs[k].tail, nw.arcs[k].head
	if nw.state[k] == full {
		from, to = to, from
	}
	// The flow goes down from the apex to from, along k, and up again from to.
	apex, amount := nw.apex(from, to), nw.room[k]
	var cut, inside, outside int32 = none, none, none
	for node := from; node != apex; node = nw.parent[node] {
		if slack := nw.slack(nw.up[node], nw.parent[node]); slack < amount {
			amount, cut, inside, outside = slack, node, from, to
		}
	}
	for node := to; node != apex; node = nw.parent[node] {
		if slack := nw.slack(nw.up[node], node); slack <= amount {
			amount, cut, inside, outside = slack, node, to, from
		}
	}
	nw.send(k, from, amount)
	for node := from; node != apex; node = nw.parent[node] {
		nw.send(nw.up[node], nw.parent[node], amount)
	}
	for node := to; node != apex; node = nw.parent[node] {
		nw.send(nw.up[node], node, amount)
	}
	if cut == none {
		nw.state[k] = -nw.state[k]
		return nil
	}
	nw.state[k], nw.state[nw.up[cut]] = fixed, full
	if nw.flow[nw.up[cut]] == 0 {
		nw.state[nw.up[cut]] = empty
	}
	// The subtree of cut hangs from k, so the path from inside up to cut turns over.
	for node, parent, by := inside, outside, k; parent != cut; {
		oldParent, oldArc := nw.parent[node], nw.up[node]
		nw.detach(node)
		nw.attach(node, parent, by)
		node, parent, by = oldParent, node, oldArc
	}
	nw.depth[inside] = nw.depth[outside] + 1
	return nw.descend(inside)
}

// slack is how much more can cross arc k from one of its ends.
func (nw *network) slack(k int, from int32) int64 {
	if nw.arcs[k].tail == from {
		return nw.room[k] - nw.flow[k]
	}
	return nw.flow[k]
}

func (nw *network) send(k int, from int32, amount int64) {
	if nw.arcs[k].tail == from {
		nw.flow[k] += amount
	} else {
		nw.flow[k] -= amount
	}
}
