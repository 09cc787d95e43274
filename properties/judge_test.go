package properties_test

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

func reportOn(t rapid.TB, in *fair.Instance, outcome fair.Outcome, claims []fair.Claim) *certify.Report {
	t.Helper()
	report, err := certify.Check(context.Background(), in, outcome, claims, certify.Options{Workers: 1})
	if err != nil {
		t.Fatalf("checking %v on %s with %v: %v", claims, valuesOf(in), outcome, err)
	}
	return report
}

func verdictsOn(t rapid.TB, in *fair.Instance, outcome fair.Outcome, claims ...fair.Claim) (verdicts []evidence.Verdict) {
	t.Helper()
	for _, finding := range reportOn(t, in, outcome, claims).Claims {
		verdicts = append(verdicts, finding.Verdict)
	}
	return verdicts
}

func mustBeRight(t *rapid.T, got evidence.Verdict, q question, in *fair.Instance, outcome fair.Outcome) {
	if got == evidence.Undecided || (got == evidence.Holds) != q.holds {
		t.Fatalf("%v %v, but by its definition it is %t, on %s with %v", q.claim, got, q.holds, valuesOf(in), outcome)
	}
}

func TestVerdictsMatchTheDefinitions(t *testing.T) {
	type tally struct{ holds, asked int }
	tallies := map[fair.Notion]tally{}
	rapid.Check(t, func(t *rapid.T) {
		for _, q := range verdictsMatchTheDefinitions(t) {
			count := tallies[q.claim.Notion()]
			if count.asked++; q.holds {
				count.holds++
			}
			tallies[q.claim.Notion()] = count
		}
	})
	for _, notion := range fair.Notions() {
		count := tallies[notion]
		if count.asked == 0 && !testing.Short() {
			t.Errorf("no %s claim was asked", notion)
		}
		mustBeCommon(t, fmt.Sprintf("%s claims hold", notion), count.holds, count.asked, 5)
		if notion != "feasible" { // without limits it cannot fail
			mustBeCommon(t, fmt.Sprintf("%s claims fail", notion), count.asked-count.holds, count.asked, 5)
		}
	}
}

func FuzzVerdictsMatchTheDefinitions(f *testing.F) {
	properties.Fuzz(f, func(t *rapid.T) { verdictsMatchTheDefinitions(t) })
}

func verdictsMatchTheDefinitions(t *rapid.T) []question {
	in, outcome := drawOutcome(t)
	questions, undefined := drawQuestions(t, in, outcome)
	claims := claimsOf(questions)
	report := reportOn(t, in, outcome, claims)
	// Claims checked together may share work, so one is also checked alone.
	alone := rapid.IntRange(0, len(claims)-1).Draw(t, "checked alone")
	findings := slices.Concat(report.Claims, reportOn(t, in, outcome, claims[alone:alone+1]).Claims)
	for k, q := range append(questions, questions[alone]) {
		mustBeRight(t, findings[k].Verdict, q, in, outcome)
	}
	mustVerify(t, in, outcome, claims, report)
	for _, text := range undefined {
		claims, err := fair.ParseClaims(text)
		if err == nil {
			_, err = certify.Check(t.Context(), in, outcome, claims, certify.Options{})
		}
		if err == nil {
			t.Fatalf("%s is not defined, yet was checked, on %s with %v", text, valuesOf(in), outcome)
		}
	}
	return questions
}

// mustVerify passes the report through JSON to the checker of evidence.
func mustVerify(t *rapid.T, in *fair.Instance, outcome fair.Outcome, claims []fair.Claim, report *certify.Report) {
	data, err := json.Marshal(report)
	if err != nil {
		t.Fatal(err)
	}
	var read evidence.Report
	if err := json.Unmarshal(data, &read); err != nil {
		t.Fatal(err)
	}
	subject, err := evidence.NewSubject(in, outcome)
	if err == nil {
		err = subject.VerifyReport(t.Context(), claims, &read, nil)
	}
	if err != nil {
		t.Fatalf("the report on %s with %v does not verify: %v", valuesOf(in), outcome, err)
	}
}

func TestEveryAllocationIsJudgedRight(t *testing.T) { rapid.Check(t, everyAllocationIsJudgedRight) }
func FuzzEveryAllocationIsJudgedRight(f *testing.F) { properties.Fuzz(f, everyAllocationIsJudgedRight) }

// A claim without a ratio has no critical ratio to aim at. Among all the
// allocations of an instance, though, some meet it narrowly and some just miss.
func everyAllocationIsJudgedRight(t *rapid.T) {
	n := rapid.IntRange(2, 3).Draw(t, "agents")
	in := properties.Instances(properties.Shape{
		Kind: rapid.SampledFrom(kinds).Draw(t, "kind"), Agents: properties.Between(n, n), Items: properties.Between(3, 10-2*n),
	}).Draw(t, "instance")
	claims := slices.DeleteFunc(fair.MustParseClaims("Prop1", "EF1", "EFX", "EFX+", "EF11", "half-fair", "PO"),
		func(claim fair.Claim) bool { return claim.Validate(in) != nil })
	r := newReferee(in)
	for a := range allocationsFrom(make([]int, in.M()), n) {
		for k, got := range verdictsOn(t, in, a, claims...) {
			mustBeRight(t, got, question{claims[k], r.meets(a, claims[k], inFull)}, in, a)
		}
	}
}

