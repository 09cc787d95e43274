package pair

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"sync/atomic"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/grade"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// A Test holds one rule to one property. It is safe for concurrent use.
type Test struct {
	Property report.Property
	// InRange says which instances the rule may be given.
	InRange func(*fair.Instance) bool

	repeated atomic.Bool // the rule has been seen to repeat its outcomes
}

// A Rule returns a document with the instance and a valid outcome.
type Rule func(*fair.Instance) (*document.Document, error)

// A Result is what the pairs of one source show.
type Result struct {
	// First and Pair are nil unless they refute the property.
	First *document.Document
	Pair  *report.Pair

	Margin  *big.Rat // the least among the values that moved, or nil
	LeftOut bool     // some outcome left items out
	Runs    int      // of the rule
}

// HasPairs reports whether a source stands for any pair in the range.
func (t *Test) HasPairs(source *fair.Instance) bool {
	_, changes := t.pairs(source)
	for range changes {
		return true
	}
	return false
}

// Run tests the pairs of a source, up to the first that fails. An error of the rule is returned as it is.
func (t *Test) Run(ctx context.Context, source *fair.Instance, rule Rule) (r Result, err error) {
	run := func(in *fair.Instance) (*document.Document, error) {
		d, err := rule(in)
		r.Runs, r.LeftOut = r.Runs+1, r.LeftOut || err == nil && grade.LeavesOut(in, d.Outcome())
		return d, err
	}
	in, changes := t.pairs(source)
	var (
		first  *document.Document
		before []*big.Rat
	)
	for c := range changes {
		if first == nil {
			if first, err = run(in); err != nil {
				return r, err
			}
			before = first.Outcome().Expected(in)
		}
		second, err := run(c.second)
		if err != nil {
			return r, err
		}
		for place, chances := range second.Outcome().Marginals(c.second) {
			agent := c.agents[place]
			if t.Property == report.Truthful && agent != c.at {
				continue
			}
			after := rational.Dot(chances, lists.Select(in.Values[agent], c.items))
			switch order := after.Cmp(before[agent]); {
			case order > 0 && c.mustNotRise, order < 0 && c.mustNotFall:
				r.First, r.Pair = first, &report.Pair{Changed: c.at, Agent: agent, Document: (*report.Document)(second)}
				r.Pair.First.Rat, r.Pair.Second.Rat = before[agent], after
				return r, t.confirm(ctx, r, rule)
			case order != 0:
				margin := rational.Abs(grade.Margin(after, before[agent]))
				r.Margin = rational.Min(margin, cmp.Or(r.Margin, margin))
			}
		}
	}
	return r, nil
}

// ErrVaries says that a rule's outcome is not a function of the instance, so that two outcomes cannot be compared.
var ErrVaries = errors.New("the rule gave different chances for one and the same instance, so no property of two instances can be tested; " +
	"if it draws at random, have it give the whole lottery, or fix its seed")

// confirm passes a find through the checker. For the first, it also runs the rule again, since a rule
// that draws one allocation at random would seem to fail every property.
func (t *Test) confirm(ctx context.Context, r Result, rule Rule) error {
	const repeats = 8
	for k := 0; k < 2*repeats && !t.repeated.Load(); k++ {
		d := []*document.Document{r.First, (*document.Document)(r.Pair.Document)}[k%2]
		again, err := rule(d.Instance)
		if err != nil {
			return err
		}
		x, y := d.Outcome().Marginals(d.Instance), again.Outcome().Marginals(d.Instance)
		if !slices.EqualFunc(slices.Concat(x...), slices.Concat(y...), arith.Equal) {
			return ErrVaries
		}
	}
	t.repeated.Store(true)
	_, err := report.Verify(ctx, &report.Hunt{
		Verdict: report.Counterexample, Conjecture: report.AboutAlgorithm, Failure: report.PropertyFails,
		Property: t.Property, Pair: r.Pair, Document: (*report.Document)(r.First),
	})
	if err != nil {
		return fmt.Errorf("internal error: the search and the checker disagree on the values %v; please report this: %w", r.First.Instance.Values, err)
	}
	return nil
}
