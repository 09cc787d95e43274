package cover_test

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/certify-fair/certify/allocate/internal/cover"
	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/rational"
)

func ExampleSolve() {
	columns := [][]float64{{3, 0}, {1, 1}, {0, 3}}
	s, _ := cover.Solve(context.Background(), []float64{1, 1}, columns, cover.Solution{})
	fmt.Printf("%v %.3f\n", slices.Sorted(slices.Values(s.Columns)), s.Total)
	// Output: [0 2] 0.667
}

// optimum is the exact total over some columns, or 2 if that is less.
func optimum(t *testing.T, needs []float64, columns [][]float64) float64 {
	t.Helper()
	var p exactlp.Problem
	for _, need := range needs {
		p.AddRow(exactlp.AtLeast(new(big.Rat).SetFloat64(need)))
	}
	for _, column := range columns {
		var entries []exactlp.Entry
		for i, v := range column {
			entries = append(entries, exactlp.Entry{Row: i, Value: new(big.Rat).SetFloat64(v)})
		}
		p.AddColumn(rational.Int(1), exactlp.NonNegative(), entries...)
	}
	solution, err := exactlp.Solve(t.Context(), &p, exactlp.Options{Pure: true})
	if err != nil {
		t.Fatal(err)
	}
	if solution.Status != exactlp.Optimal {
		return 2
	}
	total, _ := solution.Objective.Float64()
	return min(2, total)
}

func TestSolveAgainstExactLP(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 150 {
		needs := make([]float64, 1+r.IntN(7))
		for i := range needs {
			needs[i] = float64(min(1, r.IntN(6)))
		}
		var columns [][]float64
		var s cover.Solution
		for range 3 { // Each solution starts from the last.
			for range r.IntN(25) {
				column := make([]float64, len(needs))
				for i := range column {
					column[i] = float64(r.IntN(3))
				}
				columns = append(columns, column)
			}
			var err error
			if s, err = cover.Solve(t.Context(), needs, columns, s); err != nil {
				t.Fatal(err)
			}
			var chosen [][]float64
			for _, k := range s.Columns {
				chosen = append(chosen, columns[k])
			}
			want := optimum(t, needs, columns)
			if got := optimum(t, needs, chosen); got != want || math.Abs(s.Total-want) > 1e-9 {
				t.Fatalf("%v over %v: the basis reaches %v and claims %v, want %v", needs, columns, got, s.Total, want)
			}
		}
	}
}