func TestScorecardMatchesTheDefinitions(t *testing.T) { rapid.Check(t, scorecardMatchesTheDefinitions) }
func FuzzScorecardMatchesTheDefinitions(f *testing.F) {
	properties.Fuzz(f, scorecardMatchesTheDefinitions)
}

// A best ratio holds, and the ratio a hair more demanding does not.
func scorecardMatchesTheDefinitions(t *rapid.T) {
	in, outcome := drawOutcome(t)
	report, err := certify.Check(t.Context(), in, outcome, nil, certify.Options{Scorecard: true})
	if err != nil || len(report.Scorecard) == 0 {
		t.Fatalf("no scorecard on %s with %v: %v", valuesOf(in), outcome, err)
	}
	r := newReferee(in)
	for _, f := range report.Scorecard {
		if isSlow(f.Claim.Notion(), in) {
			continue
		}
		at, err := f.Claim.Ratio(in.N(), in.M())
		if err != nil {
			t.Fatal(err)
		}
		mustBeRight(t, f.Verdict, question{f.Claim, r.holds(outcome, f.Claim, at.Enclose(200).Lo)}, in, outcome)
		best := f.Evidence.BestRatio.Rat
		if best == nil || in.Kind() == fair.Mixed {
			continue
		}
		beyond := rational.Add(best, hair)
		if in.Kind() == fair.Chores {
			beyond = rational.Sub(best, hair)
		}
		if !r.holds(outcome, f.Claim, best) || r.holds(outcome, f.Claim, beyond) {
			t.Fatalf("%s is not the best ratio for %v on %s with %v", best, f.Claim, valuesOf(in), outcome)
		}
	}
	mustVerify(t, in, outcome, nil, report)
}

func TestInterruptedVerdictsAreNeverWrong(t *testing.T) {
	cutShort, cases := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		if cases++; interruptedVerdictsAreNeverWrong(t) {
			cutShort++
		}
	})
	mustBeCommon(t, "checks leave a claim undecided", cutShort, cases, 20)
}

func FuzzInterruptedVerdictsAreNeverWrong(f *testing.F) {
	properties.Fuzz(f, func(t *rapid.T) { interruptedVerdictsAreNeverWrong(t) })
}

// interruptedVerdictsAreNeverWrong reports whether a claim was left undecided.
func interruptedVerdictsAreNeverWrong(t *rapid.T) (cutShort bool) {
	in, outcome := drawOutcome(t)
	questions, _ := drawQuestions(t, in, outcome)
	ctx := &impatientContext{}
	ctx.Context, ctx.cancel = context.WithCancel(t.Context())
	defer ctx.cancel()
	ctx.patience.Store(rapid.Int64Range(0, 1000).Draw(t, "patience"))
	report, err := certify.Check(ctx, in, outcome, claimsOf(questions), certify.Options{Workers: 1})
	if err != nil {
		t.Fatalf("on %s with %v: %v", valuesOf(in), outcome, err)
	}
	for k, q := range questions {
		if got := report.Claims[k].Verdict; got == evidence.Undecided {
			cutShort = true
		} else {
			mustBeRight(t, got, q, in, outcome)
		}
	}
	if cutShort && report.Verdict == certify.Certified {
		t.Fatalf("certified with a claim undecided, on %s with %v", valuesOf(in), outcome)
	}
	return cutShort
}

// An impatientContext ends once it has been asked often enough whether it has.
type impatientContext struct {
	context.Context
	cancel   context.CancelFunc
	patience atomic.Int64
}

func (c *impatientContext) Err() error {
	if c.patience.Add(-1) < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

// The referee is only worth having if it is right too.
func TestRefereeMatchesTheReferenceCases(t *testing.T) {
	t.Run("plain", func(t *testing.T) { refereeMatches(t, "claims.json") })
	t.Run("weighted", func(t *testing.T) { refereeMatches(t, "notions.json") })
}

func refereeMatches(t *testing.T, file string) {
	var cases []struct {
		Name     string
		Document document.Document
		Expected map[string]bool
	}
	if err := json.Unmarshal(sharedtest.Cases(t, file), &cases); err != nil || len(cases) == 0 {
		t.Fatalf("%d cases: %v", len(cases), err)
	}
	for _, c := range cases {
		in := c.Document.Instance
		r := newReferee(in)
		for text, want := range c.Expected {
			claim := fair.MustParseClaims(text)[0]
			if isSlow(claim.Notion(), in) {
				continue
			}
			at, err := claim.Ratio(in.N(), in.M())
			if err != nil {
				t.Fatal(err)
			}
			if got := r.holds(c.Document.Outcome(), claim, at.Enclose(200).Lo); got != want {
				t.Errorf("%s: the referee finds %s %t", c.Name, text, got)
			}
		}
	}
}
