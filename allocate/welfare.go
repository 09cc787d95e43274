package allocate

import (
	"context"
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/flow"
	"github.com/certify-fair/certify/rational"
)

var welfareRule = Rule{
	name:          "welfare",
	summary:       "the greatest expected total value; with a bound Q on chances, chance <= Q replaces ex-ante fPO",
	guarantees:    welfareGuarantees,
	limited:       welfareGuarantees,
	limits:        withoutItemConflicts,
	boundsChances: true,
	run:           welfare,
}

var welfareGuarantees = guarantees{
	fair.Goods:  {"feasible", "faithful", "ex-ante fPO"},
	fair.Chores: {"feasible", "faithful", "ex-ante fPO"},
	fair.Mixed:  {"feasible", "ex-ante fPO"},
}

// welfare rounds a vertex of the flow polytope. Under a bound p/q on chances its entries are
// multiples of 1/q, so the lottery has at most q allocations; without one it has only one.
func welfare(ctx context.Context, in *fair.Instance, opts Options) (fair.Lottery, map[string]string, error) {
	best, err := flow.Maximize(ctx, in, nil, opts.MaxChance)
	if err != nil {
		return nil, nil, err
	}
	lottery, err := roundFilled(ctx, in, best.X, opts.MaxChance)
	if opts.MaxChance == nil {
		return lottery, nil, err
	}
	return lottery, map[string]string{"ex-ante fPO": "chance <= " + opts.MaxChance.RatString()}, err
}

// roundFilled rounds an efficient x, having given its free seats to agents who have room and
// do not mind them, up to a chance that is 1 if nil. It changes x.
//
// With goods and no bound, an agent then holds each item for certain, or one of the two is
// full. Rounding keeps that, so every allocation is complete.
func roundFilled(ctx context.Context, in *fair.Instance, x fair.Fractional, chance *big.Rat) (fair.Lottery, error) {
	if chance == nil {
		chance = rational.Int(1)
	}
	b, room := in.Bounds(), make([]*big.Rat, in.N())
	for i, row := range x {
		room[i] = rational.Sub(rational.Int(b.Capacity(i)), rational.Sum(row))
	}
	for j := range in.M() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		free := rational.Sub(rational.Int(b.ItemCapacities[j]), x.Allocated(j))
		for k := 0; k < in.N() && free.Sign() > 0; k++ {
			i := (j + k) % in.N()
			if room[i].Sign() == 0 || in.Values[i][j].Sign() != 0 || b.Barred(i, j) {
				continue
			}
			more := rational.Min(free, room[i], rational.Sub(chance, x[i][j]))
			x[i][j] = rational.Add(x[i][j], more)
			free.Sub(free, more)
			room[i].Sub(room[i], more)
		}
	}
	return Round(ctx, in, x)
}
