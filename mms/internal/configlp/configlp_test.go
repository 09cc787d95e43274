package configlp

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func unlimited(int) bool { return true }

// Three items worth 6 total more than two bundles of 7, but each bundle takes two of them.
func ExampleSolver_Solve() {
	p := Problem{Values: []int64{6}, Counts: []int{3}, Bundles: 2, Need: 7, Memory: 1 << 20}
	sol := new(Solver).Solve(p, nil, func(int) bool { return true })
	fmt.Println(sol.Status == Infeasible, sol.Prices.Spare(2) < 0)
	// Output: true true
}

// randomProblem draws goods, chores or a mix, with a need near the average.
func randomProblem(rng *rand.Rand) Problem {
	p := Problem{Bundles: 2 + rng.IntN(5), Memory: 1 << 26, Literal: rng.IntN(2) == 0}
	step, chores := []int64{3, 100, 1 << 30}[rng.IntN(3)], rng.IntN(3)
	var size, total int64
	for range 1 + rng.IntN(14) {
		size += 1 + rng.Int64N(step)
		v, count := size, []int{0, 1, 1, 1, 1, 1, 1, 1, 1, 3}[rng.IntN(10)]
		if rng.IntN(2) < chores {
			v = -v
		}
		p.Values, p.Counts, total = slices.Insert(p.Values, 0, v), slices.Insert(p.Counts, 0, count), total+v*int64(count)
	}
	p.Need = total/int64(p.Bundles) - rng.Int64N(step)
	return p
}

func allSets(p Problem, cost []int64) []state {
	sets := []state{{}}
	for kind, v := range p.Values {
		for _, st := range sets {
			for copies := int64(1); copies <= int64(p.Counts[kind]); copies++ {
				sets = append(sets, state{st.value + copies*v, st.cost + copies*cost[kind]})
			}
		}
	}
	return sets
}

func TestKnapsackAgainstBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	var k knapsack
	for range 1000 {
		p := randomProblem(rng)
		var cost []int64
		for _, v := range p.Values {
			cost = append(cost, v+v/max(v, -v)*rng.Int64N(max(v, -v)))
		}
		want := int64(math.MaxInt64)
		for _, st := range allSets(p, cost) {
			if st.value >= p.Need {
				want = min(want, st.cost)
			}
		}
		least, bundles, ok := k.cheapest(p, cost, math.MaxInt64, unlimited)
		attained := want == 0 || want == math.MaxInt64
		for _, b := range bundles {
			var paid int64
			for _, kind := range b {
				paid += cost[kind]
			}
			ok, attained = ok && slices.IsSorted(b) && p.admits(b), attained || paid == want
		}
		if !ok || least != want || !attained {
			t.Fatalf("%+v at %v: got %d and %v, want %d", p, cost, least, bundles, want)
		}
	}
}

func TestSolveProvesWhatItClaims(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 0))
	var s Solver
	seen := map[Status]int{}
	for range 1000 {
		p := randomProblem(rng)
		sol := s.Solve(p, nil, unlimited)
		if seen[sol.Status]++; sol.Status != Infeasible {
			continue
		}
		const floor = -1 << 50
		reach, prices := s.Reach(p, sol.Prices, floor, unlimited)
		sets := allSets(p, prices.Cost)
		richest := int64(floor)
		for _, st := range sets {
			if st.cost*int64(p.Bundles) <= sets[len(sets)-1].cost {
				richest = max(richest, st.value)
			}
		}
		if reach != richest || reach >= p.Need {
			t.Fatalf("%+v at %v: the reach is %d, want %d", p, prices.Cost, reach, richest)
		}
	}
	if seen[Feasible] < 100 || seen[Infeasible] < 100 || seen[Unknown] > 100 {
		t.Errorf("statuses: %v", seen)
	}
}
