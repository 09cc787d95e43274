package engine

import (
	"math/rand/v2"
	"testing"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples/internal/exists/existence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/effort"
)

func TestEachHeuristicFindsACounterexampleAlone(t *testing.T) {
	claims := fair.MustParseClaims("9/10-TPS")
	solver, err := existence.NewSolver(claims, existence.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for name, heuristic := range map[string]func(attempt) error{
		"census": attempt.minimizeCount,
		"find":   attempt.find,
		"vetoes": func(o attempt) error { return o.vetoes(o.vetoRules()) },
		"walk":   func(o attempt) error { return o.walk(o.vetoRules()) },
	} {
		for _, kind := range []fair.Kind{fair.Goods, fair.Chores} {
			d, found := space(kind, span(3, 3), span(5, 5), span(1, 30)).sampler(rand.New(rand.NewPCG(1, 2))), false
			err := heuristic(attempt{&heuristics{claims: claims}, d, 3, 5, effort.NewMeter(t.Context(), 1e8), nil, func(c candidate) bool {
				answer, err := solver.Decide(t.Context(), d.Instance(c))
				found = err == nil && d.space().has(c) && answer.Verdict == evidence.Impossible
				return !found
			}})
			if err != nil || !found {
				t.Errorf("%s among %v: found is %t, %v", name, kind, found, err)
			}
		}
	}
}
