package properties

import (
	"context"
	"fmt"
	"strings"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/fair"
)

// Check tests that an allocation rule meets the claims on instances of the shape:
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
// Among the claims may stand the properties of two instances: "truthful", "anonymous",
// "resource-monotone" and "population-monotone". Their failure is shown as two documents.
//
// The flag -rapid.checks sets the number of checks, 100 by default. Each takes one of [Instances],
// and then a short search that the exact margin steers, in which the rule runs some 70 times.
func Check[O fair.Outcome](t rapid.TB, shape Shape, rule func(*fair.Instance) (O, error), claims ...string) {
	t.Helper()
	trials, err := newTrials(shape, rule, claims)
	if err != nil {
		t.Fatalf("properties.Check: %v", err)
		return
	}
	leftOut := false
	for _, trial := range trials {
		if !trial.check(t) {
			return
		}
		leftOut = leftOut || trial.leftOut.Load()
	}
	if leftOut {
		t.Logf(`The rule left items out, and even allocating nothing passes many tests. If every item must go to someone, add the claim "complete".`)
	}
}

// check reports whether the rule passes the trial, and otherwise fails the test.
func (tr *trial) check(t rapid.TB) bool {
	t.Helper()
	var (
		ctx      = context.Background()
		smallest *violation
		searched int // how often a search has failed
	)
	muted := &mutedTB{TB: t}
	rapid.Check(muted, func(t *rapid.T) {
		// Simpler draws do not simplify what a search finds. So once rapid has seen
		// such a failure repeat, its shrinker is given nothing to do.
		if searched == 2 {
			return
		}
		in := tr.instances.Draw(t, "instance")
		if found := tr.judge(in, 0).violation; found != nil {
			smallest = found
			t.Fatal("the rule fails")
		}
		if smallest != nil && searched == 0 {
			return
		}
		if found := tr.search(ctx, in, rapid.Uint64().Draw(t, "search")).violation; found != nil {
			smallest, searched = found, searched+1
			t.Fatal("the rule fails in a search")
		}
	})
	switch {
	case smallest != nil:
		smallest = tr.minimize(ctx, smallest)
		t.Logf("%s", strings.TrimSuffix(muted.complaint, "\nFailed test output:"))
		t.Fatalf("%v", smallest)
	case muted.Failed():
		t.Fatalf("%s", muted.complaint)
	}
	return smallest == nil && !muted.Failed()
}

// Meets returns what [Check] tests as a rapid property, for [Fuzz]:
//
//	func FuzzMyRule(f *testing.F) {
//		properties.Fuzz(f, properties.Meets(properties.Shape{}, myRule, "EF1"))
//	}
//
// In a fuzz target it searches and shrinks as Check does, and shows the fuzzer how near it came to a failure.
// Elsewhere it tests only the generated instance, which suits a rule that is too slow for Check.
func Meets[O fair.Outcome](shape Shape, rule func(*fair.Instance) (O, error), claims ...string) func(*rapid.T) {
	trials, err := newTrials(shape, rule, claims)
	if err != nil {
		return func(t *rapid.T) { t.Fatalf("properties.Meets: %v", err) }
	}
	return func(t *rapid.T) {
		ctx, cancel := context.WithTimeout(t.Context(), fuzzedInputTime)
		defer cancel()
		for _, trial := range trials {
			in := trial.instances.Draw(t, "instance")
			found := trial.judge(in, 0).violation
			// Under rapid.Check, each of the thousands of steps of rapid's shrinker would cost a search.
			if strings.HasPrefix(t.Name(), "Fuzz") {
				if found == nil {
					least := trial.search(ctx, in, rapid.Uint64().Draw(t, "search"))
					found = least.violation
					showFuzzer(least.margin)
				}
				found = trial.minimize(ctx, found)
			}
			if found != nil {
				t.Fatalf("%v", found)
			}
		}
	}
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
