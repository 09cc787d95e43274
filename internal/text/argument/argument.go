// Package argument words the proof of a "no" as a case analysis that a person can follow.
package argument

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/reason"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/refute"
	"github.com/certify-fair/certify/internal/text/explain"
)

// A Style sets what is not fixed wording. That has only letters, digits and common punctuation.
type Style struct {
	Text   func(string) string // for users' text, which is safe for a terminal already
	Number func(*big.Rat) string
}

// Plain is the style for a terminal.
var Plain = Style{Text: func(text string) string { return text }, Number: (*big.Rat).RatString}

// A Line is one step of an argument, within so many suppositions. Other lines refer to it by its position, counted from 1.
type Line struct {
	Depth  int
	Text   string
	IsNote bool // it comes after the steps, and is none
}

// An Argument shows that no lottery meets some claims, or none with a better ratio.
type Argument struct {
	in       *fair.Instance
	answer   *evidence.Existence
	claims   []fair.Claim
	problems map[*evidence.Refutation]*reason.Problem // of the leaves that have trees
}

const (
	// shorteningSteps, about nanoseconds, are for all the leaves together.
	shorteningSteps = 2_500_000_000
	// MostLines is the length of the longest argument that is worded.
	MostLines = 5000
	// mostTreeBytes is more than any tree takes whose argument is that short.
	mostTreeBytes = 1 << 20
)

// Shorten replaces the trees of an answer that has a refutation by the shortest that it finds, and returns their argument.
// If ctx ends, the trees that are left stay as they are.
func Shorten(ctx context.Context, in *fair.Instance, answer *evidence.Existence, claims []fair.Claim, lottery fair.Lottery) (*Argument, error) {
	a := &Argument{in: in, answer: answer, claims: claims, problems: map[*evidence.Refutation]*reason.Problem{}}
	leaves := leavesOf(answer.Evidence.Refutation)
	steps, dropped := shorteningSteps/int64(len(leaves)), map[*evidence.Refutation][][]evidence.Weight{}
	for _, leaf := range leaves {
		if a.isOnFloors(leaf) { // a tree says the same with its figures
			dropped[leaf], leaf.Weightings = leaf.Weightings, nil
		}
	}
	var failure error
	shorten := func(p *reason.Problem, leaf *evidence.Refutation) {
		if len(leaf.Reasons) == 0 && dropped[leaf] == nil || len(leaf.Reasons) > mostTreeBytes {
			return
		}
		if short := refute.Tree(effort.NewMeter(ctx, steps), p, refute.Options{Shorten: steps}); short != nil {
			leaf.Reasons = short
		}
		if len(leaf.Reasons) > 0 {
			a.problems[leaf], failure = p, cmp.Or(failure, p.Check(leaf.Reasons))
		}
	}
	always := context.WithoutCancel(ctx)
	err := answer.Conclude(reason.WithFinder(always, shorten), in, claims, lottery)
	for leaf, weightings := range dropped {
		if len(leaf.Reasons) == 0 {
			leaf.Weightings = weightings
		}
	}
	return a, cmp.Or(err, failure, answer.Conclude(always, in, claims, lottery))
}

func leavesOf(r *evidence.Refutation) (leaves []*evidence.Refutation) {
	for _, branch := range r.Branches {
		leaves = append(leaves, leavesOf(branch)...)
	}
	if leaves == nil {
		return []*evidence.Refutation{r}
	}
	return leaves
}

// isOnFloors reports whether a leaf is just one weighting of shares that are owed in every allocation.
func (a *Argument) isOnFloors(leaf *evidence.Refutation) bool {
	isOther := func(w evidence.Weight) bool { return a.claim(w.Claim).ExAnte() || !notion.Of(a.claim(w.Claim)).IsShare }
	return len(leaf.Weightings) == 1 && len(leaf.Reasons) == 0 && leaf.Search == nil && !slices.ContainsFunc(leaf.Weightings[0], isOther)
}

// Lines words the argument. It returns nil if that takes more than [MostLines].
func (a *Argument) Lines(style Style) []Line {
	w := &writer{Argument: a, style: style, hasFigures: new(bool)}
	w.shares()
	w.refutation(a.answer.Evidence.Refutation, nil, 0)
	if len(w.lines) > MostLines {
		return nil
	}
	if *w.hasFigures {
		w.lines = append(w.lines, Line{IsNote: true, Text: "The figures in brackets take the items left to go where it best suits that agent."})
	}
	return w.lines
}

// A writer gathers the lines of an argument.
type writer struct {
	*Argument
	style      Style
	lines      []Line
	hasFigures *bool // of a case that is not settled
}

func (w *writer) say(depth int, text string) {
	w.lines = append(w.lines, Line{Depth: depth, Text: text})
}

// agent names an agent. Beyond the instance's own is nobody, who holds what is left out.
func (w *writer) agent(i int) string {
	if i >= w.in.N() {
		return "nobody"
	}
	return w.style.Text(explain.Name(w.in.Agents[i]))
}

func (w *writer) item(j int) string { return w.style.Text(explain.Name(w.in.Items[j])) }

func (w *writer) items(set uint64) (names []string) {
	for j := range reason.Members(set) {
		names = append(names, w.item(j))
	}
	return names
}

func (w *writer) bundle(items []int) string {
	names := make([]string, len(items))
	for k, j := range items {
		names[k] = w.item(j)
	}
	return w.style.Text("{") + strings.Join(names, ", ") + w.style.Text("}")
}

// claim returns the claim at a position, or the maximised notion.
func (a *Argument) claim(position int) fair.Claim {
	if position < 0 {
		return *a.answer.Maximize
	}
	return a.claims[position]
}

func (w *writer) claimName(position int) string {
	name := w.style.Text(explain.Claim(w.claim(position)))
	if position < 0 && w.answer.Ratio.Rat != nil {
		return "a better ratio of " + name
	}
	return name
}

// joined lists words as "a, b and c", with any conjunction.
func joined(words []string, conjunction string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return fmt.Sprint(strings.Join(words[:last], ", "), " ", conjunction, " ", words[last])
}
