package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/text/explain"
)

// A survey is the result of relate, as the text, the JSON and the diagram all read it.
type survey struct {
	name               string
	opts               counterexamples.RelateOptions
	span               report.Range
	implies, impliedBy []relation // of the same notions, in the same order
	existence          [3]relation
}

// A relation is named by the other notion, or by the claims that go with the subject.
type relation struct {
	counterexamples.Relation
	name string
}

func newSurvey(subject fair.Claim, opts counterexamples.RelateOptions, r *counterexamples.Relations) *survey {
	s := &survey{name: explain.Claim(subject), opts: opts, span: r.Range}
	s.existence = [3]relation{{r.Exists, "alone"}, {r.WithPO, "with PO"}, {r.WithExAntePS, "with ex-ante PS"}}
	for k, other := range r.Others {
		s.implies = append(s.implies, relation{r.Implies[k], explain.Claim(other)})
		s.impliedBy = append(s.impliedBy, relation{r.ImpliedBy[k], explain.Claim(other)})
	}
	return s
}

// stopped returns "time-limit" or "interrupt" if that cut the work.
func (s *survey) stopped() string {
	for _, r := range slices.Concat(s.existence[:], s.implies, s.impliedBy) {
		if r.Stopped == "time-limit" || r.Stopped == "interrupt" {
			return r.Stopped
		}
	}
	return ""
}

// scope says which instances and allocations the answers are about.
func (s *survey) scope() string {
	span := s.span
	span.Values = "" // they bound only the hunts
	text := rangeText(span) + assumedText(s.opts.Assume)
	if len(s.opts.Given) > 0 {
		text += ", allocations that meet " + explain.Claims(s.opts.Given)
	}
	return withPartial(text, s.opts.Partial)
}

// A standing is how far a relation is settled.
type standing string

const (
	provedInRange standing = "proved"
	partlyProved  standing = "partly-proved"
	refuted       standing = "refuted"
	undecided     standing = "undecided"
)

func (r relation) standing() standing {
	switch {
	case r.Counterexample != nil:
		return refuted
	case r.Stopped == "":
		return provedInRange
	case !r.isEmpty() && slices.Contains([]string{"effort", "memory", "too-large"}, r.Stopped):
		return partlyProved
	}
	// A run that was cut short may have proved only the sizes at which nearly everything holds.
	return undecided
}

// isEmpty reports whether no proof speaks of any allocation.
func (r relation) isEmpty() bool {
	return !slices.ContainsFunc(r.Proved, func(size report.ProvedSize) bool { return size.Empty() == "" })
}

// having returns the relations of some standings.
func having(relations []relation, standings ...standing) []relation {
	return slices.DeleteFunc(slices.Clone(relations), func(r relation) bool { return !slices.Contains(standings, r.standing()) })
}

// summary says in a few words what is known.
func (r relation) summary() string {
	switch r.standing() {
	case refuted:
		in := report.DocumentOf(r.Counterexample).Instance
		return fmt.Sprintf("refuted at %d x %d", in.N(), in.M())
	case undecided:
		if r.isEmpty() {
			return "undecided"
		}
		return "undecided beyond " + sizesText(r.Proved)
	}
	if r.isEmpty() {
		return "EMPTY: " + r.Proved[0].Empty()
	}
	return "proved at " + sizesText(r.Proved)
}

// sizesText writes sizes as "2..3 x 1..8, 4 x 1..6".
func sizesText(sizes []report.ProvedSize) string {
	type block struct{ agents, items report.Span }
	sizes = slices.SortedStableFunc(slices.Values(sizes), func(a, b report.ProvedSize) int { return a.Agents - b.Agents })
	var rows, blocks []block
	for _, s := range sizes {
		if k := len(rows) - 1; k >= 0 && rows[k].agents.To == s.Agents && rows[k].items.To+1 == s.Items {
			rows[k].items.To++
		} else {
			rows = append(rows, block{report.Span{From: s.Agents, To: s.Agents}, report.Span{From: s.Items, To: s.Items}})
		}
	}
	for _, row := range rows {
		if k := len(blocks) - 1; k >= 0 && blocks[k].items == row.items && blocks[k].agents.To+1 == row.agents.From {
			blocks[k].agents.To++
		} else {
			blocks = append(blocks, row)
		}
	}
	return strings.Join(lists.Map(blocks, func(b block) string { return fmt.Sprintf("%v x %v", b.agents, b.items) }), ", ")
}
