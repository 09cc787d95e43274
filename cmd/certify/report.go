package main

import (
	"fmt"
	"slices"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/text/explain"
	"github.com/certify-fair/certify/rational"
)

// report prints the overall verdict, a line a claim, and the table of agents.
func (o *output) report(in *fair.Instance, report *certify.Report) {
	fmt.Fprintf(o, "\n%s\n\n", o.headline(report))
	o.findings(in, report)
	if len(report.Agents) == 0 {
		return
	}
	rows := [][]string{{"Agent", "PS", "TPS", "Worst", "Expected", "Best"}}
	for _, a := range report.Agents {
		rows = append(rows, []string{explain.Safe(a.Name), cell(a.PS), cell(a.TPS), cell(a.Worst), cell(a.Expected), cell(a.Best)})
	}
	if in.Has(fair.FeatureLimits) { // where PS and TPS are not defined
		for k := range rows {
			rows[k] = slices.Delete(rows[k], 1, 3)
		}
	}
	fmt.Fprintln(o)
	o.table(rows)
	if len(report.Scorecard) == 0 {
		return
	}
	fmt.Fprint(o, "\nScorecard (not claimed; it does not change the verdict)\n\n")
	var plain output // nobody promised these, so no failure is red
	rows = [][]string{{"", "Property", "Best ratio"}}
	for _, f := range report.Scorecard {
		rows = append(rows, []string{plain.verdict(f.Verdict), f.Claim.String(), cell(f.Evidence.BestRatio), explain.Finding(in, report, f)})
	}
	o.table(rows)
}

// findings prints a line a claim, with its violation or its tightest case.
func (o *output) findings(in *fair.Instance, report *certify.Report) {
	var rows [][]string
	for _, f := range report.Claims {
		rows = append(rows, []string{o.verdict(f.Verdict), explain.Claim(f.Claim), explain.Finding(in, report, f)})
	}
	o.table(rows)
}

// findingsOn prints findings that come without a report, after an empty line.
func (o *output) findingsOn(in *fair.Instance, outcome fair.Outcome, findings []evidence.Finding) {
	if subject, err := evidence.NewSubject(in, outcome); err == nil {
		fmt.Fprintln(o)
		o.findings(in, &certify.Report{Claims: findings, Agents: subject.Standings()})
	}
}

func (o *output) headline(report *certify.Report) string {
	count := func(verdict evidence.Verdict) string {
		others := slices.DeleteFunc(slices.Clone(report.Claims), func(f evidence.Finding) bool { return f.Verdict != verdict })
		return fmt.Sprintf("%d of %s", len(others), explain.Count(len(report.Claims), "claim"))
	}
	switch report.Verdict {
	case certify.Certified:
		return o.paint(green, "CERTIFIED") + ": every claim holds."
	case certify.Refuted:
		return o.paint(red, "REFUTED") + ": " + count(evidence.Fails) + " failed."
	}
	return o.paint(yellow, "UNDECIDED") + ": nothing failed, but " + count(evidence.Undecided) + " stayed open. A longer --time-limit may help."
}

func (o *output) verdict(v evidence.Verdict) string {
	switch v {
	case evidence.Holds:
		return o.paint(green, "holds")
	case evidence.Fails:
		return o.paint(red, "FAILS")
	}
	return o.paint(yellow, "undecided")
}

func cell(x rational.Number) string {
	if x.Rat == nil {
		return "-"
	}
	return rational.Describe(x.Rat)
}
