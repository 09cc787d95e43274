package assign

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"
)

// benchmark runs solve on three instances of each family and size, and counts those that
// take more than a second.
func benchmark(b *testing.B, solve func(ctx context.Context, f family, r *rand.Rand, n, m int) error) {
	for _, size := range [][2]int{{5, 18}, {5, 50}, {10, 30}, {10, 100}, {20, 50}} {
		for _, f := range families {
			b.Run(fmt.Sprintf("%dx%d/%s", size[0], size[1], f.name), func(b *testing.B) {
				unsolved := 0
				for b.Loop() {
					unsolved = 0
					for seed := range uint64(3) {
						ctx, cancel := context.WithTimeout(b.Context(), time.Second)
						if solve(ctx, f, rand.New(rand.NewPCG(seed, 7)), size[0], size[1]) != nil {
							unsolved++
						}
						cancel()
					}
				}
				b.ReportMetric(float64(unsolved), "unsolved")
			})
		}
	}
}

func BenchmarkBestRatio(b *testing.B) {
	for _, sign := range []int64{1, -1} {
		b.Run(fmt.Sprint("sign", sign), func(b *testing.B) {
			benchmark(b, func(ctx context.Context, f family, r *rand.Rand, n, m int) error {
				values := f.values(r, n, m, sign)
				_, _, err := BestRatio(ctx, values, proportional(values))
				return err
			})
		})
	}
}

func BenchmarkParetoOptimum(b *testing.B) {
	benchmark(b, func(ctx context.Context, f family, r *rand.Rand, n, m int) error {
		start := make([]int, m)
		for j := range start {
			start[j] = j % n
		}
		_, err := ParetoOptimum(ctx, f.values(r, n, m, 1), start)
		return err
	})
}
