package existence_test

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/counterexamples/internal/exists/existence"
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

// sorted draws n x m instances whose items fall into so many sorts, and whose agents are nearly alike.
func sorted(n, m, sorts int, sign int64) []*fair.Instance {
	r, all := rand.New(rand.NewPCG(3, 9)), make([]*fair.Instance, 64)
	for k := range all {
		values := make([][]int64, n)
		for j := range m {
			base := 1 + r.Int64N(60)
			for i := range values {
				if j < sorts {
					values[i] = append(values[i], sign*(base+r.Int64N(20)))
				} else {
					values[i] = append(values[i], values[i][j%sorts])
				}
			}
		}
		all[k] = fair.FromInts(values)
	}
	return all
}

// huntQuestions are those that hunts ask many times a second, each of one instance in turn.
func huntQuestions() map[string]func(k int) error {
	ctx, opts := context.Background(), existence.Options{Workers: 1, Effort: 200_000_000}
	questions := map[string]func(int) error{}
	weighted := sorted(3, 9, 9, 1)
	for _, in := range weighted {
		in.Entitlements = fair.FromInts([][]int64{{3, 2, 1}}).Values[0]
	}
	for name, instances := range map[string][]*fair.Instance{
		"3x9/PMMS": sorted(3, 9, 9, 1), "3x9-weighted/EFX": weighted, "4x8/EFX+PO": sorted(4, 8, 8, 1), "4x13-chores/EFX": sorted(4, 13, 3, -1),
	} {
		claims := fair.MustParseClaims(strings.Split(name[strings.Index(name, "/")+1:], "+")...)
		solver := must(existence.NewSolver(claims, opts))
		questions[name+"/Decide"] = func(k int) error { _, err := solver.Decide(ctx, instances[k%len(instances)]); return err }
		questions[name+"/Margin"] = func(k int) error { _, err := solver.Margin(ctx, instances[k%len(instances)]); return err }
		questions[name+"/Count"] = func(k int) error { _, _, err := solver.Count(ctx, instances[k%len(instances)], 100); return err }
	}
	instances := sorted(4, 16, 3, 1)
	for _, pair := range [][2]string{
		{"EFX+", "EF1"}, {"EF1", "M1S"}, {"EF1", "EEF1"}, {"PMMS", "EFX+"}, {"MMS", "EEFX+"}, {"APS", "MMS"}, {"EEFX+", "MXS+"}, {"EEF1", "M1S"},
		{"MXS+", "M1S"}, {"GMMS", "MMS"}, {"GAPS", "GMMS"}, {"PAPS", "PMMS"}, {"EF", "GAPS"}, {"EEF", "MEFS"}, {"PS", "APS"}, {"M1S", "MXS+"},
	} {
		implication := must(existence.NewImplication(fair.MustParseClaims(pair[0]), fair.MustParseClaims(pair[1]), opts))
		questions["4x16/"+pair[0]+"=>"+pair[1]] = func(k int) error { _, err := implication.Break(ctx, instances[k%len(instances)]); return err }
	}
	return questions
}

func BenchmarkHuntQuestions(b *testing.B) {
	questions := huntQuestions()
	for _, name := range slices.Sorted(maps.Keys(questions)) {
		b.Run(name, func(b *testing.B) {
			for k := 0; b.Loop(); k++ {
				must(0, questions[name](k))
			}
		})
	}
}
