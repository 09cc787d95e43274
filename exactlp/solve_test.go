package exactlp

import (
	"math/rand/v2"
	"testing"
)

func TestEveryAnswerIsProven(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	seen := map[Status]int{}
	for trial := range 3000 {
		p := shape{rows: 9, columns: 14, largest: 3, denominators: 2, density: 60, planted: trial%3 > 0}.draw(r)
		for _, start := range []Basis{{}, randomBasis(r, p)} {
			s, err := Solve(t.Context(), p, Options{Start: start})
			if err == nil {
				err = Verify(p, s)
			}
			if err != nil {
				t.Fatalf("trial %d: %v", trial, err)
			}
			seen[s.Status]++
		}
	}
	if len(seen) != 3 {
		t.Errorf("statuses seen: %v", seen)
	}
}
