package veto

import (
	"iter"
	"slices"

	"github.com/certify-fair/certify/internal/kernel/notion"
)

// A condition is a statement about one agent's values for parts of two bundles: hers, and a second.
// It is a comparison if it has terms, and otherwise a conjunction or a disjunction.
type condition struct {
	terms []term // their sum must be above bound
	bound float64

	parts []condition
	any   bool
}

// A term is a multiple of the value of a set of items. Bit k of own or second stands for the k-th item of that bundle.
type term struct {
	own, second uint16
	factor      float64
}

func (t *term) at(sums []float64, own, second []uint16) float64 {
	return float64(t.factor * sums[own[t.own]|second[t.second]])
}

// tolerance tells a tie from the least difference between multiples of whole values.
const tolerance = 1e-6

// holds takes the value of each set of items, and the subsets of each of the two bundles in rising order.
func (c *condition) holds(sums []float64, own, second []uint16) bool {
	if c.terms != nil {
		total := 0.0
		for k := range c.terms {
			total += c.terms[k].at(sums, own, second)
		}
		return total > c.bound
	}
	for k := range c.parts {
		if c.parts[k].holds(sums, own, second) == c.any {
			return c.any
		}
	}
	return !c.any
}

// mostNodes bounds the size of one condition. A larger one would make each step of the search too slow.
const mostNodes = 4096

// A compiler turns a statement into a condition, with negations moved into the comparisons.
type compiler struct {
	agent       int
	own, second int // the sizes of the bundles, which hold the first items
	ratio       float64
	nodes       int
	failed      bool // the statement is too large, counts items, or looks beyond her values and the two bundles
}

// join returns the conjunction or the disjunction, merged with those of its parts that are of the same sort.
func (c *compiler) join(disjunction bool, parts iter.Seq[condition]) condition {
	joined := condition{any: disjunction}
	for part := range parts {
		c.nodes++
		c.failed = c.failed || c.nodes > mostNodes
		switch {
		case c.failed:
			return condition{}
		case part.terms == nil && part.any == disjunction:
			joined.parts = append(joined.parts, part.parts...)
		case part.terms == nil && len(part.parts) == 0: // a constant that settles the whole
			return part
		default:
			joined.parts = append(joined.parts, part)
		}
	}
	if len(joined.parts) == 1 {
		return joined.parts[0]
	}
	return joined
}

func (c *compiler) both(disjunction bool, a, b condition) condition {
	return c.join(disjunction, slices.Values([]condition{a, b}))
}

// formula returns the condition that a formula has the given truth value.
func (c *compiler) formula(formula notion.Formula, truth bool) condition {
	each := func(formulas iter.Seq[notion.Formula]) iter.Seq[condition] {
		return func(yield func(condition) bool) {
			for part := range formulas {
				if !yield(c.formula(part, truth)) {
					return
				}
			}
		}
	}
	switch f := formula.(type) {
	case nil:
		return condition{any: !truth}
	case notion.Constant:
		return condition{any: bool(f) != truth}
	case notion.Toward:
		return c.formula(f.Formula, truth)
	case notion.Not:
		return c.formula(f.Formula, !truth)
	case notion.If:
		return c.both(truth, c.formula(f.Condition, !truth), c.formula(f.Then, truth))
	case notion.All:
		return c.join(!truth, each(iter.Seq[notion.Formula](f)))
	case notion.Any:
		return c.join(truth, each(iter.Seq[notion.Formula](f)))
	case notion.Comparison:
		ratio := 1.0
		if f.Scaled {
			ratio = c.ratio
		}
		if truth {
			return c.sum(nil, []multiple{{1, f.Gets}, {-ratio, f.Against}}, -tolerance)
		}
		return c.sum(nil, []multiple{{-1, f.Gets}, {ratio, f.Against}}, tolerance)
	}
	c.failed = true
	return condition{}
}

type multiple struct {
	factor float64
	of     notion.Term
}

// sum returns the condition that the terms and the multiples add up to more than the bound.
func (c *compiler) sum(terms []term, pending []multiple, bound float64) condition {
	if len(pending) == 0 {
		if len(terms) == 0 {
			return condition{any: bound > 0}
		}
		return condition{terms: terms, bound: bound}
	}
	first, rest := pending[0], slices.Clip(pending[1:])
	// An extreme that helps the sum needs one option to reach the bound, and one that harms it needs all.
	options := func(options iter.Seq[notion.Option], helps bool) condition {
		return c.join(helps, func(yield func(condition) bool) {
			for option := range options {
				reached := c.sum(terms, append(rest, multiple{first.factor, option.Term}), bound)
				if !yield(c.both(!helps, c.formula(option.If, helps), reached)) {
					return
				}
			}
		})
	}
	switch t := first.of.(type) {
	case notion.Worth:
		return c.sum(append(slices.Clip(terms), c.worth(t, first.factor)), rest, bound)
	case notion.Multiple:
		factor, _ := t.Factor.Float64()
		return c.sum(terms, append(rest, multiple{float64(first.factor * factor), t.Term}), bound)
	case notion.Sum:
		for _, part := range t {
			rest = append(rest, multiple{first.factor, part})
		}
		return c.sum(terms, rest, bound)
	case notion.Greatest:
		return options(iter.Seq[notion.Option](t), first.factor > 0)
	case notion.Least:
		return options(iter.Seq[notion.Option](t), first.factor < 0)
	}
	c.failed = true
	return condition{}
}

func (c *compiler) worth(w notion.Worth, factor float64) term {
	t := term{factor: factor}
	c.failed = c.failed || w.Agent != c.agent || w.Usable
	for _, item := range w.Bundle {
		switch {
		case item < c.own:
			t.own |= 1 << item
		case item < c.own+c.second:
			t.second |= 1 << (item - c.own)
		default:
			c.failed = true
		}
	}
	return t
}
