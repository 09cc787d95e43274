package simplex_test

import (
	"context"
	"fmt"
	"math"

	"github.com/certify-fair/certify/exactlp/internal/lu"
	"github.com/certify-fair/certify/exactlp/internal/simplex"
)

// Minimise 3x + 2y subject to x + y ≥ 1 and x, y ≥ 0.
func Example() {
	inf := math.Inf(1)
	s := simplex.New(&simplex.Model{
		Rows:    1,
		Columns: [][]lu.Entry{{{Value: 1}}, {{Value: 1}}, {{Value: -1}}},
		Cost:    []float64{3, 2, 0}, Lower: []float64{0, 0, 1}, Upper: []float64{inf, inf, inf},
	})
	outcome, err := s.Solve(context.Background())
	fmt.Println(outcome.Verdict == simplex.Optimal, s.States[1] == simplex.Basic, err)
	// Output: true true <nil>
}
