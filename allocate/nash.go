package allocate

import (
	"context"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/market"
)

var nashRule = Rule{
	name:       "nash",
	summary:    "the fractional allocation of greatest Nash welfare, rounded faithfully (Freeman, Shah and Vaish)",
	guarantees: nashGuarantees,
	weighted:   nashGuarantees,
	// The values are unique. With a good more, or an agent fewer, no other price rises.
	has: guarantees{fair.Goods: {anonymous, resourceMonotone, populationMonotone}},
	run: fixed(nash),
}

var nashGuarantees = guarantees{
	fair.Goods: {"ex-ante PS", "ex-ante EF", "ex-ante fPO", "ex-ante fNSW", "fPO", "Prop1", "EF11"},
}

// nash rounds a market equilibrium. Each allocation gives every item to an agent who
// bought some of it, so the same prices show it to be fPO, and by those prices every
// bundle is within one item of its holder's budget.
func nash(ctx context.Context, in *fair.Instance, _ Options) (fair.Lottery, error) {
	eq, err := market.Solve(ctx, in)
	if err != nil {
		return nil, err
	}
	return Round(ctx, in, eq.Allocation)
}
