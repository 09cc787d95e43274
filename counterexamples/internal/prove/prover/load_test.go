package prover

import (
	"context"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/formula"
	"github.com/certify-fair/certify/internal/solve/effort"
)

// A countdown is a context that ends once it has been asked so many times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

// Loading a large formula takes seconds. Each of its stages must see the context end, and no answer may come of a part.
func TestLoadingStopsInEachStage(t *testing.T) {
	negation, err := formula.Conjecture{Claims: fair.MustParseClaims("EF1"), Agents: 2, Items: 9}.Negate(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	whole := newSolver(negation.Formula, true)
	whole.ctx = t.Context()
	whole.load()
	stopped := map[string]bool{}
	for looks := 0; !stopped["links"] && looks < 100; looks++ {
		s := newSolver(negation.Formula, true)
		if status, _ := s.search(effort.NewMeter(&countdown{t.Context(), looks}, 0), 1); status != OutOfEffort {
			t.Fatalf("after %d looks the status is %v", looks, status)
		}
		switch {
		case len(s.theory.blockOf) < len(whole.theory.blockOf):
			stopped["atoms"] = true
		case s.loaded < whole.loaded:
			stopped["clauses"] = true
		case len(s.links) < len(whole.links):
			stopped["links"] = true
		}
	}
	if len(stopped) != 3 {
		t.Errorf("it stopped only among %v", stopped)
	}
}
