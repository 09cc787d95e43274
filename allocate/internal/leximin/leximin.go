// Package leximin finds the fractional allocation within an instance's limits that raises
// the least scaled value as far as it goes, then the next, and so on.
//
// Each round is a linear program: the greatest level that every agent who is still rising
// can reach. By complementary slackness, its dual prices describe all of its optima: an
// agent whose value has a price stays at that level, a count that has a price stays at its
// bound, and a cell that has a reduced cost stays as it is. What is left falls into
// independent parts, each with rounds of its own, so the programs shrink quickly.
//
// A program holds only the cells that have looked useful, and prices the others exactly
// (column generation). The first start is a best flow, and each later one is the last basis.
package leximin

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/flow"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// A row is a constraint on the cells that are still free.
type row struct {
	bounds exactlp.Bounds
	state  exactlp.State
	place  int      // in the program last built
	price  *big.Int // in the program last solved, on a scale common to its rows
}

// An agent has a row for her count of items, and one for her value, less scale times the
// level while she is rising.
type agent struct {
	count, value row
	scale        *big.Rat
	rising       bool
}

// A cell is an agent's part of an item that she may hold.
type cell struct {
	agent, item int
	value       *big.Int // in her own unit
	state       exactlp.State
	working     bool // it is in the programs; otherwise it is 0
}

type solver struct {
	agents  []agent
	items   []row
	x       fair.Fractional
	ceiling *big.Rat // no level is higher
}

// Solve returns the leximin allocation of a valid instance without item conflicts. An
// agent's scale is the value of the best bundle that she may hold less that of the worst,
// minimums aside, and she is left out if that is 0. Solve tells progress how many agents
// have reached their level. If no allocation meets the limits, the error is a [*flow.Shortage].
func Solve(ctx context.Context, in *fair.Instance, progress func(done int)) (fair.Fractional, error) {
	s, cells, weights, err := newSolver(ctx, in)
	if err != nil {
		return nil, err
	}
	start, err := flow.Maximize(ctx, in, weights, nil)
	if err != nil {
		return nil, err
	}
	s.x = start.X
	if err := s.seed(ctx, in, cells, weights, start.ItemPrices); err != nil {
		return nil, err
	}
	pending := s.split(cells, rational.Int(-1))
	for len(pending) > 0 {
		p := pending[len(pending)-1]
		rest, err := s.round(ctx, p)
		if err != nil {
			return nil, err
		}
		pending = append(pending[:len(pending)-1], rest...)
		done := in.N()
		for _, p := range pending {
			done -= len(s.risers(p))
		}
		progress(done)
	}
	return s.x, nil
}

// newSolver also returns the weights that put each agent's values on her scale.
func newSolver(ctx context.Context, in *fair.Instance) (s *solver, cells []*cell, weights []*big.Rat, err error) {
	b := in.Bounds()
	s = &solver{ceiling: rational.Int(1)}
	if in.Kind() == fair.Chores {
		s.ceiling = new(big.Rat)
	}
	between := func(least, most int) row {
		return row{bounds: exactlp.Between(rational.Int(least), rational.Int(most)), state: exactlp.Basic}
	}
	s.items = lists.Of(in.M(), func(j int) row { return between(b.ItemMinimums[j], b.ItemCapacities[j]) })
	for i := range in.N() {
		if err := ctx.Err(); err != nil {
			return nil, nil, nil, err
		}
		values, unit := rational.Integers(in.Values[i])
		var permitted []*big.Int
		for j, v := range values {
			if b.ItemCapacities[j] > 0 && b.Capacity(i) > 0 && !b.Barred(i, j) {
				cells, permitted = append(cells, &cell{agent: i, item: j, value: v}), append(permitted, v)
			}
		}
		a := agent{count: between(b.AgentMinimums[i], b.Capacity(i)), value: row{state: exactlp.Basic}, scale: span(permitted, b.Capacity(i))}
		weight := new(big.Rat)
		if a.scale.Sign() > 0 {
			a.rising, a.value.bounds = true, exactlp.NonNegative()
			weight.Inv(rational.Mul(a.scale, unit))
		}
		s.agents, weights = append(s.agents, a), append(weights, weight)
	}
	return s, cells, weights, nil
}

// span returns the greatest sum of at most so many values, less the least. It sorts them.
func span(values []*big.Int, most int) *big.Rat {
	slices.SortFunc(values, (*big.Int).Cmp)
	span := new(big.Int)
	for k := range min(most, len(values)) {
		if worst := values[k]; worst.Sign() < 0 {
			span.Sub(span, worst)
		}
		if best := values[len(values)-1-k]; best.Sign() > 0 {
			span.Add(span, best)
		}
	}
	return new(big.Rat).SetInt(span)
}

// A part is a connected set of free cells, in the order of their agents.
type part struct {
	cells         []*cell
	agents, items []int
	level         *big.Rat // its rising agents have reached it
}

// split returns the parts of these cells in which someone is rising.
func (s *solver) split(cells []*cell, level *big.Rat) []*part {
	n := len(s.agents)
	leader := lists.Identity(n + len(s.items))
	find := func(node int) int {
		for leader[node] != node {
			leader[node] = leader[leader[node]]
			node = leader[node]
		}
		return node
	}
	for _, c := range cells {
		leader[find(c.agent)] = find(n + c.item)
	}
	parts, listed := make([]*part, len(leader)), make([]bool, len(leader))
	for _, c := range cells {
		root := find(c.agent)
		if parts[root] == nil {
			parts[root] = &part{level: level}
		}
		p := parts[root]
		p.cells = append(p.cells, c)
		if !listed[c.agent] {
			p.agents, listed[c.agent] = append(p.agents, c.agent), true
		}
		if !listed[n+c.item] {
			p.items, listed[n+c.item] = append(p.items, c.item), true
		}
	}
	return slices.DeleteFunc(parts, func(p *part) bool { return p == nil || len(s.risers(p)) == 0 })
}

// risers returns the agents of a part who are rising.
func (s *solver) risers(p *part) []int {
	return slices.DeleteFunc(slices.Clone(p.agents), func(i int) bool { return !s.agents[i].rising })
}
