package partition

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/certify-fair/certify/internal/solve/arith"
)

func TestWindowListsEverySubsetOnce(t *testing.T) {
	rng := newRand()
	var w window
	for range *rounds / 10 {
		values, k := randomWords(rng, 16)
		s := loosened(values, k, nil)
		all := []subset{{}}
		for i, v := range s.scaled {
			for _, set := range all {
				all = append(all, subset{set.sum + v, set.items | 1<<i})
			}
		}
		w.values, w.repeats, w.limit, w.spend = s.scaled, s.repeats(), 1<<20, unlimited
		w.low = all[rng.IntN(len(all))].sum
		w.high = w.low + arith.Abs(all[rng.IntN(len(all))].sum)>>rng.IntN(12)
		want := slices.DeleteFunc(all, func(set subset) bool {
			return set.sum < w.low || set.sum > w.high || skipsCopy(set.items, math.MaxUint64, w.repeats)
		})
		got, ok := w.list()
		ok = ok && slices.IsSortedFunc(got, func(a, b subset) int { return cmp.Compare(a.sum, b.sum) })
		slices.SortFunc(got, func(a, b subset) int { return cmp.Compare(a.items, b.items) })
		if !ok || !slices.Equal(got, want) {
			t.Fatalf("%v in [%d, %d]: got %d subsets, want %d in order", s.scaled, w.low, w.high, len(got), len(want))
		}
	}
}

func TestTwoWayIsExactOnFewNumbers(t *testing.T) {
	splitter := twoWay{rng: newRand()}
	for range *rounds {
		values, _ := randomWords(splitter.rng, 9)
		var sizes []int64
		var total Word
		for _, v := range values {
			sizes, total = append(sizes, int64(v)), total+v
		}
		if got, want := splitter.split(sizes, make([]bool, len(sizes)), 7), total-2*bruteForce(values, 2); got != int64(want) {
			t.Fatalf("%v: the sides differ by %d, want %d", values, got, want)
		}
	}
}

// Rows too long for brute force reach the code for many subsets and deep
// searches. There the complete methods, which share no search, must agree.
func TestMethodsAgreeOnLongerRows(t *testing.T) {
	rng := newRand()
	for round := range *rounds / 25 {
		k := 4 + rng.IntN(4)
		values := make([]Word, 15+rng.IntN(6))
		mixed := 0
		if round%3 == 0 {
			values, mixed = values[:13], 1+rng.IntN(6)
		}
		top := []int64{60, 1000, 1e6}[rng.IntN(3)]
		for i := range values {
			values[i] = Word(top/10 + rng.Int64N(top))
			if i > 0 && rng.IntN(8) == 0 {
				values[i] = abs(values[rng.IntN(i)])
			}
			if round%2 == 0 != (i < mixed) {
				values[i] = -values[i]
			}
		}
		var shares []Word
		for _, run := range []func(*solver[Word], budget){(*solver[Word]).complete, (*solver[Word]).cover, (*solver[Word]).branchAndPrice} {
			s := loosened(values, k, nil)
			if !s.settled() {
				run(s, unlimited)
			}
			shares = append(shares, s.lower, s.upper)
		}
		if slices.Min(shares) != slices.Max(shares) {
			t.Fatalf("%v in %d bundles: the bounds are %v", values, k, shares)
		}
	}
}
