package refute

import (
	"context"
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/reason"
	"github.com/certify-fair/certify/internal/solve/effort"
)

// Each of these looks for the tree of a finding that a solver has made, for so many steps. It returns nil if it finds none.

// Undominated is for an allocation that is Pareto optimal.
func Undominated(ctx context.Context, steps int64, in *fair.Instance, a fair.Allocation) []byte {
	return treeWithin(ctx, steps, func(step func(int) error) (*reason.Problem, error) { return reason.Dominating(in, a, step) })
}

// NoRegrouping is for an agent for whom a base notion holds in no allocation that gives her a bundle.
func NoRegrouping(ctx context.Context, steps int64, in *fair.Instance, base *notion.Definition, agent int, bundle []int) []byte {
	return treeWithin(ctx, steps, func(step func(int) error) (*reason.Problem, error) {
		return reason.Regroupings(in, base, agent, bundle, step)
	})
}

// NoneBelow is for an agent for whom a base notion holds in no allocation that gives her less than a value.
func NoneBelow(ctx context.Context, steps int64, in *fair.Instance, base *notion.Definition, agent int, value *big.Rat) []byte {
	return treeWithin(ctx, steps, func(step func(int) error) (*reason.Problem, error) { return reason.Below(in, base, agent, value, step) })
}

func treeWithin(ctx context.Context, steps int64, problem func(step func(int) error) (*reason.Problem, error)) []byte {
	meter := effort.NewMeter(ctx, steps)
	p, err := problem(stepOn(meter))
	if err != nil {
		return nil
	}
	return Tree(meter, p, Options{})
}
