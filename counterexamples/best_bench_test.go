package counterexamples_test

import (
	"math/big"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/counterexamples/internal/best/anneal"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
)

// everydayInstances are the Spliddit files, and 200 parts of the household survey with 2 to 6 agents and 2 to 4n items.
func everydayInstances(tb testing.TB) (instances []*fair.Instance) {
	paths, _ := filepath.Glob(filepath.Join(sharedtest.Path(tb, "data/real"), "spliddit_*"))
	for _, path := range paths {
		doc, _, err := document.ReadFile(path, document.Options{})
		if err != nil {
			tb.Fatal(err)
		}
		instances = append(instances, doc.Instance)
	}
	household, random := sharedtest.Household(tb), rand.New(rand.NewPCG(1, 1))
	for range 200 {
		n := 2 + random.IntN(5)
		items, rows := random.Perm(len(household[0]))[:2+random.IntN(4*n-1)], make([][]int64, n)
		for i, respondent := range random.Perm(len(household))[:n] {
			for _, j := range items {
				rows[i] = append(rows[i], household[respondent][j])
			}
		}
		instances = append(instances, fair.FromInts(rows))
	}
	return instances
}

func householdBlocks(tb testing.TB) (instances []*fair.Instance) {
	for rows := range slices.Chunk(sharedtest.Household(tb)[:10*20], 20) {
		instances = append(instances, fair.FromInts(rows))
	}
	return instances
}

// largeInstances are 100 × 1,000: uniform values, and values that are each 20 household rows end to end.
func largeInstances(tb testing.TB) []*fair.Instance {
	household, random := sharedtest.Household(tb), rand.New(rand.NewPCG(1, 1))
	uniform, surveyed := make([][]int64, 100), make([][]int64, 100)
	for i := range uniform {
		for range 1000 {
			uniform[i] = append(uniform[i], 1+random.Int64N(1000))
		}
		for range 20 {
			surveyed[i] = append(surveyed[i], household[random.IntN(len(household))]...)
		}
	}
	return []*fair.Instance{fair.FromInts(uniform), fair.FromInts(surveyed)}
}

// BenchmarkBest counts the instances in which all five wishes are kept, in which the
// first four are, in which some wish is not settled, and whose odds a die of 12 sides or fewer gives.
func BenchmarkBest(b *testing.B) {
	for _, set := range []struct {
		name      string
		instances func(testing.TB) []*fair.Instance
	}{{"everyday", everydayInstances}, {"20x50", householdBlocks}, {"100x1000", largeInstances}} {
		b.Run(set.name, func(b *testing.B) {
			instances := set.instances(b)
			var figures map[string]float64
			for b.Loop() {
				figures = map[string]float64{"instances": float64(len(instances)), "unsettled": 0}
				for _, in := range instances {
					measureBest(b, in, figures)
				}
			}
			for unit, figure := range figures {
				b.ReportMetric(figure, unit)
			}
		})
	}
}

func measureBest(b *testing.B, in *fair.Instance, figures map[string]float64) {
	start := time.Now()
	result, err := counterexamples.Best(b.Context(), in, counterexamples.BestOptions{})
	if err != nil {
		b.Fatal(err)
	}
	figures["slowest-s"] = max(figures["slowest-s"], time.Since(start).Seconds())
	missed := slices.IndexFunc(result.Wishes, func(w counterexamples.Wish) bool { return w.Answer != evidence.Exists })
	for unit, counts := range map[string]bool{
		"all-five":   missed < 0,
		"first-four": missed < 0 || missed >= 4,
		"unsettled":  slices.ContainsFunc(result.Wishes, func(w counterexamples.Wish) bool { return w.Answer == evidence.Unanswered }),
		"die-of-12":  anneal.Denominator(result.Lottery).Cmp(big.NewInt(12)) <= 0,
	} {
		if counts {
			figures[unit]++
		}
	}
}
