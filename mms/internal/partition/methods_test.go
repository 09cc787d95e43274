package partition

import (
	"flag"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/certify-fair/certify/internal/solve/effort"
)

// bruteForce is the best least sum, by dynamic programming over all subsets.
func bruteForce[N Number[N]](values []N, k int) N {
	var zero N
	sums := []N{zero.of(0)}
	for _, v := range values {
		for _, sum := range sums {
			sums = append(sums, sum.add(v))
		}
	}
	best := slices.Clone(sums)
	for range k - 1 {
		for set := len(sums) - 1; set >= 0; set-- {
			most := lesser(sums[0], best[set])
			for part := set; part > 0; part = (part - 1) & set {
				if least := lesser(sums[part], best[set^part]); most.less(least) {
					most = least
				}
			}
			best[set] = most
		}
	}
	return best[len(best)-1]
}

// randomWords draws goods, chores or a mix: with many ties, nearly equal, or precise.
func randomWords(rng *rand.Rand, maxItems int) (values []Word, k int) {
	span := []int64{4, 12, 40, 1000, 1 << 40}[rng.IntN(5)]
	base := []int64{0, 0, span / 2, 5 * span}[rng.IntN(4)]
	choreRate, grain := []int{0, 0, 4, 4, 1, 2, 3}[rng.IntN(7)], 1+rng.Int64N(2)*2
	for range maxItems - rng.IntN(1+rng.IntN(maxItems+1)) {
		v := (base + rng.Int64N(span)) * grain
		if len(values) > 0 && rng.IntN(8) == 0 {
			v = int64(abs(values[rng.IntN(len(values))]))
		}
		if rng.IntN(4) < choreRate {
			v = -v
		}
		values = append(values, Word(v))
	}
	return values, []int{1, 2, 2, 3, 3, 3, 4, 4, 5, 6}[rng.IntN(10)]
}

// randomWides draws values whose ties in the scaled row are broken by bits that it cannot see.
func randomWides(rng *rand.Rand, maxItems int) (values []Wide, k int) {
	words, k := randomWords(rng, maxItems)
	for _, w := range words {
		v := new(big.Int).Lsh(big.NewInt(int64(w)), []uint{0, 90, 90, 90, 90}[rng.IntN(5)])
		values = append(values, Wide{v.Add(v, big.NewInt(int64(w.sign())*rng.Int64N(4)))})
	}
	return values, k
}

// loosened is a solver with the plainest bounds, so that a method has all the work to do.
func loosened[N Number[N]](values []N, k int, goal *N) *solver[N] {
	s := newSolver(values, k, Limits[N]{Memory: 1 << 26, Goal: goal})
	s.upper = s.onGrain(share(s.total, s.k))
	s.scaleToWords()
	return s
}

func leastSum[N Number[N]](values []N, owner []int, k int) N {
	var zero N
	sums := slices.Repeat([]N{zero.of(0)}, k)
	for i, b := range owner {
		sums[b] = sums[b].add(values[i])
	}
	return slices.MinFunc(sums, func(a, b N) int { return a.sub(b).sign() })
}

var rounds = flag.Int("rounds", 1500, "how many random rows to try")

func unlimited(int) bool { return true }

// checkMethods runs each method alone. All must keep the bounds true, and the complete ones must make them meet.
func checkMethods[N Number[N]](t *testing.T, values []N, k int, rng *rand.Rand) {
	t.Helper()
	want := bruteForce(values, k)
	var goal *N
	if rng.IntN(3) == 0 {
		goal = new(want.add(want.of(rng.Int64N(5) - 2)))
	}
	methods := []struct {
		name     string
		complete func(s *solver[N]) bool
		run      func(s *solver[N])
	}{
		{"counting", nil, func(s *solver[N]) { s.tighten(s.countingBound()) }},
		{"rebalance", nil, func(s *solver[N]) { s.rebalance(capped(unlimited, 20_000)) }},
		{"tiny", func(s *solver[N]) bool { return !s.rounded() && len(s.v) <= 8 }, func(s *solver[N]) { s.solveTiny(effort.NewMeter(t.Context(), 0)) }},
		{"completion", always[N], func(s *solver[N]) { s.complete(unlimited) }},
		{"cover", always[N], func(s *solver[N]) { s.cover(unlimited) }},
		{"branch and price", always[N], func(s *solver[N]) { s.branchAndPrice(unlimited) }},
		{"guided completion", always[N], func(s *solver[N]) {
			d := s.newDiver()
			for c := s.newCompletion(d.stock, &d.lp); !s.settled(); {
				c.decide(s.target(1), nil, unlimited)
			}
		}},
	}
	for _, m := range methods {
		s := loosened(values, k, goal)
		if !s.settled() {
			m.run(s)
		}
		fault := ""
		switch {
		case want.less(s.lower) || s.upper.less(want):
			fault = "a bound is false"
		case leastSum(s.v, s.owner, s.k).sub(s.lower).sign() != 0:
			fault = "the partition does not reach the lower bound"
		case m.complete != nil && m.complete(s) && !s.settled():
			fault = "the question is open"
		}
		if fault != "" {
			t.Fatalf("%s on %v in %d bundles: %s: got [%v, %v], want %v", m.name, values, k, fault, s.lower, s.upper, want)
		}
	}
}

func always[N Number[N]](*solver[N]) bool { return true }

func TestEachMethodAgainstBruteForce(t *testing.T) {
	rng := newRand()
	for range *rounds {
		values, k := randomWords(rng, 10)
		checkMethods(t, values, k, rng)
	}
}

func TestEachMethodOnWideValues(t *testing.T) {
	rng := newRand()
	for range *rounds / 3 {
		values, k := randomWides(rng, 8)
		checkMethods(t, values, k, rng)
	}
}

func (a Wide) String() string { return fmt.Sprint(a.Int) }
