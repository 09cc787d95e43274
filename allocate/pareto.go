package allocate

import (
	"context"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/assign"
)

var bobwPORule = Rule{
	name:       "bobw-po",
	summary:    "bobw, with each allocation improved to a Pareto optimal one by exact search",
	guarantees: guarantees{fair.Goods: {"ex-ante PS", "1/2-TPS", "PO", "support <= n"}},
	run:        fixed(bobwPO),
}

// bobwPO keeps the shares of [BoBW], since nobody loses value. It may lose Prop1, which
// depends on the items outside a bundle too.
func bobwPO(ctx context.Context, in *fair.Instance, opts Options) (fair.Lottery, error) {
	lottery, err := BoBW(ctx, in, opts)
	if err != nil {
		return nil, err
	}
	return paretoImprove(ctx, in, opts, lottery)
}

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
