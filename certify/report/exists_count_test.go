package report_test

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/author"
	"github.com/certify-fair/certify/internal/dev/small"
	"github.com/certify-fair/certify/rational"
)

// counted returns a report with a count and no verdict, so that the checker has to count for itself.
func counted(in *fair.Instance, count int, claims ...string) *report.Exists {
	doc := &report.Document{Instance: in, Claims: fair.MustParseClaims(claims...)}
	return &report.Exists{Count: rational.Number{Rat: rational.Int(count)}, Document: doc}
}

// onTheCount returns what the checker says of a report's count, after what it says of the verdict.
func onTheCount(ctx context.Context, r *report.Exists) (report.Statement, error) {
	statements, err := report.Verify(ctx, r)
	if len(statements) < 2 {
		return report.Statement{Verdict: report.VerdictOf(err)}, err
	}
	return statements[1], err
}

func withCapacities(rows [][]int64, capacities ...int) *fair.Instance {
	in := fair.FromInts(rows)
	in.Limits = &fair.Limits{AgentCapacities: capacities}
	return in
}

func TestOnlyTheTrueCountAndListAreConfirmed(t *testing.T) {
	rows := [][]int64{{4, 1, 2, 0}, {3, 3, 1, 2}, {1, 2, 2, 2}}
	free, limited := fair.FromInts(rows), withCapacities(rows, 1, 1, 3)
	for _, c := range []struct {
		in     *fair.Instance
		claims string
	}{{free, ""}, {free, "EF1"}, {free, "PO EFX"}, {free, "EEF EEF1"}, {free, "MMS"}, {limited, ""}, {limited, "PO"}, {limited, "EF1"}} {
		var admissible []fair.Allocation
		for _, a := range small.CompleteAllocations(c.in) {
			fails := func(claim fair.Claim) bool { return !small.Wish{Claim: claim}.Judge(t, c.in)(a) }
			if !slices.ContainsFunc(fair.MustParseClaims(strings.Fields(c.claims)...), fails) {
				admissible = append(admissible, a)
			}
		}
		claims := append(strings.Fields(c.claims), "ex-ante 2-EF", "support <= 1") // which rule out no allocation
		all, spoilt := len(admissible), append(slices.Clone(admissible[1:]), fair.Allocation{{0}, {0}, {0}})
		for k, given := range []struct {
			count int
			list  []fair.Allocation
			want  report.Verdict
		}{
			{all, nil, report.Confirmed}, {all, admissible, report.Confirmed}, {all + 1, nil, report.Rejected}, {all - 1, nil, report.Rejected},
			{all, spoilt, report.Rejected}, {all, append(spoilt, admissible[0]), report.Rejected},
		} {
			r := counted(c.in, given.count, claims...)
			r.Allocations = given.list
			s, err := onTheCount(t.Context(), r)
			if s.Verdict != given.want || s.Verdict == report.Confirmed && strings.Contains(s.Statement, "list") != (given.list != nil) {
				t.Errorf("%q, case %d: got %+v; error %v", c.claims, k, s, err)
			}
		}
	}
}

func TestWhatACountRestsOn(t *testing.T) {
	pair := fair.FromInts([][]int64{{1}, {1}})
	partly := func(r *report.Exists) *report.Exists { r.Partial = true; return r }
	refuted := func(r *report.Exists) *report.Exists { // whoever has the item is envied
		r.Verdict, r.Basis, r.Evidence.Refutation = evidence.Impossible, evidence.Certificate, &evidence.Refutation{Reasons: evidence.Proof{0, 0, 0, 2, 1, 1, 0, 2, 1, 0, 0}}
		return r
	}
	atAnyRatio := refuted(counted(pair, 0, "EF"))
	atAnyRatio.Maximize = &fair.MustParseClaims("PS")[0]
	for k, c := range []struct {
		r    *report.Exists
		want evidence.Basis
	}{
		{counted(pair, 2), evidence.Arithmetic}, {partly(counted(pair, 3)), evidence.Arithmetic}, {partly(counted(pair, 1, "EF")), evidence.Search},
		{counted(pair, 0, "EF"), evidence.Search}, {refuted(counted(pair, 0, "EF")), evidence.Certificate},
		{refuted(counted(pair, 0, "EF", "ex-ante PS")), evidence.Search}, {atAnyRatio, evidence.Search},
	} {
		if s, err := onTheCount(t.Context(), c.r); s.Verdict != report.Confirmed || s.Basis != c.want {
			t.Errorf("case %d: got %+v; error %v", k, s, err)
		}
	}
}

func TestACountThatCannotBeCheckedIsNotConfirmed(t *testing.T) {
	pair := fair.FromInts([][]int64{{1}, {1}})
	changed := func(r *report.Exists, change func(*report.Exists)) *report.Exists { change(r); return r }
	faulty := []fair.Claim{author.Claim(t, "def f(i, A): return 1 / len(A[i]) > 0\n", "f")}
	for want, r := range map[string]*report.Exists{
		"is missing":       changed(counted(pair, 2), func(r *report.Exists) { r.Count.Rat, r.Allocations = nil, []fair.Allocation{} }),
		"no whole number":  changed(counted(pair, 2), func(r *report.Exists) { r.Count.Rat = big.NewRat(2, 3) }),
		"from 0 up":        counted(pair, -1),
		"has no statement": counted(pair, 2, "fPO"),
		"does not support": counted(withCapacities([][]int64{{1}, {1}}, 1, 1), 2, "ex-ante EQ"),
		"goods":            changed(counted(fair.FromInts([][]int64{{-1}, {-1}}), 3), func(r *report.Exists) { r.Partial = true }),
		"divides by 0":     changed(counted(pair, 1), func(r *report.Exists) { r.Document.Claims = faulty }),
	} {
		if s, err := onTheCount(t.Context(), r); s.Verdict == report.Confirmed || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %+v and %v, want %q", s, err, want)
		}
	}
	for _, claim := range []string{"EF1", "EEF1", "PO"} {
		for looks := 0; ; looks++ {
			ctx := &expiring{t.Context(), looks}
			s, err := onTheCount(ctx, counted(pair, 2, claim))
			if ctx.looks >= 0 {
				break
			}
			if s.Verdict != report.Undecided || !errors.Is(err, report.ErrUndecided) {
				t.Fatalf("%s, stopped after %d looks: got %+v; error %v", claim, looks, s, err)
			}
		}
	}
}

// An expiring context ends after so many looks at it.
type expiring struct {
	context.Context
	looks int
}

func (e *expiring) Err() error {
	if e.looks--; e.looks < 0 {
		return context.DeadlineExceeded
	}
	return nil
}
