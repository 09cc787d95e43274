package allocate

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

var eatingRule = Rule{
	name:       "eating",
	summary:    "all eat their best remaining item at the same speed, and what they ate is rounded (Aziz)",
	guarantees: guarantees{fair.Goods: {"ex-ante EF", "EF1"}},
	weighted:   guarantees{fair.Goods: {"ex-ante SD-EF", "Prop1", "EF(1,1)"}},
	limited:    guarantees{fair.Goods: {"feasible", "ex-ante SD-EF"}},
	limits:     edible,
	// With a good more, or an agent fewer, no item runs out sooner.
	has: guarantees{fair.Goods: {anonymous, resourceMonotone, populationMonotone}},
	run: ranked(eating),
}

// eating is EF1 because [Round] follows the order in which each agent ate, ties included.
// Her k-th item is then one that she ate in the k-th unit of time, when everything that
// others ate later was still there. That makes each unit of time one clone of her, and
// the worthless items that would pad the last unit need not be made.
func eating(ctx context.Context, in *fair.Instance, _ Options, p *preferences) (fair.Lottery, error) {
	x, err := eat(ctx, in, p)
	if err != nil {
		return nil, err
	}
	return Round(ctx, in, x)
}

// edible says what the limits lack for nobody to eat more than one seat of an item, and
// for all to stop at the same time.
func edible(b *fair.Bounds) (need string) {
	capacity := b.AgentCapacities[0]
	switch {
	case hasMinimums(b) || b.HasItemConflicts():
		return "limits without minimums or item conflicts"
	case slices.ContainsFunc(b.AgentCapacities, func(other int) bool { return other != capacity }):
		return "equal agent capacities"
	case capacity > 1 && slices.ContainsFunc(b.ItemCapacities, func(seats int) bool { return seats > 1 }):
		return "an agent capacity of 1 where an item has several seats"
	}
	return ""
}

// A dish is an item that is being eaten.
type dish struct {
	item   int
	eaters []int
	speed  *big.Rat // the sum of theirs
	work   *big.Rat // its seats, plus what they could have eaten before they came
	end    *big.Rat // work over speed; nil when it must be worked out again
}

// eat runs the probabilistic serial rule, at speeds that average 1, until nobody has an
// item left or all have eaten their capacity.
func eat(ctx context.Context, in *fair.Instance, p *preferences) (fair.Fractional, error) {
	n, m, b := in.N(), in.M(), in.Bounds()
	speeds := lists.Map(in.Weights(), func(weight *big.Rat) *big.Rat { return rational.Mul(weight, rational.Int(n)) })
	x, d := lists.Filled(n, m, new(big.Rat)), newDraft(p.permitted(b), m)
	var table []*dish
	dishes, came := make([]*dish, m), make([]*big.Rat, n)
	now, closing, hungry := new(big.Rat), rational.Int(b.AgentCapacities[0]), lists.Identity(n)
	for now.Cmp(closing) < 0 {
		for _, i := range hungry {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			item, found := d.best(i)
			if !found {
				continue
			}
			if dishes[item] == nil {
				dishes[item] = &dish{item: item, speed: new(big.Rat), work: rational.Int(b.ItemCapacities[item])}
				table = append(table, dishes[item])
			}
			next := dishes[item]
			next.eaters, next.end, came[i] = append(next.eaters, i), nil, now
			next.speed.Add(next.speed, speeds[i])
			next.work.Add(next.work, rational.Mul(speeds[i], now))
		}
		if len(table) == 0 {
			break
		}
		for _, at := range table {
			if at.end == nil {
				at.end = rational.Min(rational.Quo(at.work, at.speed), closing)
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
				x[i][at.item] = rational.Mul(speeds[i], rational.Sub(now, came[i]))
			}
			hungry = append(hungry, at.eaters...)
			return true
		})
	}
	return x, nil
}
