package allocate

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
)

var uniformRule = Rule{
	name:       "uniform",
	summary:    "an equal part of every item for everyone, rounded faithfully; truthful in expectation",
	guarantees: forGoodsOrChores("ex-ante EF", "Prop1", "faithful"),
	run: fixed(func(ctx context.Context, in *fair.Instance, _ Options) (fair.Lottery, error) {
		return Round(ctx, in, equalParts(in))
	}),
}

// equalParts returns x_ij = 1/n. Its rows are one slice.
func equalParts(in *fair.Instance) fair.Fractional {
	row := slices.Repeat([]*big.Rat{big.NewRat(1, int64(in.N()))}, in.M())
	return slices.Repeat(fair.Fractional{row}, in.N())
}
