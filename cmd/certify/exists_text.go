package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/text/explain"
	"github.com/certify-fair/certify/rational"
)

// existence prints the answer about the claims that were asked, with its lottery or its reason.
func (o *output) existence(in *fair.Instance, e *counterexamples.Existence, asked []fair.Claim) {
	wanted := wantedOf(&e.Existence, asked)
	switch {
	case e.Reason != "":
		fmt.Fprintf(o, "\n%s: the limits cannot be met: %s.\n\n", o.paint(red, "IMPOSSIBLE"), explain.Safe(e.Reason))
		o.howToVerify(e)
	case e.Verdict == evidence.Impossible:
		fmt.Fprintf(o, "\n%s: no %s meets %s.\n\n", o.paint(red, "IMPOSSIBLE"), subjectOf(&e.Existence, asked), wanted)
		o.refutation(in, e)
	case e.Verdict != evidence.Exists:
		fmt.Fprintf(o, "\n%s: the question was not settled. A longer --time-limit may help.\n", o.paint(yellow, "UNDECIDED"))
		if e.Reached.Rat != nil {
			fmt.Fprintf(o, "The search reached a ratio of %s, which is not proven the best.\n", rational.Describe(e.Reached.Rat))
		}
	case e.Maximize == nil:
		fmt.Fprintf(o, "\n%s: this lottery meets %s.\n", o.paint(green, "EXISTS"), wanted)
		o.existingLottery(in, e)
	default:
		if wanted != "" {
			wanted = " under " + wanted
		}
		fmt.Fprintf(o, "\n%s: the best ratio of %s%s is %s. This lottery reaches it.\n", o.paint(green, "EXISTS"),
			explain.Safe(e.Maximize.String()), wanted, rational.Describe(e.Ratio.Rat))
		o.existingLottery(in, e)
	}
}

// wantedOf lists the claims that were asked, and a maximised notion that has no best ratio.
func wantedOf(e *evidence.Existence, asked []fair.Claim) string {
	wanted := explain.Safe(explain.Claims(asked))
	if e.Maximize == nil || e.Verdict == evidence.Exists {
		return wanted
	}
	if wanted != "" {
		wanted += " and "
	}
	return wanted + "any ratio of " + explain.Safe(e.Maximize.String())
}

// subjectOf says what a question is about: allocations, unless some claim is on the lottery as a whole.
func subjectOf(e *evidence.Existence, claims []fair.Claim) string {
	sort := "complete"
	if e.Partial {
		sort = "partial or complete"
	}
	isOnLottery := func(claim fair.Claim) bool {
		scope := notion.Of(claim).Scope
		return claim.ExAnte() || scope == notion.WholeLottery || scope == notion.Chances
	}
	if slices.ContainsFunc(claims, isOnLottery) || e.Maximize != nil && isOnLottery(*e.Maximize) {
		return "lottery over " + sort + " allocations"
	}
	return sort + " allocation"
}

func (o *output) existingLottery(in *fair.Instance, e *counterexamples.Existence) {
	for _, entry := range e.Lottery {
		fmt.Fprintf(o, "\nWith probability %s:\n", rational.Describe(entry.Probability))
		o.allocation(in, entry.Allocation)
	}
	if len(e.Claims) > 0 {
		o.findingsOn(in, e.Lottery, e.Evidence.Claims)
	}
}

// refutation says why no lottery exists, and shows the weights where one set of them is the whole proof.
func (o *output) refutation(in *fair.Instance, e *counterexamples.Existence) {
	if o.argument != nil {
		o.cases()
		return
	}
	r := e.Evidence.Refutation
	searched := e.Basis == evidence.Search || r.Search != nil || len(r.Reasons) > 0
	separates := len(r.Weightings) == 1 && (!searched || len(r.Weightings[0]) > 0)
	switch {
	case len(r.Trade) > 0, r.Dominated != nil:
		fmt.Fprintln(o, "A trade would improve every lottery that meets the other claims, so none is ex-ante fPO.")
	case len(r.Weightings) > 1:
		fmt.Fprintln(o, "Every lottery that meets the other claims has more allocations than the support may have.")
	case !separates && !searched:
		fmt.Fprintln(o, "A lottery has at least one allocation.")
	case !separates || searched && !weighsExpectations(e):
		if strings.HasPrefix(subjectOf(&e.Existence, e.Claims), "lottery") {
			fmt.Fprintln(o, "No allocation meets the ex-post claims.")
		}
	default:
		fmt.Fprint(o, "Weigh what each agent gets, less what she is owed, as below. The claims make the expected\n",
			"sum at least 0, but it is negative in every allocation that could be in such a lottery.\n\n")
		o.weights(in, e, r.Weightings[0])
		fmt.Fprintln(o)
	}
	if len(r.Reasons) > 0 {
		fmt.Fprintln(o, "With --explain the reasons are set out, case by case.")
	}
	o.howToVerify(e)
}

func (o *output) howToVerify(e *counterexamples.Existence) {
	fmt.Fprintf(o, "With --json the report holds the proof, which \"certify verify\" re-checks by %s.\n", e.Basis)
}

// weighsExpectations reports whether the one weighting is on ex-ante claims.
func weighsExpectations(e *counterexamples.Existence) bool {
	claim := weighedClaim(e, e.Evidence.Refutation.Weightings[0][0])
	return claim.ExAnte() || notion.Of(claim) == notion.Chance
}

func weighedClaim(e *counterexamples.Existence, w evidence.Weight) fair.Claim {
	if w.Claim < 0 {
		return *e.Maximize
	}
	return e.Claims[w.Claim]
}

func (o *output) weights(in *fair.Instance, e *counterexamples.Existence, weights []evidence.Weight) {
	rows := [][]string{{"Weight", "Claim", "Agent"}}
	for _, w := range weights {
		agent := explain.Safe(in.Agents[w.Agent])
		if w.Other != nil {
			agent += ", against " + explain.Safe(in.Agents[*w.Other])
		}
		switch notion.Of(weighedClaim(e, w)) {
		case notion.Chance:
			agent += ", for " + explain.Safe(in.Items[w.Demand])
		case notion.SDEF:
			agent += fmt.Sprintf(", in count %d", w.Demand+1)
		}
		rows = append(rows, []string{rational.Describe(w.Weight.Rat), explain.Claim(weighedClaim(e, w)), agent})
	}
	o.table(rows)
}
