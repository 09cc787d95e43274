package mms

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// SolveWeighted computes an agent's weighted maximin share: her entitlement
// times the greatest, over partitions X, of the least v(X_k)/entitlements[k].
// The entitlements are positive, on any scale. With equal ones this is [Solve].
//
// In the result, bundle k is for entitlement k, and is worth at least Lower
// times its entitlement over the agent's. Prices, if any, prove Upper: with the
// price of a chore counted as negative, bundles that are each worth more than
// Upper in that proportion cost more in all than the items do.
func SolveWeighted(ctx context.Context, values, entitlements []*big.Rat, agent int, opts Options) (Result, error) {
	return solveWeighted(ctx, values, entitlements, agent, nil, opts)
}

// BoundWeighted is like SolveWeighted, but stops as soon as Upper <= threshold or Lower > threshold.
func BoundWeighted(ctx context.Context, values, entitlements []*big.Rat, agent int, threshold *big.Rat, opts Options) (Result, error) {
	if threshold == nil {
		return Result{}, errNoThreshold
	}
	return solveWeighted(ctx, values, entitlements, agent, threshold, opts)
}

func solveWeighted(ctx context.Context, values, entitlements []*big.Rat, agent int, threshold *big.Rat, opts Options) (Result, error) {
	if err := validate(values, len(entitlements), opts); err != nil {
		return Result{}, fmt.Errorf("mms: %w", err)
	}
	if agent < 0 || agent >= len(entitlements) {
		return Result{}, fmt.Errorf("mms: there is no agent %d among %d entitlements", agent, len(entitlements))
	}
	if k := slices.IndexFunc(entitlements, func(w *big.Rat) bool { return w == nil || w.Sign() <= 0 }); k >= 0 {
		return Result{}, fmt.Errorf("mms: entitlement %d is not a positive number", k)
	}
	if !slices.ContainsFunc(entitlements, func(w *big.Rat) bool { return w.Cmp(entitlements[agent]) != 0 }) {
		return solve(opts.meter(ctx), values, len(entitlements), threshold, opts), nil
	}
	w := newWeighted(opts.meter(ctx), values, entitlements, agent, opts)
	w.narrow(threshold)
	w.Effort = stepsOf(w.meter)
	return w.Result, nil
}

// weighted narrows the bounds on a weighted share by asking, again and again,
// whether each bundle can meet a need of its own.
type weighted struct {
	Result
	meter  *effort.Meter
	opts   Options
	values []*big.Rat // whole numbers of some unit
	total  *big.Rat
	rates  []*big.Rat // bundle k gives a share of its value over rates[k]
}

func newWeighted(meter *effort.Meter, values, entitlements []*big.Rat, agent int, opts Options) *weighted {
	w := &weighted{meter: meter, opts: opts}
	ints, unit := rational.Integers(values)
	w.values = lists.Map(ints, arith.Rat)
	own := rational.Mul(entitlements[agent], unit)
	w.rates = lists.Map(entitlements, func(entitlement *big.Rat) *big.Rat { return rational.Quo(entitlement, own) })
	w.total = rational.Sum(w.values)
	w.offer(lists.Group(make([]int, len(values)), len(entitlements)))

	// Start from the proportional share, and step down until the whole needs fit the total.
	w.Upper = rational.Quo(w.total, rational.Sum(w.rates))
	for {
		needs := w.needsToReach(w.Upper)
		if rational.Sum(needs).Cmp(w.total) <= 0 || !meter.Spend(1000*len(needs)) {
			return w
		}
		w.refute(needs, big.NewRat(-1, 1))
	}
}

// narrow works until the bounds meet, or lie on one side of a threshold that is not nil.
func (w *weighted) narrow(threshold *big.Rat) {
	settled := func() bool { return settledBy(w.Lower, w.Upper, threshold) }
	// The upper bound is often right. After it, halving the gap alternates with
	// the least improvement, whose refutation ends the work.
	for attempt, decided := 0, true; decided && !settled(); attempt++ {
		switch {
		case threshold != nil:
			decided = w.decide(w.needsToBeat(threshold), false)
		case attempt == 0:
			decided = w.decide(w.needsToReach(w.Upper), false)
		case attempt%2 == 0:
			decided = w.decide(w.needsToBeat(w.Lower), false)
		default:
			middle := rational.Quo(rational.Add(w.Lower, w.Upper), big.NewRat(2, 1))
			decided = w.decide(w.needsToBeat(middle), false)
		}
		decided = decided && w.meter.Spend(0)
	}
	if w.opts.Prices && w.Prices == nil && settled() {
		w.decide(w.needsToBeat(w.Upper), true)
	}
}

