package market

import (
	"context"
	"slices"

	"github.com/certify-fair/certify/internal/solve/lists"
)

// number is the arithmetic in which a forest runs. Results are fresh values.
type number[T any] interface {
	add(T) T
	sub(T) T
	mul(T) T
	quo(T) T
	less(T) bool
	sign() int
	integer(int) T
}

// A pair is an agent and an item that she values, by their positions in the market.
type pair struct{ agent, item int }

// An edge is the money that an agent spends on an item. Its ends are nodes.
type edge[T any] struct {
	agent, item   int
	money, target T
}

func (e *edge[T]) other(node int) int { return e.agent + e.item - node }

// A forest is a way for each agent to spend her budget that has no cycle. It climbs the function
//
//	Σ b_ij·log v_ij − Σ p_j·log p_j,  where p_j = Σ_i b_ij,
//
// whose maxima are the equilibria. A tree is settled when its spending b is the best on
// its own edges: each agent i then has a rate β_i with p_j = β_i·v_ij on all her edges.
// An edge with β_i·v_ij > p_j is an improving edge, and entering it leads strictly higher,
// because every edge that is kept carries money. So no settled forest occurs twice.
//
// Nodes below n are the agents, and node n+j is item j.
type forest[T number[T]] struct {
	n       int
	budgets []T
	value   func(agent, item int) T
	one     T
	edges   [][]*edge[T] // at each node
	level   []T          // β for an agent and p for an item, in a settled tree

	settled []bool
	order   []int      // the nodes of the tree last walked, parents first
	up      []*edge[T] // the edge from each of them to its parent
	surplus []T
}

// newForest starts from pairs that have no cycle and cover every agent.
func newForest[T number[T]](budgets []T, m int, one T, value func(agent, item int) T, start []pair) *forest[T] {
	n := len(budgets)
	f := &forest[T]{
		n: n, budgets: budgets, value: value, one: one,
		edges: make([][]*edge[T], n+m), level: make([]T, n+m),
		settled: make([]bool, n+m), up: make([]*edge[T], n+m), surplus: make([]T, n+m),
	}
	for _, p := range start {
		f.link(p, f.one)
	}
	for i, edges := range f.edges[:n] {
		even := budgets[i].quo(one.integer(len(edges)))
		for _, e := range edges {
			e.money = even
		}
	}
	return f
}

// climb enters the improving edges that next finds, until it finds none.
func (f *forest[T]) climb(ctx context.Context, next func() (pair, bool)) error {
	pending := lists.Identity(len(f.edges))
	for {
		for len(pending) > 0 {
			node := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if f.settled[node] {
				continue
			}
			if err := f.aim(ctx, node); err != nil {
				return err
			}
			pending = f.advance(pending)
		}
		p, found := next()
		if err := ctx.Err(); err != nil || !found {
			return err
		}
		pending = f.enter(p, pending)
	}
}

// walk lists the tree of root in f.order and f.up.
func (f *forest[T]) walk(root int) {
	f.order = append(f.order[:0], root)
	f.up[root] = nil
	for k := 0; k < len(f.order); k++ {
		node := f.order[k]
		for _, e := range f.edges[node] {
			if e != f.up[node] {
				f.up[e.other(node)] = e
				f.order = append(f.order, e.other(node))
			}
		}
	}
}

// pollEvery is the number of nodes between two looks at the context.
const pollEvery = 16

