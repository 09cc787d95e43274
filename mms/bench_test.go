package mms_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/mms"
	"github.com/certify-fair/certify/rational"
)

// household returns the first values of the first 40 respondents. Every so many are chores, or none for 0.
func household(b *testing.B, items, choreEvery int) (rows [][]*big.Rat) {
	text, err := os.ReadFile(sharedtest.Path(b, "data/real/household.csv"))
	if err != nil {
		b.Fatal(err)
	}
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		b.Fatal(err)
	}
	for _, record := range records[1:41] {
		row := make([]*big.Rat, items)
		for j := range row {
			if row[j], err = rational.Parse(record[j]); err != nil {
				b.Fatal(err)
			}
			if choreEvery > 0 && j%choreEvery == 0 {
				row[j].Neg(row[j])
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// forEachKind times a solver on household rows as goods, as chores and mixed, and reports the slowest row.
func forEachKind(b *testing.B, name string, items int, solve func(row []*big.Rat) (exact bool, err error)) {
	for _, kind := range []struct {
		name       string
		choreEvery int
	}{{"goods", 0}, {"chores", 1}, {"mixed", 3}} {
		b.Run(fmt.Sprintf("%s/%d_%s", name, items, kind.name), func(b *testing.B) {
			rows := household(b, items, kind.choreEvery)
			var slowest time.Duration
			for b.Loop() {
				for i, row := range rows {
					start := time.Now()
					if exact, err := solve(row); err != nil || !exact {
						b.Fatalf("row %d is not solved; error %v", i, err)
					}
					slowest = max(slowest, time.Since(start))
				}
			}
			b.ReportMetric(float64(slowest.Microseconds())/1000, "ms/slowest-row")
		})
	}
}

// benchEffort is about ten seconds.
const benchEffort = 1e9

func BenchmarkWeightedMMS(b *testing.B) {
	for _, entitlements := range [][]int64{{7, 3}, {40, 30, 20, 10}, {997, 13, 401, 89}, {1, 2, 3, 4, 5, 6, 7, 8}} {
		for _, items := range []int{30, 50} {
			forEachKind(b, fmt.Sprint(entitlements), items, func(row []*big.Rat) (bool, error) {
				r, err := mms.SolveWeighted(b.Context(), row, ints(entitlements...), 0, mms.Options{Effort: benchEffort})
				return r.Exact(), err
			})
		}
	}
}

func BenchmarkWeightedAPS(b *testing.B) {
	for _, w := range []*big.Rat{big.NewRat(2, 5), big.NewRat(1, 20), big.NewRat(3, 41)} {
		forEachKind(b, w.FloatString(3), 50, func(row []*big.Rat) (bool, error) {
			r, err := mms.WeightedAPS(b.Context(), row, w, mms.Options{Effort: benchEffort})
			return r.Exact(), err
		})
	}
}

// BenchmarkTeams splits ratings from 800 to 2,400 into teams whose sizes differ by one at most.
func BenchmarkTeams(b *testing.B) {
	for _, c := range []struct{ people, teams int }{{40, 2}, {40, 8}, {48, 12}, {53, 8}, {53, 12}, {60, 4}, {60, 12}} {
		b.Run(fmt.Sprintf("%d_in_%d", c.people, c.teams), func(b *testing.B) {
			row := uniform(rand.New(rand.NewPCG(1, 0)), c.people, 1601, 1)
			for _, v := range row {
				v.Add(v, big.NewRat(799, 1))
			}
			in := fair.NewInstance(slices.Repeat([][]*big.Rat{row}, c.teams))
			in.Limits = &fair.Limits{
				AgentCapacities: slices.Repeat([]int{(c.people + c.teams - 1) / c.teams}, c.teams),
				AgentMinimums:   slices.Repeat([]int{c.people / c.teams}, c.teams),
			}
			for b.Loop() {
				if r, err := mms.SolveLimited(b.Context(), in, 0, mms.Options{Effort: benchEffort}); err != nil || !r.Exact() {
					b.Fatalf("not solved; error %v", err)
				}
			}
		})
	}
}
