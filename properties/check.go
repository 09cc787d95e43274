package properties

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/solve/sample"
	"github.com/certify-fair/certify/internal/text/explain"
)

// Check tests that an allocation rule meets the claims on generated instances
// of the shape:
//
//	func TestMyRule(t *testing.T) {
//		properties.Check(t, properties.Shape{}, myRule, "EF1", "1/2-MMS")
//	}
//
// The rule returns a [fair.Allocation], a [fair.Lottery] or a
// [fair.Fractional], and may change the instance that it is given. The test
// fails if the rule panics, returns an error or an invalid outcome, or breaks
// a claim. It then shows a minimal instance (see [Shrink]) as a document that
// the certify command reads.
//
// The flag -rapid.checks sets the number of instances, 100 by default.
func Check[O fair.Outcome](t rapid.TB, shape Shape, rule func(*fair.Instance) (O, error), claims ...string) {
	t.Helper()
	trial, err := newTrial(shape, rule, claims)
	if err != nil {
		t.Fatalf("properties.Check: %v", err)
		return
	}
	var smallest *violation
	fails := func(in *fair.Instance) bool {
		found := trial.run(context.Background(), in)
		if found != nil {
			smallest = found
		}
		return found != nil
	}
	instances, search := Instances(shape), &mutedTB{TB: t}
	rapid.Check(search, func(t *rapid.T) {
		if fails(instances.Draw(t, "instance")) {
			t.Fatal("the rule fails")
		}
	})
	switch {
	case smallest != nil:
		Shrink(context.Background(), smallest.Instance, shape, fails)
		t.Logf("%s", strings.TrimSuffix(search.complaint, "\nFailed test output:"))
		t.Fatalf("%v", smallest)
	case search.Failed():
		t.Fatalf("%s", search.complaint)
	}
}

// Meets returns what [Check] tests as a rapid property, for [Fuzz]:
//
//	func FuzzMyRule(f *testing.F) {
//		properties.Fuzz(f, properties.Meets(properties.Shape{}, myRule, "EF1"))
//	}
func Meets[O fair.Outcome](shape Shape, rule func(*fair.Instance) (O, error), claims ...string) func(*rapid.T) {
	trial, err := newTrial(shape, rule, claims)
	if err != nil {
		return func(t *rapid.T) { t.Fatalf("properties.Meets: %v", err) }
	}
	instances := Instances(shape)
	return func(t *rapid.T) {
		if found := trial.run(t.Context(), instances.Draw(t, "instance")); found != nil {
			t.Fatalf("%v", found)
		}
	}
}

// A trial holds a rule to its claims.
type trial struct {
	rule   func(*fair.Instance) (fair.Outcome, error)
	claims []fair.Claim
}

func newTrial[O fair.Outcome](shape Shape, rule func(*fair.Instance) (O, error), texts []string) (trial, error) {
	if rule == nil {
		return trial{}, errors.New("the rule is nil")
	}
	if len(texts) == 0 {
		return trial{}, errors.New(`there is no claim to test: give at least one, such as "complete"`)
	}
	if err := shape.Validate(); err != nil {
		return trial{}, err
	}
	claims, err := shape.Definitions.ParseClaims(texts...)
	for _, claim := range claims {
		err = errors.Join(err, claim.DefinedFor(shape.Kind))
	}
	return trial{rule: func(in *fair.Instance) (fair.Outcome, error) { return rule(in) }, claims: claims}, err
}

// run returns how the rule fails on the instance, or nil.
func (tr trial) run(ctx context.Context, in *fair.Instance) *violation {
	found := &violation{Document: document.Document{Instance: in, Claims: tr.claims}}
	outcome, err := tr.apply(in)
	if err != nil {
		found.reason = err.Error()
		return found
	}
	report, err := certify.Check(ctx, in, outcome, tr.claims, certify.Options{})
	switch {
	case err != nil:
		found.reason = fmt.Sprintf("the claims cannot be checked: %v", err)
	case report.Verdict == certify.Certified:
		return nil
	default:
		found.reason = broken(in, report)
	}
	if x, ok := outcome.(fair.Fractional); ok {
		found.Fractional = x
	} else {
		found.Lottery = outcome.Support()
	}
	return found
}

// apply returns the rule's outcome if it is valid. The rule gets a copy of the
// instance, so that it is judged by the values that it was given.
func (tr trial) apply(in *fair.Instance) (outcome fair.Outcome, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			outcome, err = nil, fmt.Errorf("the rule panics: %v%s", cause, panicSite())
		}
	}()
	if outcome, err = tr.rule(sample.Clone(in)); err != nil {
		return nil, fmt.Errorf("the rule returns an error: %w", err)
	}
	if outcome == nil {
		return nil, errors.New("the rule returns no outcome")
	}
	if err := outcome.Validate(in); err != nil {
		return nil, fmt.Errorf("the rule's outcome is invalid: %w", err)
	}
	return outcome, nil
}

// panicSite lists the calls from the panic that is being recovered up to the
// rule. It has no addresses, since rapid shrinks only failures that repeat exactly.
func panicSite() string {
	callers := make([]uintptr, 32)
	const ownFrames = 3 // Callers, this function and the deferred one
	frames := runtime.CallersFrames(callers[:runtime.Callers(ownFrames, callers)])
	var site strings.Builder
	for more := true; more; {
		var frame runtime.Frame
		if frame, more = frames.Next(); strings.Contains(frame.Function, "certify/properties.") {
			break
		}
		if !strings.HasPrefix(frame.Function, "runtime.") {
			fmt.Fprintf(&site, "\n\tat %s:%d", frame.File, frame.Line)
		}
	}
	return site.String()
}

// A violation is a document on which a rule fails, and the reason.
type violation struct {
	document.Document
	reason string
}

func (v *violation) String() string {
	var text strings.Builder
	fmt.Fprintln(&text, v.reason)
	if err := document.Write(&text, &v.Document); err != nil {
		fmt.Fprintf(&text, "with the values %v", v.Instance.Values)
	}
	return strings.TrimSpace(text.String())
}

// broken gives a line to each claim that does not hold.
func broken(in *fair.Instance, report *certify.Report) string {
	var lines []string
	for _, f := range report.Claims {
		if f.Verdict != evidence.Holds {
			lines = append(lines, fmt.Sprintf("%v %v: %s", f.Claim, f.Verdict, explain.Finding(in, report, f)))
		}
	}
	return strings.Join(lines, "\n")
}

// A mutedTB holds back rapid's report of a failure, so that shrinking can go on.
type mutedTB struct {
	rapid.TB
	complaint string
}

func (m *mutedTB) Errorf(format string, args ...any) { m.complaint = fmt.Sprintf(format, args...) }
func (m *mutedTB) Failed() bool                      { return m.complaint != "" }
func (m *mutedTB) FailNow()                          {}

func (m *mutedTB) Logf(format string, args ...any) {
	if !m.Failed() {
		m.Helper()
		m.TB.Logf(format, args...)
	}
}

func (m *mutedTB) Log(args ...any) { m.Logf("%s", fmt.Sprint(args...)) }
