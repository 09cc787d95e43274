package mms_test

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/certify-fair/certify/mms"
	"github.com/certify-fair/certify/rational"
)

func ints(values ...int64) []*big.Rat {
	row := make([]*big.Rat, len(values))
	for j, v := range values {
		row[j] = big.NewRat(v, 1)
	}
	return row
}

// uniform draws n values from 1 to top, times sign.
func uniform(rng *rand.Rand, n int, top, sign int64) []*big.Rat {
	values := make([]int64, n)
	for j := range values {
		values[j] = sign * (1 + rng.Int64N(top))
	}
	return ints(values...)
}

// randomRow draws a short row with ties, zeros, fractions or huge values. Each is a chore with the given chance.
func randomRow(rng *rand.Rand, maxItems int, chores float64) []*big.Rat {
	top, style := []int64{3, 10, 100, 1 << 61}[rng.IntN(4)], rng.IntN(6)
	row := make([]*big.Rat, maxItems-rng.IntN(1+rng.IntN(maxItems+1)))
	for j := range row {
		v := big.NewRat(rng.Int64N(top), 1)
		switch style {
		case 0:
			v.Quo(v, big.NewRat(1+rng.Int64N(top), 1))
		case 1:
			v.Mul(v, new(big.Rat).SetFloat64(1e30)).Add(v, big.NewRat(rng.Int64N(3), 1))
		case 2:
			v.Add(v, big.NewRat(top/2, 1))
		}
		if row[j] = v; rng.Float64() < chores {
			v.Neg(v)
		}
	}
	return row
}

func worth(values []*big.Rat, items []int) *big.Rat {
	sum := new(big.Rat)
	for _, j := range items {
		sum.Add(sum, values[j])
	}
	return sum
}

func subsetSums(values []*big.Rat) []*big.Rat {
	sums := []*big.Rat{new(big.Rat)}
	for _, v := range values {
		for _, sum := range sums {
			sums = append(sums, rational.Add(sum, v))
		}
	}
	return sums
}

// bruteForce tries every partition.
func bruteForce(values []*big.Rat, bundles int) (best *big.Rat) {
	sums, sets := subsetSums(values), make([]int, bundles)
	var place func(item int)
	place = func(item int) {
		if item == len(values) {
			least := sums[slices.MinFunc(sets, func(a, b int) int { return sums[a].Cmp(sums[b]) })]
			if best == nil || least.Cmp(best) > 0 {
				best = least
			}
			return
		}
		for b := 0; b < bundles && (b == 0 || sets[b-1] != 0); b++ {
			sets[b] ^= 1 << item
			place(item + 1)
			sets[b] ^= 1 << item
		}
	}
	place(0)
	return best
}

func checkPartition(values []*big.Rat, bundles int, r mms.Result) error {
	items := slices.Sorted(slices.Values(slices.Concat(r.Partition...)))
	if len(r.Partition) != bundles || len(items) != len(values) || len(slices.Compact(items)) != len(values) {
		return fmt.Errorf("%v is not a partition", r.Partition)
	}
	least := worth(values, r.Partition[0])
	for _, bundle := range r.Partition {
		least = rational.Min(least, worth(values, bundle))
	}
	if least.Cmp(r.Lower) != 0 || r.Lower.Cmp(r.Upper) > 0 {
		return fmt.Errorf("the least bundle is worth %v, and the bounds are %v and %v", least, r.Lower, r.Upper)
	}
	return nil
}

// leastCosts returns the cost of all the items, and for each bound the least cost
// of a bundle worth more, or nil if there is none. Chores have negative costs.
func leastCosts(values, prices, bounds []*big.Rat) (total *big.Rat, least []*big.Rat, err error) {
	if len(prices) != len(values) || slices.ContainsFunc(prices, func(x *big.Rat) bool { return x.Sign() < 0 }) {
		return nil, nil, errors.New("a price is missing or negative")
	}
	signed := slices.Clone(prices)
	for j, v := range values {
		if v.Sign() < 0 {
			signed[j] = rational.Neg(prices[j])
		}
	}
	costs, least := subsetSums(signed), make([]*big.Rat, len(bounds))
	for set, sum := range subsetSums(values) {
		for k, bound := range bounds {
			if sum.Cmp(bound) > 0 && (least[k] == nil || costs[set].Cmp(least[k]) < 0) {
				least[k] = costs[set]
			}
		}
	}
	return costs[len(costs)-1], least, nil
}

// checkPrices tries every bundle, for the entitlement w.
func checkPrices(values []*big.Rat, w, upper *big.Rat, prices []*big.Rat) error {
	total, least, err := leastCosts(values, prices, []*big.Rat{upper})
	if err == nil && least[0] != nil && least[0].Cmp(rational.Mul(w, total)) <= 0 {
		return fmt.Errorf("at prices %v, a set beats %v and costs %v", prices, upper, least[0])
	}
	return err
}

func checkCover(values []*big.Rat, w *big.Rat, r mms.APSResult) error {
	total, load := new(big.Rat), make([]big.Rat, len(values))
	for _, part := range r.Cover {
		if part.Weight.Sign() <= 0 || worth(values, part.Items).Cmp(r.Lower) < 0 {
			return fmt.Errorf("%v has no weight or is worth under %v", part, r.Lower)
		}
		total.Add(total, part.Weight)
		for i, j := range part.Items {
			if load[j].Add(&load[j], part.Weight); i > 0 && part.Items[i-1] >= j {
				return fmt.Errorf("item %d is out of order", j)
			}
		}
	}
	for j, v := range values {
		if load[j].Cmp(w)*v.Sign() > 0 {
			return fmt.Errorf("item %d lies in weight %v", j, &load[j])
		}
	}
	if total.Cmp(big.NewRat(1, 1)) != 0 {
		return fmt.Errorf("the weights sum to %v", total)
	}
	return nil
}
