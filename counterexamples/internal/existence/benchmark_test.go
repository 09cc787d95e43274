package existence_test

import (
	"context"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/certify-fair/certify/counterexamples/internal/existence"
	"github.com/certify-fair/certify/fair"
)

// openProblems are the ex-post claims that the paper asks about, each beside ex-ante PS.
var openProblems = [][]string{{"n/(2n-1)-TPS"}, {"EF1", "1/2-TPS"}, {"EFX"}, {"3/4-MMS"}}

// smallValues draws 3 x 6 instances. Where the agents are alike, one allocation is seldom enough.
func smallValues(alike bool) [][][]int64 {
	r, all := rand.New(rand.NewPCG(3, 6)), make([][][]int64, 1024)
	for k := range all {
		for i := range 3 {
			row := make([]int64, 6)
			for j := range row {
				if row[j] = r.Int64N(21); alike && i > 0 {
					row[j] = all[k][0][j] + row[j]/18
				}
			}
			all[k] = append(all[k], row)
		}
	}
	return all
}

func benchmarkSmall(b *testing.B, ask func(*existence.Solver, *fair.Instance) error) {
	for _, family := range []string{"uniform", "alike"} {
		values := smallValues(family == "alike")
		for _, texts := range openProblems {
			b.Run(family+"/"+strings.ReplaceAll(strings.Join(texts, "+"), "/", ":"), func(b *testing.B) {
				solver := must(existence.NewSolver(fair.MustParseClaims(append(texts, "ex-ante PS")...), existence.Options{Workers: 1}))
				for k := 0; b.Loop(); k++ {
					if err := ask(solver, fair.FromInts(values[k%len(values)])); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "instances/s")
			})
		}
	}
}

func BenchmarkDecide3x6(b *testing.B) {
	benchmarkSmall(b, func(s *existence.Solver, in *fair.Instance) error {
		_, err := s.Decide(context.Background(), in)
		return err
	})
}

func BenchmarkMargin3x6(b *testing.B) {
	benchmarkSmall(b, func(s *existence.Solver, in *fair.Instance) error {
		_, err := s.Margin(context.Background(), in)
		return err
	})
}
