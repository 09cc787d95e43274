package bobw_test

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/certify-fair/certify/allocate/internal/bobw"
	"github.com/certify-fair/certify/fair"
)

// Agents who differ much are served by the best matching, and agents who agree need sifting.
func TestLargeLP1ReachesTheOptimumOfTheWhole(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for round := range 12 {
		n, noise := 30+rng.IntN(10), []int64{1, 30, 300, 100_000}[round%4]
		rows := make([][]*big.Rat, n)
		for range n - 3 + rng.IntN(8) {
			common := rng.Int64N(1000)
			for i := range rows {
				rows[i] = append(rows[i], big.NewRat(common+rng.Int64N(noise), 1))
			}
		}
		s, err := bobw.New(t.Context(), fair.NewInstance(rows), bobw.Options{})
		if err != nil {
			t.Fatal(err)
		}
		whole, errWhole := s.LP1Welfare(t.Context(), math.MaxInt)
		sifted, errSifted := s.LP1Welfare(t.Context(), 0)
		if err := errors.Join(errWhole, errSifted); err != nil || whole.Cmp(sifted) != 0 {
			t.Errorf("round %d: the optimum is %v, and %v from a few columns at a time; error %v", round, whole, sifted, err)
		}
	}
}
