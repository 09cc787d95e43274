package market

import (
	"context"
	"math/big"

	"github.com/certify-fair/certify/internal/solve/lists"
)

// long is floating point with a precision of its own. A result has that of the longer operand.
type long struct{ f *big.Float }

func (a long) add(b long) long  { return long{new(big.Float).Add(a.f, b.f)} }
func (a long) sub(b long) long  { return long{new(big.Float).Sub(a.f, b.f)} }
func (a long) mul(b long) long  { return long{new(big.Float).Mul(a.f, b.f)} }
func (a long) quo(b long) long  { return long{new(big.Float).Quo(a.f, b.f)} }
func (a long) less(b long) bool { return a.f.Cmp(b.f) < 0 }
func (a long) sign() int        { return a.f.Sign() }

func (a long) integer(k int) long {
	return long{new(big.Float).SetPrec(a.f.Prec()).SetInt64(int64(k))}
}

// guardBits is how much finer the arithmetic of refine is than the improving edges that it takes.
const guardBits = 40

// refine improves a proposal that covers every agent, in floats that are long enough to
// tell products of two values apart. Exact steps would be slower, as their numbers grow
// with the depth of the forest.
func (mk *market) refine(ctx context.Context, start []pair) []pair {
	precision := 2*mk.bits + 2*guardBits
	one := long{new(big.Float).SetPrec(precision).SetInt64(1)}
	value := func(i, j int) long { return long{new(big.Float).SetInt(mk.values[i][j])} }
	budgets := lists.Map(mk.budgets, func(budget *big.Int) long { return long{new(big.Float).SetPrec(precision).SetInt(budget)} })
	f := newForest(budgets, len(mk.items), one, value, start)
	margin := one.add(long{new(big.Float).SetMantExp(one.f, guardBits-int(precision))})
	var v big.Float
	return f.approach(ctx, margin, func(j int) (agent int, offer long) {
		bid, highest := new(big.Float), new(big.Float)
		for i, row := range mk.values {
			if bid.Mul(f.level[i].f, v.SetPrec(precision).SetInt(row[j])).Cmp(highest) > 0 {
				agent, bid, highest = i, highest, bid
			}
		}
		return agent, long{highest}
	})
}
