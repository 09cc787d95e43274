package counterexamples

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
)

func mustHunt(t testing.TB, c Conjecture, opts HuntOptions) HuntResult {
	t.Helper()
	result, err := Hunt(t.Context(), c, opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// mustRefute returns a minimal counterexample whose evidence the independent checker accepts.
func mustRefute(t *testing.T, c Conjecture, opts HuntOptions) *Counterexample {
	t.Helper()
	found := mustHunt(t, c, opts).Counterexample
	if found == nil || !found.Minimal {
		t.Fatalf("%v, seed %d: got %+v", c.Claims, opts.Seed, found)
	}
	d := found.Document
	if found.Failure == NoLottery {
		if err := found.Existence.Verify(t.Context(), d.Instance, c.Claims, nil); err != nil || found.Existence.Verdict != evidence.Impossible {
			t.Fatalf("%v: the verdict is %v, and its check says %v", c.Claims, found.Existence.Verdict, err)
		}
		return found
	}
	subject, err := evidence.NewSubject(d.Instance, d.Outcome())
	if err != nil {
		t.Fatal(err)
	}
	for _, finding := range slices.Concat(found.Given, found.Claims) {
		if err := subject.Verify(t.Context(), finding); err != nil {
			t.Fatal(err)
		}
	}
	if len(found.Given) != len(c.Given) || evidence.Summarize(found.Given) != evidence.Certified || evidence.Summarize(found.Claims) != evidence.Refuted {
		t.Fatalf("%v: the findings refute nothing: %+v", c.Claims, found)
	}
	return found
}

func TestHuntShrinksToTheKnownSizes(t *testing.T) {
	claims := fair.MustParseClaims
	for _, c := range []struct {
		Conjecture
		n, m int
	}{
		{Conjecture{Claims: claims("TPS")}, 2, 3},
		{Conjecture{Claims: claims("EFX", "PO")}, 2, 3},
		{Conjecture{Claims: claims("ex-ante PS", "EF1", "fPO")}, 2, 2},
		{Conjecture{Claims: claims("1/2-MMS"), Given: claims("EF1")}, 3, 5},
	} {
		for seed := range uint64(3) {
			if in := mustRefute(t, c.Conjecture, HuntOptions{Seed: seed, Tries: 200_000}).Document.Instance; in.N() != c.n || in.M() != c.m {
				t.Errorf("%v, seed %d: shrunk to %v, want %d by %d", c.Claims, seed, in.Values, c.n, c.m)
			}
		}
	}
}

func TestHuntRefutesWhatRulesDoNotPromise(t *testing.T) {
	for _, c := range [][2]string{{"bobw", "EF1"}, {"eating", "1/2-MMS"}, {"envy-cycle", "ex-ante PS"}} {
		mustRefute(t, Conjecture{Rule: c[0], Claims: fair.MustParseClaims(c[1])}, HuntOptions{Tries: 200_000})
	}
}

func TestHuntFindsNothingAgainstGuarantees(t *testing.T) {
	for _, rule := range allocate.Rules() {
		for _, kind := range []fair.Kind{fair.Goods, fair.Chores, fair.Mixed} {
			if rule.Guarantees(kind) == nil {
				continue
			}
			r := mustHunt(t, Conjecture{Rule: rule.Name()}, HuntOptions{Kind: kind, Tries: 60})
			if r.Counterexample != nil || r.Tried != 60 || r.Undecided != 0 || r.Complete {
				t.Errorf("%s on %v: %+v, %+v", rule.Name(), kind, r, r.Counterexample)
			}
		}
	}
}

func TestHuntDesignsAnInstanceWithNoMMSAllocation(t *testing.T) {
	mustRefute(t, Conjecture{Claims: fair.MustParseClaims("MMS")}, HuntOptions{
		Agents: properties.Between(3, 3), Items: properties.Between(9, 9), Values: properties.Between(0, 1000), Seed: 1, Tries: 1_000_000})
}

func TestHuntWorstReachesTheKnownBounds(t *testing.T) {
	for _, c := range []struct {
		kind         fair.Kind
		target, want string
	}{{fair.Goods, "TPS", "3/5"}, {fair.Chores, "TPS", "3/2"}, {fair.Goods, "ex-ante PS", "1"}} {
		opts := HuntOptions{Kind: c.kind, Agents: properties.Between(3, 3), Items: properties.Between(1, 5), Tries: 400}
		r, err := HuntWorst(t.Context(), nil, fair.MustParseClaims(c.target)[0], opts)
		if err != nil || r.Record == nil || r.Record.Existence.Ratio.String() != c.want || r.Tried != opts.Tries {
			t.Fatalf("%s for %v: got %+v, %v", c.target, c.kind, r, err)
		}
		d := r.Record.Document
		if err := r.Record.Existence.Verify(t.Context(), d.Instance, d.Claims, d.Lottery); err != nil {
			t.Error(err)
		}
	}
	r, err := HuntWorst(t.Context(), fair.MustParseClaims("EF"), fair.MustParseClaims("MMS")[0], HuntOptions{Tries: 400})
	if err != nil || r.Record != nil || r.Counterexample == nil || !r.Counterexample.Minimal {
		t.Errorf("EF need not exist at any ratio, and the result is %+v, %v", r, err)
	}
}

func TestHuntIsTheSameForAnyWorkers(t *testing.T) {
	c := Conjecture{Claims: fair.MustParseClaims("1/2-MMS"), Given: fair.MustParseClaims("EF1")}
	var outcomes []string
	for _, workers := range []int{1, 5} {
		r := mustHunt(t, c, HuntOptions{Seed: 7, Workers: workers, Tries: 200_000})
		outcomes = append(outcomes, fmt.Sprint(r.Tried, r.Margin, r.Counterexample.Document.Instance.Values, r.Counterexample.Document.Allocation))
	}
	if outcomes[0] != outcomes[1] {
		t.Errorf("the outcomes differ: %q", outcomes)
	}
}

func TestHuntTellsTheWaysInWhichAFunctionBreaks(t *testing.T) {
	for _, c := range []struct {
		want   Failure
		broken func() (fair.Outcome, error)
	}{
		{Crash, func() (fair.Outcome, error) { return nil, errors.New("no") }},
		{Crash, func() (fair.Outcome, error) { panic("no") }},
		{InvalidOutput, func() (fair.Outcome, error) { return nil, nil }},
		{InvalidOutput, func() (fair.Outcome, error) { return fair.Allocation{{0}, {0}}, nil }},
	} {
		rule := func(_ context.Context, in *fair.Instance) (fair.Outcome, error) {
			if in.M() >= 5 {
				return c.broken()
			}
			return fair.FromOwners(make([]int, in.M()), in.N()), nil
		}
		found := mustHunt(t, Conjecture{Claims: fair.MustParseClaims("complete"), Func: rule}, HuntOptions{Tries: 1000}).Counterexample
		if found == nil || found.Failure != c.want || found.Detail == "" || found.Document.Instance.M() != 5 || found.Document.Outcome() != nil {
			t.Errorf("got %+v, want %s with 5 items", found, c.want)
		}
	}
}

func TestHuntRefusesWhatItCannotTest(t *testing.T) {
	claims, ef1 := fair.MustParseClaims, fair.MustParseClaims("EF1")
	for _, c := range []struct {
		Conjecture
		opts HuntOptions
		want string
	}{
		{Conjecture{}, HuntOptions{}, "no claim"},
		{Conjecture{Claims: ef1, Given: ef1, Rule: "bobw"}, HuntOptions{}, "choose one"},
		{Conjecture{Claims: claims("faithful")}, HuntOptions{}, "faithful"},
		{Conjecture{Claims: claims("TPS")}, HuntOptions{Kind: fair.Mixed}, "TPS"},
		{Conjecture{Claims: claims("1/(n-2)-TPS")}, HuntOptions{}, "narrow the range"},
		{Conjecture{Rule: "sesqui"}, HuntOptions{}, "chores"},
		{Conjecture{Rule: "cut-and-choose"}, HuntOptions{Agents: properties.Between(3, 4)}, "no instance in the range"},
		{Conjecture{Claims: ef1}, HuntOptions{Agents: properties.Between(0, 2)}, "agents 0..2"},
		{Conjecture{Claims: ef1}, HuntOptions{Kind: fair.Chores, Values: properties.Between(0, 0)}, "negative value"},
		{Conjecture{Claims: ef1}, HuntOptions{Shard: 3, Shards: 2}, "shard 3/2"},
	} {
		c.opts.Tries = 1
		if _, err := Hunt(t.Context(), c.Conjecture, c.opts); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}

// BenchmarkHuntExistence measures whole existence hunts at 3 agents and 6 items, on one worker.
func BenchmarkHuntExistence(b *testing.B) {
	for _, texts := range [][]string{
		{"ex-ante PS", "n/(2n-1)-TPS"}, {"ex-ante PS", "EF1", "1/2-TPS"}, {"ex-ante PS", "EFX"}, {"ex-ante PS", "3/4-MMS"},
		{"ex-ante EF", "EF1"}, {"EF1", "PO"}, {"MMS"},
	} {
		b.Run(strings.Join(texts, ","), func(b *testing.B) {
			r := mustHunt(b, Conjecture{Claims: fair.MustParseClaims(texts...)},
				HuntOptions{Agents: properties.Between(3, 3), Items: properties.Between(6, 6), Workers: 1, Tries: int64(b.N)})
			if r.Counterexample != nil || r.Undecided > 0 {
				b.Fatalf("the hunt did not decide every instance: %+v", r)
			}
			b.ReportMetric(float64(r.Tried)/b.Elapsed().Seconds(), "instances/s")
		})
	}
}
