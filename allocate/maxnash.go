package allocate

import (
	"context"

	"github.com/certify-fair/certify/allocate/internal/nashwelfare"
	"github.com/certify-fair/certify/fair"
)

var maxNashRule = Rule{
	name:       "max-nash",
	summary:    "the one allocation of greatest Nash welfare, found exactly (Caragiannis and others)",
	guarantees: guarantees{fair.Goods: {"EF1", "PO"}},
	weighted:   guarantees{fair.Goods: {"PO"}},
	run:        fixed(maxNash),
}

func maxNash(ctx context.Context, in *fair.Instance, _ Options) (fair.Lottery, error) {
	return certain(nashwelfare.Solve(ctx, in))
}
