package allocate

import (
	"context"

	"github.com/certify-fair/certify/fair"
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
