package existence

import (
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// A view is what one agent sees in one bundle, in her machine values.
type view struct {
	sum          int64
	high, low    int64 // the best value, at least 0, and the worst, at most 0
	least        int64 // the least absolute value
	leastNonzero int64
}

// In an empty bundle the least values are so large that EFX asks nothing.
var emptyView = view{least: 2 * beyond, leastNonzero: 2 * beyond}

// A position is an allocation of some or all of the items.
type position struct {
	owner []int
	count []int    // of items in each bundle
	code  []uint64 // of each bundle, if the table has codes
	views [][]view // by bundle, then by the agent who looks at it
}

func newPosition(t *table) *position {
	p := &position{owner: make([]int, t.m), count: make([]int, t.n), code: make([]uint64, t.n), views: lists.Matrix[view](t.n, t.n)}
	for k := range t.n {
		p.empty(k)
	}
	return p
}

func (p *position) empty(k int) {
	p.count[k], p.code[k] = 0, 0
	for i := range p.views[k] {
		p.views[k][i] = emptyView
	}
}

// give adds item j to bundle k.
func (p *position) give(t *table, j, k int) {
	p.owner[j] = k
	p.count[k]++
	if t.radix != nil {
		p.code[k] += t.radix[j]
	}
	views := p.views[k]
	for i, v := range t.value[j] {
		w := &views[i]
		w.sum += v
		w.high, w.low, w.least = max(w.high, v), min(w.low, v), min(w.least, arith.Abs(v))
		if v != 0 {
			w.leastNonzero = min(w.leastNonzero, arith.Abs(v))
		}
	}
}

// recount brings bundle k up to date with owner, which must be complete.
func (p *position) recount(t *table, k int) {
	p.empty(k)
	for j, holder := range p.owner {
		if holder == k {
			p.give(t, j, k)
		}
	}
}

// load makes p a complete allocation.
func (p *position) load(t *table, owner []int) {
	for k := range t.n {
		p.empty(k)
	}
	for j, k := range owner {
		p.give(t, j, k)
	}
}
