package rounding

import (
	"context"
	"errors"
	"math/big"
	"slices"
)

// hub is the node that feeds every agent and drains every item. Item j is node
// j + 1, and each strictly fractional share has a node after those.
const hub = 0

// An edge has a fractional flow and stands at its floor or its ceiling. Sending
// a unit from tail to head moves it to the other side, and reverses it.
type edge struct {
	tail, head  int32
	agent, item int32    // of a share; agent is Nobody on the other edges
	deadline    *big.Int // when its time on its present side runs out
	moved       bool     // it has changed sides since the schedule last heard
}

// An arc is an edge as one of its ends sees it.
type arc struct{ edge, far int32 }

// A circulation is an integral flow within the floors and ceilings, balanced
// except at the nodes that have an excess.
type circulation struct {
	edges  []edge
	exits  [][]arc // for each node, the unsettled edges whose tail it is
	excess []int32 // inflow less outflow
	hold   holder

	sources []int32 // includes every node of positive excess
	touched []int32 // includes every moved edge

	queue   []int32
	via     []int32 // the edge by which the search reached each node
	reached []int   // the last search that did
	search  int
}

// A holder is told each time that an agent takes a seat of an item, or gives it up.
type holder func(agent, item int, taken bool)

// newCirculation puts every edge at its floor. An agent's shares hang from a
// chain whose edges carry her prefix sums, the longest next to the hub.
func newCirculation(p Problem, hold holder) *circulation {
	c := &circulation{hold: hold, excess: make([]int32, 1+p.Items)}
	given := make([]big.Int, p.Items)
	for i, shares := range p.Shares {
		var part big.Int // of the prefix sum, beyond its floor
		var floor, last int32
		for _, s := range shares {
			if s.Amount.Sign() == 0 {
				continue
			}
			if s.Amount.Cmp(p.Whole) == 0 {
				hold(i, s.Item, true)
				continue
			}
			node := int32(len(c.excess))
			c.excess = append(c.excess, 0)
			if last != hub {
				c.connect(edge{tail: node, head: last, agent: Nobody}, floor, &part, p.Whole)
			}
			c.connect(edge{tail: node, head: int32(s.Item + 1), agent: int32(i), item: int32(s.Item)}, 0, s.Amount, p.Whole)
			given[s.Item].Add(&given[s.Item], s.Amount)
			if part.Add(&part, s.Amount).Cmp(p.Whole) >= 0 {
				part.Sub(&part, p.Whole)
				floor++
			}
			last = node
		}
		c.connect(edge{tail: hub, head: last, agent: Nobody}, floor, &part, p.Whole)
	}
	var seats, part big.Int
	for j := range given {
		seats.QuoRem(&given[j], p.Whole, &part)
		c.connect(edge{tail: int32(j + 1), head: hub, agent: Nobody}, int32(seats.Int64()), &part, p.Whole)
	}
	c.index()
	return c
}

// connect adds an edge with the flow floor + part/whole. An integral flow never
// changes, so it leaves only its mark on the excesses.
func (c *circulation) connect(e edge, floor int32, part, whole *big.Int) {
	c.excess[e.tail] -= floor
	c.excess[e.head] += floor
	if part.Sign() > 0 {
		e.deadline = new(big.Int).Sub(whole, part)
		c.edges = append(c.edges, e)
	}
}

// index lists each node's exits, with room for every edge that meets it.
func (c *circulation) index() {
	nodes := len(c.excess)
	degree := make([]int32, nodes)
	for _, e := range c.edges {
		degree[e.tail]++
		degree[e.head]++
	}
	c.exits = make([][]arc, nodes)
	store := make([]arc, 2*len(c.edges))
	for v, d := range degree {
		c.exits[v], store = store[:0:d], store[d:]
		if c.excess[v] > 0 {
			c.sources = append(c.sources, int32(v))
		}
	}
	for k, e := range c.edges {
		c.exits[e.tail] = append(c.exits[e.tail], arc{int32(k), e.head})
	}
	c.via, c.reached = degree, make([]int, nodes)
}

// cross sends a unit along edge k, which leaves it without an arc.
func (c *circulation) cross(k int32) {
	e := &c.edges[k]
	exits := c.exits[e.tail]
	exits[slices.Index(exits, arc{k, e.head})] = exits[len(exits)-1]
	c.exits[e.tail] = exits[:len(exits)-1]
	c.excess[e.tail]--
	c.excess[e.head]++
	if e.agent != Nobody {
		c.hold(int(e.agent), int(e.item), e.head == e.item+1)
	}
	e.tail, e.head = e.head, e.tail
}

// settle moves edge k to its other side for good.
func (c *circulation) settle(k int32) {
	c.sources = append(c.sources, c.edges[k].head)
	c.cross(k)
}

// balance routes every excess to a deficit. What remains of the fractional
// allocation is a circulation within the same bounds, so there is always a path.
func (c *circulation) balance(ctx context.Context) error {
	for _, source := range c.sources {
		for c.excess[source] > 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
			v, found := c.nearestDeficit(source)
			if !found {
				return errors.New("rounding: a share is not between 0 and the whole")
			}
			for v != source {
				k := c.via[v]
				e := &c.edges[k]
				c.cross(k)
				c.exits[v] = append(c.exits[v], arc{k, e.head})
				e.moved = !e.moved
				c.touched = append(c.touched, k)
				v = e.head
			}
		}
	}
	c.sources = c.sources[:0]
	return ctx.Err()
}

// nearestDeficit searches breadth first, and leaves the path in c.via.
func (c *circulation) nearestDeficit(source int32) (node int32, found bool) {
	c.search++
	c.reached[source] = c.search
	c.queue = append(c.queue[:0], source)
	for at := 0; at < len(c.queue); at++ {
		for _, a := range c.exits[c.queue[at]] {
			if c.reached[a.far] == c.search {
				continue
			}
			c.reached[a.far], c.via[a.far] = c.search, a.edge
			if c.excess[a.far] < 0 {
				return a.far, true
			}
			c.queue = append(c.queue, a.far)
		}
	}
	return 0, false
}

// takeMoved returns the unsettled edges that have changed sides since the last
// call. The slice is valid until the next balance.
func (c *circulation) takeMoved() []int32 {
	moved := c.touched[:0]
	for _, k := range c.touched {
		if c.edges[k].moved {
			c.edges[k].moved = false
			moved = append(moved, k)
		}
	}
	c.touched = c.touched[:0]
	return moved
}
