// Package leximin finds the fractional allocation that raises the least scaled value as far
// as it goes, then the next, and so on: within an instance's limits, or on any cells and bounds.
//
// Each round is a linear program: the greatest level that every agent who is still rising
// can reach. By complementary slackness, its dual prices describe all of its optima: an
// agent whose value has a price stays at that level, a count that has a price stays at its
// bound, and a cell that has a reduced cost stays as it is. So does a cell that those determine.
// What is left falls into independent parts, each with rounds of its own, so the programs shrink quickly.
//
// A program holds only the cells that have looked useful, and prices the others exactly
// (column generation). Each starts from the last basis.
package leximin

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// A Problem is to choose each cell's amount, from 0 to 1, within the bounds of the agents and the items.
type Problem struct {
	Agents  []Agent
	Items   []exactlp.Bounds // on the sum of each one's amounts
	Cells   []*Cell          // in the order of their agents
	Ceiling *big.Rat         // no level is higher
}

// An Agent stands for one or more who are alike, and get alike. Her level, which must be at
// least −1, is her base plus the value of her amounts, over her scale. With the scale 0 she has none.
type Agent struct {
	Members     int
	Count       exactlp.Bounds // on the sum of each member's amounts
	Base, Scale *big.Rat
}

// A Cell is an agent's part of an item.
type Cell struct {
	Agent, Item int
	Value       *big.Int
	Amount      *big.Rat // at first, that of some solution within the bounds
	// Working says that it is in the programs. Set it where that is likely to be needed.
	Working bool

	state exactlp.State
}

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
	count, value   row
	members, scale *big.Rat
	rising         bool
}

type solver struct {
	agents  []agent
	items   []row
	ceiling *big.Rat
	seats   big.Int // scratch
}

// Raise gives the cells their amounts in the leximin solution. It tells progress how many
// agents have reached their level.
func (problem Problem) Raise(ctx context.Context, progress func(done int)) error {
	s := newSolver(problem)
	pending := s.split(problem.Cells, rational.Int(-1))
	for len(pending) > 0 {
		p := pending[len(pending)-1]
		rest, err := s.round(ctx, p)
		if err != nil {
			return err
		}
		pending = append(pending[:len(pending)-1], rest...)
		done := len(s.agents)
		for _, p := range pending {
			done -= len(s.risers(p))
		}
		progress(done)
	}
	return nil
}

func newSolver(problem Problem) *solver {
	s := &solver{ceiling: problem.Ceiling}
	s.items = lists.Map(problem.Items, func(bounds exactlp.Bounds) row { return row{bounds: bounds, state: exactlp.Basic} })
	for _, given := range problem.Agents {
		a := agent{
			count: row{bounds: given.Count, state: exactlp.Basic}, value: row{state: exactlp.Basic},
			members: rational.Int(given.Members), scale: given.Scale, rising: given.Scale.Sign() > 0,
		}
		if a.rising {
			a.value.bounds.Lower = rational.Neg(given.Base)
		}
		s.agents = append(s.agents, a)
	}
	for _, c := range problem.Cells {
		c.Working = c.Working || c.Amount.Sign() > 0
		if c.Amount.Sign() > 0 && c.Amount.IsInt() {
			c.state = exactlp.AtUpper
		}
	}
	return s
}

// A part is a connected set of free cells, in the order of their agents.
type part struct {
	cells         []*Cell
	agents, items []int
	level         *big.Rat // its rising agents have reached it
}

// split returns the parts of these cells in which someone is rising.
func (s *solver) split(cells []*Cell, level *big.Rat) []*part {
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
		leader[find(c.Agent)] = find(n + c.Item)
	}
	parts, listed := make([]*part, len(leader)), make([]bool, len(leader))
	for _, c := range cells {
		root := find(c.Agent)
		if parts[root] == nil {
			parts[root] = &part{level: level}
		}
		p := parts[root]
		p.cells = append(p.cells, c)
		if !listed[c.Agent] {
			p.agents, listed[c.Agent] = append(p.agents, c.Agent), true
		}
		if !listed[n+c.Item] {
			p.items, listed[n+c.Item] = append(p.items, c.Item), true
		}
	}
	return slices.DeleteFunc(parts, func(p *part) bool { return p == nil || len(s.risers(p)) == 0 })
}

// risers returns the agents of a part who are rising.
func (s *solver) risers(p *part) []int {
	return slices.DeleteFunc(slices.Clone(p.agents), func(i int) bool { return !s.agents[i].rising })
}
