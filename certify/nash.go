package certify

import (
	"context"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/internal/market"
	"github.com/certify-fair/certify/rational"
)

// nashWitness returns the Eisenberg–Gale optimum with its equilibrium prices.
func (j *judge) nashWitness(ctx context.Context) (evidence.Witness, error) {
	equilibrium, err := market.Solve(ctx, j.in)
	if err != nil {
		return evidence.Witness{}, err
	}
	return evidence.Witness{Optimum: parts(equilibrium.Allocation), Prices: rational.Numbers(equilibrium.Prices)}, nil
}
