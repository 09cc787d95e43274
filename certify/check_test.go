package certify_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
)

// randomInstance has values from 1 to most.
func randomInstance(n, m int, most int64) *fair.Instance {
	random, rows := rand.New(rand.NewPCG(1, 2)), make([][]*big.Rat, n)
	for i := range rows {
		cells := make([]big.Rat, m)
		for j := range cells {
			rows[i] = append(rows[i], cells[j].SetInt64(1+random.Int64N(most)))
		}
	}
	return fair.NewInstance(rows)
}

// dealt gives out the items in turn, whatever they are worth.
func dealt(in *fair.Instance) fair.Allocation {
	owners := make([]int, in.M())
	for j := range owners {
		owners[j] = j % in.N()
	}
	return fair.FromOwners(owners, in.N())
}

// auctioned gives each item to the highest bidder under slightly unequal weights.
func auctioned(in *fair.Instance) fair.Allocation {
	owners := make([]int, in.M())
	for j := range owners {
		bid := func(i int) int64 { return int64(in.N()*20+i) * in.Values[i][j].Num().Int64() }
		for i := range in.Agents {
			if bid(i) > bid(owners[j]) {
				owners[j] = i
			}
		}
	}
	return fair.FromOwners(owners, in.N())
}

func check(ctx context.Context, tb testing.TB, in *fair.Instance, outcome fair.Outcome, claims ...string) *certify.Report {
	tb.Helper()
	report, err := certify.Check(ctx, in, outcome, fair.MustParseClaims(claims...), certify.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return report
}

func TestEachVerdictRestsOnTheEasiestBasis(t *testing.T) {
	twice := func(row ...int64) *fair.Instance { return fair.FromInts([][]int64{row, row}) }
	for _, c := range []struct {
		reason      string
		in          *fair.Instance
		allocation  fair.Allocation
		claim, want string
	}{
		{"the TPS bounds the MMS", twice(3, 3, 2, 2, 2), fair.Allocation{{0, 1}, {2, 3, 4}}, "MMS", "holds arithmetic"},
		{"so does its floor", twice(2, 2, 2), fair.Allocation{{0}, {1, 2}}, "MMS", "holds arithmetic"},
		{"prices count the items", twice(5, 6, 7), fair.Allocation{{2}, {0, 1}}, "MMS", "holds certificate"},
		{"for chores too", twice(-5, -6, -7), fair.Allocation{{2}, {0, 1}}, "MMS", "holds certificate"},
		{"mixed values have no prices", twice(10, 10, 10, -1), fair.Allocation{{0}, {1, 2, 3}}, "MMS", "holds search"},
		{"a partition refutes", twice(3, 3, 2, 2, 2), fair.Allocation{{0, 2}, {1, 3, 4}}, "MMS", "fails certificate"},
		{"a ratio of 0 allows no burden", twice(-1, -1), fair.Allocation{{0}, {1}}, "0-MMS", "fails certificate"},
		{"an irrational ratio just below 5/6", twice(3, 3, 2, 2, 2), fair.Allocation{{0, 2}, {1, 3, 4}}, "sqrt(0.69444)-MMS", "holds arithmetic"},
		{"and just above", twice(3, 3, 2, 2, 2), fair.Allocation{{0, 2}, {1, 3, 4}}, "sqrt(0.69445)-MMS", "fails certificate"},
		{"equality is beyond enclosures", twice(1, 1), fair.Allocation{{0}, {1}}, "e/e-PS", "undecided arithmetic"},
		{"weights prove PO", twice(1, 2), fair.Allocation{{0}, {1}}, "PO", "holds certificate"},
		{"PO without fPO", fair.FromInts([][]int64{{1, 3}, {1, 2}}), fair.Allocation{{0}, {1}}, "PO", "holds certificate"},
		{"the optimum itself", twice(1, 1), fair.Allocation{{0}, {1}}, "ex-ante fNSW", "holds certificate"},
		{"3·1 is (√3/2)² of 2·2", twice(1, 3), fair.Allocation{{0}, {1}}, "ex-ante 0.86602-fNSW", "holds certificate"},
		{"and no more", twice(1, 3), fair.Allocation{{0}, {1}}, "ex-ante 0.86603-fNSW", "fails certificate"},
	} {
		f := check(t.Context(), t, c.in, c.allocation, c.claim).Claims[0]
		if got := fmt.Sprint(f.Verdict, " ", f.Basis); got != c.want {
			t.Errorf("%s: %s %s, want %s", c.reason, c.claim, got, c.want)
		}
	}
}

func TestAnEndedContextLeavesSearchesUndecided(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	// Identical agents, with the best of their own partitions not in sight.
	in := randomInstance(3, 60, 1<<48)
	in.Values[1], in.Values[2] = in.Values[0], in.Values[0]
	allocation := dealt(in)
	best := check(t.Context(), t, in, allocation, "PS").Claims[0].Evidence.BestRatio
	barely := fmt.Sprintf("(%s)*(1+1e-13)-MMS", best)
	report := check(ctx, t, in, allocation, barely, "ex-ante 1/2-PS")
	if got := fmt.Sprint(report.Verdict, report.Claims[0].Verdict, report.Claims[1].Verdict); got != "undecided undecided holds" {
		t.Errorf("got %s", got)
	}
	if report := check(ctx, t, in, allocation, barely, "PS"); report.Verdict != certify.Refuted {
		t.Errorf("a failure must outrank an open claim; got %s", report.Verdict)
	}
}

func TestReportsDoNotDependOnWorkers(t *testing.T) {
	in := randomInstance(4, 11, 1000)
	var reports []string
	for _, workers := range []int{1, 7} {
		report, err := certify.Check(t.Context(), in, dealt(in), fair.MustParseClaims("MMS", "PO"), certify.Options{Workers: workers, Scorecard: true})
		if err != nil {
			t.Fatal(err)
		}
		data, _ := json.Marshal(report)
		reports = append(reports, string(data))
	}
	if reports[0] != reports[1] {
		t.Errorf("the reports differ:\n%s\n%s", reports[0], reports[1])
	}
}

func BenchmarkCheckOneAllocation(b *testing.B) {
	for _, m := range []int{1000, 10_000} {
		b.Run(fmt.Sprint("1000x", m), func(b *testing.B) {
			in := randomInstance(1000, m, 1000)
			for b.Loop() {
				check(b.Context(), b, in, dealt(in), "EF1", "Prop1", "1/2-TPS")
			}
		})
	}
}

func BenchmarkFPO100x1000(b *testing.B) {
	in := randomInstance(100, 1000, 1000)
	for want, allocation := range map[evidence.Verdict]fair.Allocation{evidence.Holds: auctioned(in), evidence.Fails: dealt(in)} {
		b.Run(want.String(), func(b *testing.B) {
			for b.Loop() {
				if got := check(b.Context(), b, in, allocation, "fPO").Claims[0].Verdict; got != want {
					b.Fatal(got)
				}
			}
		})
	}
}
