package exactlp

import (
	"context"
	"flag"
	"math/rand/v2"
	"testing"
)

var effort = flag.Int("effort", 1, "multiplies the number of random problems")

// methods are the three solvers on their own. The first two may give up.
var methods = []struct {
	name  string
	solve func(context.Context, *Problem, []State) (Solution, error)
}{
	{"tiny", func(_ context.Context, p *Problem, states []State) (Solution, error) {
		return solveTiny(p, states), nil
	}},
	{"guided", func(ctx context.Context, p *Problem, states []State) (Solution, error) {
		return solveGuided(ctx, p, states, false)
	}},
	{"pure", solvePure},
}

func TestMethodsAgree(t *testing.T) {
	families := []struct {
		name         string
		shape        shape
		trials       int
		tiny, guided int // the least percentage that each must decide unaided
	}{
		{"degenerate", shape{rows: 9, columns: 14, largest: 2, density: 60, planted: true}, 500, 100, 100},
		{"often infeasible", shape{rows: 8, columns: 10, largest: 3, denominators: 3, density: 60}, 500, 95, 100},
		{"sparse", shape{rows: 40, columns: 60, largest: 9, denominators: 4, density: 10, planted: true, boxed: true}, 30, 0, 100},
		{"near a word's limit", shape{rows: 6, columns: 8, largest: 3000, density: 90, planted: true}, 300, 30, 100},
		{"long numbers", shape{rows: 5, columns: 7, largest: 1 << 29, denominators: 1 << 29, density: 90, planted: true}, 60, 0, 100},
		{"badly scaled", shape{rows: 9, columns: 12, largest: 5, density: 60, planted: true, spread: 40}, 150, 0, 99},
		{"beyond float64", shape{rows: 6, columns: 8, largest: 5, density: 70, planted: true, spread: 1500}, 40, 0, 90},
		{"nearly degenerate", shape{rows: 9, columns: 12, largest: 2, density: 60, planted: true, noise: 36}, 150, 0, 50},
		{"ties that float64 cannot see", shape{rows: 7, columns: 10, largest: 2, density: 60, planted: true, noise: 90}, 100, 0, 50},
	}
	for seed, family := range families {
		t.Run(family.name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(1, uint64(seed)))
			trials, decided, seen := family.trials**effort, map[string]int{}, map[Status]int{}
			for trial := range trials {
				p, start := family.shape.draw(r), Basis{}
				if trial%2 == 0 {
					start = randomBasis(r, p)
				}
				var last Solution
				for _, method := range methods {
					states, _ := start.states(p)
					s, err := method.solve(t.Context(), p, states)
					if err == nil && s.Status == Undecided && method.name != "pure" {
						continue
					}
					if err == nil {
						err = Verify(p, s)
					}
					if err != nil {
						t.Fatalf("trial %d, %s: %v", trial, method.name, err)
					}
					if basic := len(basicVariables(states)); basic != len(p.Rows) {
						t.Fatalf("trial %d, %s: %d basic variables for %d rows", trial, method.name, basic, len(p.Rows))
					}
					if last.Status != Undecided && (last.Status != s.Status || s.Status == Optimal && last.Objective.Cmp(s.Objective) != 0) {
						t.Fatalf("trial %d: %s says %v %v, against %v %v", trial, method.name, s.Status, s.Objective, last.Status, last.Objective)
					}
					last = s
					decided[method.name]++
				}
				seen[last.Status]++
			}
			t.Log(decided, seen)
			if 100*decided["tiny"] < family.tiny*trials || 100*decided["guided"] < family.guided*trials {
				t.Errorf("of %d problems, the methods decided %v", trials, decided)
			}
		})
	}
}
