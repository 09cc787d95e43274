package properties_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
)

// timings are the slowest decision and the slowest check, and the longest proof.
type timings struct {
	decide, verify time.Duration
	proofBytes     int
}

func (t *timings) settle(b *testing.B, in *fair.Instance, outcome fair.Outcome, claim string) evidence.Finding {
	ctx, cancel := context.WithTimeout(b.Context(), time.Minute)
	defer cancel()
	start := time.Now()
	report, err := certify.Check(ctx, in, outcome, fair.MustParseClaims(claim), certify.Options{Workers: 1})
	if err != nil {
		b.Fatal(err)
	}
	finding := report.Claims[len(report.Claims)-1]
	t.decide, t.proofBytes = max(t.decide, time.Since(start)), max(t.proofBytes, len(slices.Concat(finding.Evidence.Proofs...)))
	start = time.Now()
	subject, err := evidence.NewSubject(in, outcome)
	if err == nil {
		err = subject.Verify(ctx, finding)
	}
	if err != nil {
		b.Fatal(err)
	}
	t.verify = max(t.verify, time.Since(start))
	return finding
}

func (t *timings) report(b *testing.B) {
	b.ReportMetric(t.decide.Seconds(), "slowest-decision-s")
	b.ReportMetric(t.verify.Seconds(), "slowest-check-s")
	b.ReportMetric(float64(t.proofBytes), "longest-proof-B")
}

// Each rule's lottery is judged on 30 blocks of 20 rows. Under "improved", its first
// allocation is improved until it is PO, which ends with the hardest cases and a proof.
func BenchmarkParetoOptimality(b *testing.B) {
	household := sharedtest.Household(b)
	for _, rule := range []string{"round-robin", "bobw"} {
		for _, improved := range []bool{false, true} {
			b.Run(fmt.Sprintf("%s/improved=%v", rule, improved), func(b *testing.B) {
				var t timings
				for b.Loop() {
					for rows := range slices.Chunk(household[:30*20], 20) {
						in := fair.FromInts(rows)
						if lottery := lotteryOf(b, rule, in, allocate.Options{}); improved {
							t.improve(b, in, lottery[0].Allocation)
						} else {
							t.settle(b, in, lottery, "PO")
						}
					}
				}
				t.report(b)
			})
		}
	}
}

func (t *timings) improve(b *testing.B, in *fair.Instance, a fair.Allocation) {
	for f := t.settle(b, in, a, "PO"); f.Verdict == evidence.Fails; f = t.settle(b, in, a, "PO") {
		a = make(fair.Allocation, in.N())
		for _, part := range f.Evidence.Dominating {
			a[part.Agent] = append(a[part.Agent], part.Item)
		}
	}
}

func reviewers(b *testing.B) *fair.Instance {
	options := document.Options{Unlisted: "conflict", AgentCapacity: "10", ItemCapacity: "3", ItemMinimum: "3"}
	doc, _, err := document.ReadFile(sharedtest.Path(b, "data/real/preflib_00037-00000001.cat"), options)
	if err != nil {
		b.Fatal(err)
	}
	return doc.Instance
}

// school has 4 seats for each student in 100 courses, some more popular than others.
func school(students int) *fair.Instance {
	random, rows := rand.New(rand.NewPCG(1, 1)), make([][]int64, students)
	for i := range rows {
		for j := range int64(100) {
			rows[i] = append(rows[i], random.Int64N(50+j))
		}
	}
	in := fair.FromInts(rows)
	in.Limits = &fair.Limits{AgentCapacities: slices.Repeat([]int{4}, students), ItemCapacities: slices.Repeat([]int{students * 4 / 100}, 100)}
	return in
}

func BenchmarkSeatPrices(b *testing.B) {
	for _, c := range []struct {
		name, rule string
		instance   func(*testing.B) *fair.Instance
	}{
		{"reviewers", "welfare", reviewers},
		{"reviewers", "leximin", reviewers},
		{"school-2000", "welfare", func(*testing.B) *fair.Instance { return school(2000) }},
		{"school-200", "leximin", func(*testing.B) *fair.Instance { return school(200) }},
	} {
		b.Run(c.name+"/"+c.rule, func(b *testing.B) {
			in := c.instance(b)
			lottery := lotteryOf(b, c.rule, in, allocate.Options{})
			var t timings
			for b.Loop() {
				if f := t.settle(b, in, lottery, "ex-ante fPO"); f.Verdict != evidence.Holds {
					b.Fatal(f.Verdict)
				}
			}
			t.report(b)
		})
	}
}
