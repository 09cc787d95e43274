// Package page writes a report as one self-contained HTML page, with no script
// and no network, for a participant who knows no theory. Floats place marks on
// charts; every figure that is printed comes from an exact number.
package page

import (
	_ "embed" // the template and its style sheet
	"html/template"
	"io"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/explain"
	"github.com/certify-fair/certify/rational"
)

var (
	//go:embed page.html
	markup string
	//go:embed page.css
	style template.CSS
)

type view struct {
	Style                     template.CSS
	Title, Source, Note       string
	Subject, Digest           string
	Verdict                   evidence.Summary
	Chores                    bool
	Broken, Others, Scorecard []guarantee
	Charts                    []chart
	HasFloor, HasTPS          bool
	HeatMap                   heatMap
	Outcomes                  []outcome
}

type guarantee struct {
	Verdict                evidence.Verdict
	Claim, Meaning, Detail string
}

type outcome struct {
	Number        int
	Chance, Exact string
	Open, Broken  bool
	Bundles       []bundle
	Unallocated   string
}

type bundle struct{ Agent, Items, Value string }

// Write writes the page for a report on the document's outcome.
func Write(w io.Writer, doc *document.Document, report *evidence.Report, digest string) error {
	layout, err := template.New("page").Parse(markup)
	if err != nil {
		return err
	}
	in, marginals := doc.Instance, doc.Outcome().Marginals(doc.Instance)
	v := view{
		Style: style, Title: explain.Safe(doc.Title), Source: doc.Source, Note: doc.Note,
		Subject: explain.Subject(in, doc.Outcome()), Digest: digest, Verdict: report.Verdict, Chores: in.Kind() == fair.Chores,
		Charts: charts(in, report, marginals), HasTPS: in.Kind() != fair.Mixed,
		HeatMap: newHeatMap(in, marginals), Outcomes: outcomes(in, doc.Outcome().Support(), report),
	}
	v.HasFloor = slices.ContainsFunc(v.Charts, func(c chart) bool { return c.Floor != nil })
	for _, f := range report.Claims {
		if f.Verdict == evidence.Fails {
			v.Broken = append(v.Broken, newGuarantee(in, report, f))
		} else {
			v.Others = append(v.Others, newGuarantee(in, report, f))
		}
	}
	for _, f := range report.Scorecard {
		v.Scorecard = append(v.Scorecard, newGuarantee(in, report, f))
	}
	return layout.Execute(w, v)
}

func newGuarantee(in *fair.Instance, report *evidence.Report, f evidence.Finding) guarantee {
	return guarantee{f.Verdict, explain.Claim(f.Claim), explain.Meaning(in, f.Claim), explain.Finding(in, report, f)}
}

// outcomes lists the allocations. A long list starts folded, but for violations.
func outcomes(in *fair.Instance, lottery fair.Lottery, report *evidence.Report) []outcome {
	const mostOpenRows = 60
	list := make([]outcome, len(lottery))
	for k, entry := range lottery {
		o := outcome{Number: k + 1, Chance: percent(entry.Probability), Exact: explain.Fraction(entry.Probability), Open: len(lottery)*in.N() <= mostOpenRows}
		for i, items := range entry.Allocation {
			o.Bundles = append(o.Bundles, bundle{explain.Safe(in.Agents[i]), explain.Bundle(in, items), explain.Decimal(in.Value(i, items))})
		}
		var left []int
		for j, owner := range entry.Allocation.Owners(in.M()) {
			if owner < 0 {
				left = append(left, j)
			}
		}
		if left != nil {
			o.Unallocated = explain.Bundle(in, left)
		}
		list[k] = o
	}
	for _, f := range report.Claims {
		if c := f.Evidence.Case; f.Verdict == evidence.Fails && c != nil && c.Allocation != nil {
			list[*c.Allocation].Open, list[*c.Allocation].Broken = true, true
		}
	}
	return list
}

// percent never rounds a chance to certainty or to nothing.
func percent(chance *big.Rat) string {
	switch text := rational.Decimal(rational.Mul(chance, rational.Int(100)), 3); {
	case chance.Sign() > 0 && chance.Cmp(big.NewRat(1, 1000)) < 0:
		return "<0.1%"
	case text == "100" && !chance.IsInt():
		return ">99.9%"
	default:
		return text + "%"
	}
}
