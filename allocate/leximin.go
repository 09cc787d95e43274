package allocate

import (
	"context"

	"github.com/certify-fair/certify/allocate/internal/leximin"
	"github.com/certify-fair/certify/fair"
)

var leximinRule = Rule{
	name:       "leximin",
	summary:    "raises the least expected value, as a part of the agent's best bundle, and then the next",
	guarantees: leximinGuarantees,
	limited:    leximinGuarantees,
	limits:     withoutItemConflicts,
	// The values are unique. An agent's scale changes with the items, but not with the other agents.
	has: guarantees{fair.Goods: {anonymous, populationMonotone}, fair.Chores: {anonymous, populationMonotone}, fair.Mixed: {anonymous}},
	run: fixed(leximinLottery),
}

var leximinGuarantees = guarantees{
	fair.Goods:  {"feasible", "ex-ante fPO", "faithful"},
	fair.Chores: {"feasible", "ex-ante fPO", "faithful"},
	fair.Mixed:  {"feasible", "ex-ante fPO"},
}

// leximinLottery is ex-ante fPO because whatever dominated it would be greater in the
// leximin order, and those who are left out of that order value all their bundles at 0.
func leximinLottery(ctx context.Context, in *fair.Instance, opts Options) (fair.Lottery, error) {
	x, err := leximin.Solve(ctx, in, func(done int) { opts.report("agents", done, in.N()) })
	if err != nil {
		return nil, err
	}
	return roundFilled(ctx, in, x, nil)
}