// aim walks the tree of a node, and sets the levels and the target spending at which it
// would be settled. A target may be negative.
func (f *forest[T]) aim(ctx context.Context, root int) error {
	if root >= f.n && len(f.edges[root]) > 0 {
		root = f.edges[root][0].agent
	}
	f.walk(root)
	if root >= f.n {
		f.level[root] = f.one.integer(0)
		return nil
	}
	// The edges fix the levels up to one factor, and the prices add up to the budgets.
	f.level[root] = f.one
	money, total := f.budgets[root], f.one.integer(0)
	err := visit(ctx, f.order[1:], false, func(node int) {
		e := f.up[node]
		v := f.value(e.agent, e.item-f.n)
		if node < f.n {
			f.level[node] = f.level[e.item].quo(v)
			money = money.add(f.budgets[node])
		} else {
			f.level[node] = f.level[e.agent].mul(v)
			total = total.add(f.level[node])
		}
	})
	if err != nil || total.sign() == 0 { // only rounding can leave a total of 0
		return err
	}
	factor := money.quo(total)
	err = visit(ctx, f.order, false, func(node int) {
		f.level[node] = f.level[node].mul(factor)
		f.surplus[node] = f.level[node]
		if node < f.n {
			f.surplus[node] = f.budgets[node]
		}
	})
	if err != nil {
		return err
	}
	// What a node's children leave of its budget or price must pass to its parent.
	return visit(ctx, f.order[1:], true, func(node int) {
		e := f.up[node]
		e.target = f.surplus[node]
		f.surplus[e.other(node)] = f.surplus[e.other(node)].sub(e.target)
	})
}

// visit calls do on each node until ctx ends. Exact levels can be very long.
func visit(ctx context.Context, nodes []int, backward bool, do func(node int)) error {
	for k := range nodes {
		if k%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if backward {
			k = len(nodes) - 1 - k
		}
		do(nodes[k])
	}
	return nil
}

// advance moves the tree just aimed toward its target, as far as no spending turns
// negative. If it stops short, the tree falls apart, and its parts are added to pending.
func (f *forest[T]) advance(pending []int) []int {
	var blocker *edge[T]
	step := f.one
	for _, node := range f.order[1:] {
		if e := f.up[node]; e.target.sign() < 0 {
			if reach := e.money.quo(e.money.sub(e.target)); blocker == nil || reach.less(step) {
				blocker, step = e, reach
			}
		}
	}
	f.settled[f.order[0]] = blocker == nil
	for _, node := range f.order[1:] {
		f.settled[node] = blocker == nil
		e := f.up[node]
		if blocker == nil {
			e.money = e.target
		} else {
			e.money = e.money.add(step.mul(e.target.sub(e.money)))
		}
		if e == blocker || e.money.sign() <= 0 {
			pending = f.cut(e, pending)
		}
	}
	return pending
}

// enter adds an improving edge. If that closes a cycle, it sends money round the cycle, which
// leaves all prices as they are, until an edge is empty.
func (f *forest[T]) enter(p pair, pending []int) []int {
	item := f.n + p.item
	money := f.one.integer(0)
	f.up[item] = nil
	f.walk(p.agent)
	if f.up[item] != nil {
		// On the way up from the item, the edges that leave items lose and the others gain.
		money = f.up[item].money
		for node := item; node != p.agent; node = f.up[node].other(node) {
			if node >= f.n && f.up[node].money.less(money) {
				money = f.up[node].money
			}
		}
		for node := item; node != p.agent; node = f.up[node].other(node) {
			e := f.up[node]
			if node < f.n {
				e.money = e.money.add(money)
			} else if e.money = e.money.sub(money); e.money.sign() <= 0 {
				pending = f.cut(e, pending)
			}
		}
	}
	f.link(p, money)
	pending = append(pending, p.agent)
	for _, node := range pending {
		f.settled[node] = false
	}
	return pending
}

func (f *forest[T]) link(p pair, money T) {
	e := &edge[T]{agent: p.agent, item: f.n + p.item, money: money, target: money}
	f.edges[e.agent] = append(f.edges[e.agent], e)
	f.edges[e.item] = append(f.edges[e.item], e)
}

// cut removes an edge and adds its ends to pending.
func (f *forest[T]) cut(e *edge[T], pending []int) []int {
	for _, node := range [...]int{e.agent, e.item} {
		k := slices.Index(f.edges[node], e)
		f.edges[node] = slices.Delete(f.edges[node], k, k+1)
	}
	return append(pending, e.agent, e.item)
}

// pairs lists the edges.
func (f *forest[T]) pairs() []pair {
	var all []pair
	for _, edges := range f.edges[:f.n] {
		for _, e := range edges {
			all = append(all, pair{e.agent, e.item - f.n})
		}
	}
	return all
}