// needsToReach returns the least value of each bundle in a partition that gives this share or more.
func (w *weighted) needsToReach(share *big.Rat) []*big.Rat {
	return lists.Map(w.rates, func(rate *big.Rat) *big.Rat { return arith.Rat(rational.Ceil(rational.Mul(share, rate))) })
}

// needsToBeat returns the least value of each bundle in a partition that gives more than this share.
func (w *weighted) needsToBeat(share *big.Rat) []*big.Rat {
	return lists.Map(w.rates, func(rate *big.Rat) *big.Rat { return arith.Rat(arith.NextAbove(rational.Mul(share, rate))) })
}

// offer keeps a partition if it is the best so far.
func (w *weighted) offer(partition [][]int) {
	shares := lists.Of(len(partition), func(k int) *big.Rat {
		return rational.Quo(rational.Sum(lists.Select(w.values, partition[k])), w.rates[k])
	})
	least := slices.MinFunc(shares, rational.Cmp)
	if w.Lower == nil || least.Cmp(w.Lower) > 0 {
		w.Lower, w.Partition = least, partition
	}
}

// refute records that in every partition some bundle k is worth at most
// needs[k] + slack. It reports whether that proves the upper bound.
func (w *weighted) refute(needs []*big.Rat, slack *big.Rat) bool {
	shares := lists.Of(len(needs), func(k int) *big.Rat { return rational.Quo(rational.Add(needs[k], slack), w.rates[k]) })
	bound := slices.MaxFunc(shares, rational.Cmp)
	if bound.Cmp(w.Upper) < 0 {
		w.Upper, w.Prices = bound, nil
	}
	return bound.Cmp(w.Upper) == 0
}

// decide meets the needs or refutes them, and reports whether it could.
//
// It leaves the work to the solver for equal bundles. Each need becomes one more
// item, a filler, which lifts a bundle that just meets that need to one common
// level. The level is so far from 0 that all bundles reach it only if each holds one filler.
func (w *weighted) decide(needs []*big.Rat, prices bool) bool {
	level := commonLevel(w.values, needs)
	padded := slices.Clone(w.values)
	for _, need := range needs {
		padded = append(padded, rational.Sub(level, need))
	}
	opts := w.opts
	opts.Prices = prices
	found := solve(w.meter, padded, len(needs), rational.Sub(level, big.NewRat(1, 1)), opts)
	if partition, ok := withoutFillers(found.Partition, len(w.values)); ok {
		w.offer(partition)
	}
	if found.Upper.Cmp(level) >= 0 {
		return found.Lower.Cmp(level) >= 0
	}
	if w.refute(needs, rational.Sub(found.Upper, level)) && found.Prices != nil {
		w.Prices = found.Prices[:len(w.values)]
	}
	return true
}

// commonLevel returns a level that no bundle of chores reaches with two fillers,
// and no other bundle without one. So the fillers of chores are chores, and those of goods are goods.
func commonLevel(values, needs []*big.Rat) *big.Rat {
	goods := new(big.Int)
	for _, v := range values {
		if v.Sign() > 0 {
			goods.Add(goods, v.Num())
		}
	}
	largest := new(big.Int).Abs(slices.MaxFunc(lists.Map(needs, (*big.Rat).Num), (*big.Int).CmpAbs))
	if goods.Sign() == 0 {
		return new(big.Rat).SetInt(largest.Not(largest.Lsh(largest, 1))) // −2·largest − 1
	}
	return rational.Add(new(big.Rat).SetInt(goods.Add(goods, largest)), big.NewRat(1, 1))
}

// withoutFillers gives each bundle to the need whose filler it holds, and
// reports whether each holds one. The fillers follow the row's own items.
func withoutFillers(padded [][]int, items int) (partition [][]int, ok bool) {
	partition = make([][]int, len(padded))
	for _, bundle := range padded {
		last := len(bundle) - 1
		if last < 0 || bundle[last] < items {
			return nil, false
		}
		partition[bundle[last]-items] = bundle[:last:last]
	}
	return partition, true
}
