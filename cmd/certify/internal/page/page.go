// Package page writes a report as one self-contained HTML page, with no script
// and no network, for a participant who knows no theory. Floats place marks on
// charts; every figure that is printed comes from an exact number.
package page

import (
	_ "embed" // the template and its style sheet
	"html/template"
	"io"
	"slices"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/text/explain"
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
	Chores, Weighted, Lottery bool
	Limits                    []string
	Broken, Others            []guarantee // the claims that fail, and the rest
	Bonus, Lacking            []guarantee // the scorecard's properties that hold, and the rest
	People, Index             []person
	HasCharts                 bool
	HasPS, HasTPS, HasFloor   bool
	HeatMap                   *heatMap
	Items                     []itemRow
	Outcomes                  []outcome
	Unlisted                  int // allocations that are not among Outcomes
}

type guarantee struct {
	Verdict                evidence.Verdict
	Claim, Meaning, Detail string
}

type outcome struct {
	Number        int
	Chance, Exact string
	Broken        bool
	Bundles       []bundle
	Unallocated   string
}

type bundle struct{ Agent, Items, Value string }

// A subject is what a page is about.
type subject struct {
	in        *fair.Instance
	weighted  bool
	bounds    *fair.Bounds // nil without limits
	lottery   fair.Lottery // nil for a fractional allocation
	marginals fair.Fractional
	report    *evidence.Report
}

// Write writes the page for a report on the document's outcome.
func Write(w io.Writer, doc *document.Document, report *evidence.Report, digest string) error {
	const mostWithoutIndex = 6
	in := doc.Instance
	if err := in.Require("the page", fair.FeatureEntitlements, fair.FeatureLimits); err != nil {
		return err
	}
	layout, err := template.New("page").Parse(markup)
	if err != nil {
		return err
	}
	s := &subject{in: in, weighted: in.Has(fair.FeatureEntitlements), lottery: doc.Outcome().Support(), marginals: doc.Outcome().Marginals(in), report: report}
	v := view{
		Style: style, Title: explain.Safe(doc.Title), Source: doc.Source, Note: doc.Note,
		Subject: explain.Subject(in, doc.Outcome()), Digest: digest, Verdict: report.Verdict,
		Chores: in.Kind() != fair.Goods, Weighted: s.weighted, Lottery: s.lottery != nil,
	}
	if in.Has(fair.FeatureLimits) {
		s.bounds, v.Limits = in.Bounds(), explain.Limits(in)
	}
	v.People = s.people()
	if len(v.People) > mostWithoutIndex {
		v.Index = byName(v.People)
	}
	for _, p := range v.People {
		if c := p.Chart; c != nil {
			v.HasCharts, v.HasPS, v.HasTPS = true, c.PS != nil, c.TPS != nil
			v.HasFloor = v.HasFloor || c.Floor != nil
		}
	}
	v.HeatMap = newHeatMap(in, s.marginals)
	if v.HeatMap == nil || s.bounds != nil {
		v.Items = s.itemRows()
	}
	v.Outcomes = s.outcomes()
	v.Unlisted = len(s.lottery) - len(v.Outcomes)
	for _, f := range report.Claims {
		if f.Verdict == evidence.Fails {
			v.Broken = append(v.Broken, s.guarantee(f))
		} else {
			v.Others = append(v.Others, s.guarantee(f))
		}
	}
	for _, f := range report.Scorecard {
		if f.Verdict == evidence.Holds {
			v.Bonus = append(v.Bonus, s.guarantee(f))
		} else {
			v.Lacking = append(v.Lacking, s.guarantee(f))
		}
	}
	return layout.Execute(w, v)
}

func (s *subject) guarantee(f evidence.Finding) guarantee {
	return guarantee{f.Verdict, explain.Claim(f.Claim), explain.Meaning(s.in, f.Claim), explain.Finding(s.in, s.report, f)}
}

// outcomes lists the allocations or, if that would swamp the page, only those in which a guarantee fails.
func (s *subject) outcomes() (list []outcome) {
	const mostNames = 30_000
	names := 0
	for _, entry := range s.lottery {
		for _, items := range entry.Allocation {
			names += 1 + len(items)
		}
	}
	for k := range s.lottery {
		broken := slices.ContainsFunc(s.report.Claims, func(f evidence.Finding) bool {
			c := f.Evidence.Case
			return f.Verdict == evidence.Fails && c != nil && c.Allocation != nil && *c.Allocation == k
		})
		if broken || names <= mostNames {
			list = append(list, s.outcome(k, broken))
		}
	}
	return list
}

func (s *subject) outcome(k int, broken bool) outcome {
	in, entry := s.in, s.lottery[k]
	o := outcome{Number: k + 1, Chance: percent(entry.Probability), Exact: explain.Fraction(entry.Probability), Broken: broken}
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
	return o
}
