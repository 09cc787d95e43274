package allocate

import (
	"context"

	"github.com/certify-fair/certify/allocate/internal/placement"
	"github.com/certify-fair/certify/fair"
)

var placementRule = Rule{
	name:       "placement",
	summary:    "grants as many wishes as can be, then the greatest total value, then equal chances; the seats that are left go to those with room",
	guarantees: placementGuarantees,
	limited:    placementGuarantees,
	limits:     withoutItemConflicts,
	// Without limits, each item is shared among those who value it most, and the values are the leximin base of a polymatroid.
	has: guarantees{fair.Goods: {anonymous, resourceMonotone, populationMonotone}},
	run: fixed(place),
}

var placementGuarantees = guarantees{fair.Goods: {"feasible", "complete", "ex-ante ETE", "faithful"}}

// place grants the most wishes, at the greatest total value, in every allocation: none can do
// better than the chances, and their mean does as well.
func place(ctx context.Context, in *fair.Instance, opts Options) (fair.Lottery, error) {
	x, err := placement.Solve(ctx, in, opts.report)
	if err != nil {
		return nil, err
	}
	return Round(ctx, in, x)
}
