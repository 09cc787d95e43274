package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/explain"
	"github.com/certify-fair/certify/rational"
)

// The verdicts of a hunt, and the kinds of conjecture.
const (
	counterexample = "counterexample"
	noneFound      = "none-found"

	aboutExistence   = "existence"
	aboutImplication = "implication"
	aboutAlgorithm   = "algorithm"
)

// A huntReport is what hunt prints with --json.
type huntReport struct {
	header
	Verdict    string          `json:"verdict"`
	Tried      int64           `json:"tried"`
	Seed       uint64          `json:"seed"`
	Undecided  int64           `json:"undecided"`
	Margin     rational.Number `json:"margin,omitzero"`
	Complete   bool            `json:"complete"`
	Stopped    string          `json:"stopped,omitempty"`
	Conjecture string          `json:"conjecture"`
	Range      huntRange       `json:"range"`
	Reproduce  string          `json:"reproduce"`

	Failure     counterexamples.Failure `json:"failure,omitempty"`
	Detail      string                  `json:"detail,omitempty"`
	ErrorOutput string                  `json:"stderr,omitempty"`
	Given       []evidence.Finding      `json:"given,omitempty"`
	Claims      []evidence.Finding      `json:"claims,omitempty"`
	Existence   *evidence.Existence     `json:"existence,omitempty"`
	Document    *document.Document      `json:"document"`
}

type huntRange struct {
	Kind   string `json:"kind"`
	Agents string `json:"agents"`
	Items  string `json:"items"`
	Values string `json:"values"`
	Shard  string `json:"shard,omitempty"`
}

// hunt prints the conjecture, the range, and the counterexample or what its absence means.
func (o *output) hunt(r *huntReport, c counterexamples.Conjecture, found *counterexamples.Counterexample) {
	fmt.Fprintf(o, "Conjecture: %s.\n", explain.Safe(conjectureText(c)))
	fmt.Fprintf(o, "Range: %s, agents %s, items %s, values %s", r.Range.Kind, r.Range.Agents, r.Range.Items, r.Range.Values)
	if r.Range.Shard != "" {
		fmt.Fprintf(o, ", shard %s", r.Range.Shard)
	}
	fmt.Fprint(o, ".\n\n")
	if found == nil {
		o.noneFound(r)
	} else {
		o.counterexample(r, found)
	}
	if r.Undecided > 0 {
		fmt.Fprintf(o, "Of the instances tried, %d stayed undecided; any of them may be a counterexample.\n", r.Undecided)
	}
	if found != nil {
		fmt.Fprintf(o, "\nReproduce it with:\n  %s\n", explain.Safe(r.Reproduce))
	}
}

func conjectureText(c counterexamples.Conjecture) string {
	claims := listClaims(c.Claims)
	switch {
	case c.Rule != "" && claims == "":
		return fmt.Sprintf("the rule %s always meets its guarantees", c.Rule)
	case c.Rule != "":
		return fmt.Sprintf("the rule %s always meets %s", c.Rule, claims)
	case c.Command != "":
		return fmt.Sprintf("the command %q always meets %s", c.Command, claims)
	case len(c.Given) > 0:
		return fmt.Sprintf("every complete allocation that meets %s meets %s", listClaims(c.Given), claims)
	}
	return "there is always a lottery that meets " + claims
}

func (r *huntReport) instances() string { return explain.Count(int(r.Tried), "instance") }

func (r *huntReport) stopText() string {
	return map[string]string{"time-limit": "time ran out", "interrupt": "the hunt was interrupted"}[r.Stopped]
}

func (o *output) noneFound(r *huntReport) {
	fmt.Fprintf(o, "%s in %s", o.paint(green, "NONE FOUND"), r.instances())
	switch {
	case r.Complete:
		part, symmetry := "range", " up to symmetry"
		if r.Range.Shard != "" {
			part = "shard"
		}
		if r.Conjecture == aboutAlgorithm {
			symmetry = ""
		}
		fmt.Fprintf(o, ": the whole %s was searched%s.\nThat proves nothing beyond this %[1]s.\n", part, symmetry)
	case r.Stopped != "":
		fmt.Fprintf(o, ", when %s. That proves nothing.\n", r.stopText())
	default:
		fmt.Fprintln(o, ". That proves nothing.")
	}
	if r.Margin.Rat != nil {
		fmt.Fprintf(o, "The closest margin was %s; below 0, a claim fails.\n", rational.Describe(r.Margin.Rat))
	}
}

func (o *output) counterexample(r *huntReport, found *counterexamples.Counterexample) {
	in, outcome := found.Document.Instance, found.Document.Outcome()
	fmt.Fprintf(o, "%s with %s and %s, after %s.\n", o.paint(red, "COUNTEREXAMPLE"),
		explain.Count(in.N(), "agent"), explain.Count(in.M(), "item"), r.instances())
	if !found.Minimal {
		fmt.Fprintf(o, "It may not be minimal: %s while it was being shrunk.\n", r.stopText())
	}
	rows := [][]string{append([]string{""}, in.Items...)}
	for i, values := range in.Values {
		rows = append(rows, []string{in.Agents[i]})
		for _, v := range values {
			rows[i+1] = append(rows[i+1], v.RatString())
		}
	}
	fmt.Fprintln(o)
	o.table(rows)
	fmt.Fprintln(o)
	switch found.Failure {
	case counterexamples.NoLottery:
		fmt.Fprintf(o, "No lottery over complete allocations meets %s.\n", explain.Safe(listClaims(found.Document.Claims)))
		o.refutation(in, found.Existence)
	case counterexamples.ClaimFails:
		o.failingOutcome(in, outcome, slices.Concat(found.Given, found.Claims))
	case counterexamples.Crash:
		fmt.Fprintf(o, "The program crashed: %s.\n", explain.Safe(found.Detail))
	case counterexamples.Hang:
		fmt.Fprintf(o, "The program hung: %s. If it is only slow, raise --rule-timeout.\n", explain.Safe(found.Detail))
	case counterexamples.InvalidOutput:
		fmt.Fprintf(o, "The program's output is invalid: %s.\n", explain.Safe(found.Detail))
	}
	if text := strings.TrimRight(found.ErrorOutput, "\r\n"); text != "" {
		fmt.Fprint(o, "\nIts error output:\n")
		for line := range strings.Lines(text) {
			fmt.Fprintln(o, "  |", explain.Safe(strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r")))
		}
	}
}

func (o *output) failingOutcome(in *fair.Instance, outcome fair.Outcome, findings []evidence.Finding) {
	lottery := outcome.Support()
	for k, entry := range lottery {
		if len(lottery) == 1 {
			fmt.Fprintln(o, "The allocation:")
		} else {
			fmt.Fprintf(o, "Allocation %d, with probability %s:\n", k+1, rational.Describe(entry.Probability))
		}
		o.allocation(in, entry.Allocation)
	}
	if lottery == nil {
		fmt.Fprintln(o, "The fractional allocation:")
		var rows [][]string
		for i, fractions := range outcome.Marginals(in) {
			rows = append(rows, []string{in.Agents[i]})
			for _, x := range fractions {
				rows[i] = append(rows[i], x.RatString())
			}
		}
		o.table(rows)
	}
	if subject, err := evidence.NewSubject(in, outcome); err == nil {
		fmt.Fprintln(o)
		o.findings(in, &certify.Report{Verdict: certify.Refuted, Claims: findings, Agents: subject.Standings()})
	}
}
