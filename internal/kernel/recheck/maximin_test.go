package recheck

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

var unlimited Step = func(int) error { return nil }

// canMeet tries every part for every item.
func canMeet(values, needs []int64) bool {
	if len(values) == 0 {
		return slices.Max(needs) <= 0
	}
	for k := range needs {
		needs[k] -= values[0]
		met := canMeet(values[1:], needs)
		if needs[k] += values[0]; met {
			return true
		}
	}
	return false
}

func bigInts(words []int64, scale int64) (ints []*big.Int) {
	for _, x := range words {
		ints = append(ints, new(big.Int).Mul(big.NewInt(x), big.NewInt(scale)))
	}
	return ints
}

// The needs rise until no partition meets them, so every search is tried on both sides of the edge.
func TestSearchesAgreeWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for round := range 1500 {
		parts, top := 1+rng.IntN(4), []int64{3, 12, 40}[rng.IntN(3)]
		values, total := make([]int64, rng.IntN(12-parts)), int64(0)
		for j := range values {
			if values[j] = rng.Int64N(top + 1); rng.IntN(2) < round%3 {
				values[j] = -values[j]
			}
			total += values[j]
		}
		needs, edge := make([]int64, parts), int64(0)
		for k := range needs {
			needs[k] = min(0, total/int64(parts)-top)
			if total > 0 {
				needs[k], edge = max(1, total/int64(parts)-top/2), 1<<62
			}
		}
		for met := true; met && slices.Max(needs) <= edge; {
			met = canMeet(values, needs)
			for _, scale := range []int64{1, 1 << 62} { // the second is too large for words
				err := unlimited.searchNeeds(bigInts(values, scale), bigInts(needs, scale))
				if errors.Is(err, errMet) != met || !met && err != nil {
					t.Fatalf("%v for the needs %v, times %d: got %v, want met = %v", values, needs, scale, err, met)
				}
			}
			for k, one := range needs {
				if round%2 == 0 || rng.IntN(2) == 0 {
					needs[k] = one + 1 + top/20
				}
			}
		}
	}
}

// With many items the search branches on sizes, and the subsets fill three lists.
func TestSearchFindsAPlantedPartition(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 0))
	for round := range 40 {
		parts, items := 5+rng.IntN(4), 20+rng.IntN(10)
		if round == 0 {
			parts, items = 3, 42
		}
		values, needs := make([]int64, items), make([]int64, parts)
		for j := range values {
			values[j] = (1 + rng.Int64N([]int64{1 << 48, 60}[round%2])) * int64(1-round%4/2*2)
			needs[j%parts] += values[j]
		}
		if err := unlimited.searchNeeds(bigInts(values, 1), bigInts(needs, 1)); !errors.Is(err, errMet) {
			t.Fatalf("%v for the needs %v: got %v", values, needs, err)
		}
	}
}
