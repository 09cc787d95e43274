package allocate

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

var eatingRule = Rule{
	name:       "eating",
	summary:    "all eat their best remaining item at the same speed, and what they ate is rounded (Aziz)",
	guarantees: guarantees{fair.Goods: {"ex-ante EF", "EF1"}},
	run:        fixed(eating),
}

// eating is EF1 because [Round] follows the order in which each agent ate, ties included.
// Her k-th item is then one that she ate in the k-th unit of time, when everything that
// others ate later was still there. That makes each unit of time one clone of her, and
// the worthless items that would pad the last unit need not be made.
func eating(ctx context.Context, in *fair.Instance, opts Options) (fair.Lottery, error) {
	p, err := newPreferences(ctx, in, opts)
	if err != nil {
		return nil, err
	}
	x, err := eat(ctx, p.ranking)
	if err != nil {
		return nil, err
	}
	return Round(ctx, in, x)
}

// A dish is an item that is being eaten.
type dish struct {
	item   int
	eaters []int
	work   *big.Rat // 1 plus the times at which they came
	end    *big.Rat // work over their number; nil when it must be worked out again
}

// eat runs the probabilistic serial rule until no item is left.
func eat(ctx context.Context, ranking [][]int32) (fair.Fractional, error) {
	n, m := len(ranking), len(ranking[0])
	x := zeroParts(n, m)
	d := newDraft(ranking, m)
	var table []*dish
	dishes, came := make([]*dish, m), make([]*big.Rat, n)
	now, hungry := new(big.Rat), positions(n)
	for {
		for _, i := range hungry {
			item, found := d.best(i)
			if !found {
				return x, nil
			}
			if dishes[item] == nil {
				dishes[item] = &dish{item: item, work: rational.Int(1)}
				table = append(table, dishes[item])
			}
			next := dishes[item]
			next.eaters, next.work, next.end = append(next.eaters, i), rational.Add(next.work, now), nil
			came[i] = now
			if err := ctx.Err(); err != nil {
				return nil, err
			}
		}
		for _, at := range table {
			if at.end == nil {
				at.end = rational.Quo(at.work, rational.Int(len(at.eaters)))
			}
		}
		now = slices.MinFunc(table, func(a, b *dish) int { return rational.Cmp(a.end, b.end) }).end
		hungry = hungry[:0]
		table = slices.DeleteFunc(table, func(at *dish) bool {
			if at.end.Num().Cmp(now.Num()) != 0 || at.end.Denom().Cmp(now.Denom()) != 0 {
				return false
			}
			d.owners[at.item] = at.eaters[0]
			for _, i := range at.eaters {
				x[i][at.item] = rational.Sub(now, came[i])
			}
			hungry = append(hungry, at.eaters...)
			return true
		})
	}
}

// zeroParts returns an n × m allocation of nothing.
func zeroParts(n, m int) fair.Fractional {
	x, zero := make(fair.Fractional, n), new(big.Rat)
	for i := range x {
		x[i] = slices.Repeat([]*big.Rat{zero}, m)
	}
	return x
}
