package certify

import (
	"context"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/market"
	"github.com/certify-fair/certify/rational"
)

// decideNash gives the checker the Eisenberg–Gale optimum with its equilibrium prices.
func (j *judge) decideNash(ctx context.Context, claim fair.Claim) (evidence.Finding, error) {
	equilibrium, err := market.Solve(ctx, j.in)
	if err != nil {
		return evidence.Finding{}, err
	}
	return j.conclude(ctx, claim, evidence.Witness{Optimum: parts(equilibrium.Allocation), Prices: rational.Numbers(equilibrium.Prices)})
}
