// Package argument words the proof of a "no" as a case analysis that a person can follow.
package argument

import (
	"context"
	"fmt"
	"math/big"
	"strings"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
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
	steps := shorteningSteps / int64(leavesOf(answer.Evidence.Refutation))
	var failure error
	shorten := func(p *reason.Problem, leaf *evidence.Refutation) {
		if len(leaf.Reasons) == 0 || len(leaf.Reasons) > mostTreeBytes {
			return
		}
		if short := refute.Tree(effort.NewMeter(ctx, steps), p, refute.Options{Shorten: steps}); short != nil {
			leaf.Reasons = short
		}
		if a.problems[leaf] = p; failure == nil {
			failure = p.Check(leaf.Reasons)
		}
	}
	if err := answer.Conclude(reason.WithFinder(context.WithoutCancel(ctx), shorten), in, claims, lottery); err != nil {
		return nil, err
	}
	return a, failure
}

func leavesOf(r *evidence.Refutation) (count int) {
	for k := 0; r != nil && k < len(r.Branches); k++ {
		count += leavesOf(r.Branches[k])
	}
	return max(count, 1)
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

// say adds a line, and returns its number.
func (w *writer) say(depth int, text string) int {
	w.lines = append(w.lines, Line{Depth: depth, Text: text})
	return len(w.lines)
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
func (w *writer) claim(position int) fair.Claim {
	if position < 0 {
		return *w.answer.Maximize
	}
	return w.claims[position]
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
