package allocate

import (
	"context"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/assign"
)

// paretoImprove replaces each complete allocation of goods in a lottery by a Pareto
// optimal one that is as good for every agent. It changes the lottery.
func paretoImprove(ctx context.Context, in *fair.Instance, opts Options, lottery fair.Lottery) (fair.Lottery, error) {
	p, err := newPreferences(ctx, in, opts)
	if err != nil {
		return nil, err
	}
	n, m := in.N(), in.M()
	err = forEach(ctx, opts, "Pareto improvement", len(lottery), n*m*m, func(k int) error {
		owners, err := assign.ParetoOptimum(ctx, p.values, lottery[k].Allocation.Owners(m))
		if err == nil {
			lottery[k].Allocation = fair.FromOwners(owners, n)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return lottery.Normalize(), nil
}
