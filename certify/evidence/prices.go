package evidence

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// checkPrices confirms that a share is at most the bound. Among n bundles that
// split the items, one has at most the average price and one at least that. So
// it is enough that every bundle worth more than the bound is priced above the
// average (goods), or that every one is priced below it (chores).
func (p *pace) checkPrices(row, prices []*big.Rat, n int, bound *big.Rat) error {
	values, unit := rational.Integers(row)
	limit := rational.Floor(rational.Quo(bound, unit))
	costs, priceUnit := rational.Integers(prices)
	average := rational.Quo(fair.PS(prices, n), priceUnit)

	// Goods: the best value at a price of at most the average is at most the limit.
	sizes, gains, capacity, most := costs, values, rational.Floor(average), limit
	if fair.KindOf(row) == fair.Chores {
		// Chores: the best price at a burden below −limit is below the average.
		for _, v := range values {
			v.Neg(v)
		}
		one := big.NewInt(1)
		sizes, gains, capacity, most = values, costs, new(big.Int).Not(limit), one.Sub(rational.Ceil(average), one)
	}
	if capacity.Sign() < 0 {
		return nil // no bundle of chores is worth more than the bound
	}
	best, err := p.knapsack(sizes, gains, capacity)
	if err == nil && best.Cmp(most) > 0 {
		return reject("the prices do not prove that the share is at most %s", rational.Describe(bound))
	}
	return err
}

// knapsack returns the greatest total gain of items whose sizes sum to at most
// the capacity. It keeps the subsets that no smaller one matches in gain.
func (p *pace) knapsack(sizes, gains []*big.Int, capacity *big.Int) (*big.Int, error) {
	const mostSubsets = 1 << 21
	type subset struct{ size, gain *big.Int }
	frontier := []subset{{new(big.Int), new(big.Int)}} // rising in size and in gain
	for j := range sizes {
		without, merged := frontier, make([]subset, 0, len(frontier))
		keep := func(s subset) {
			if len(merged) == 0 || s.gain.Cmp(merged[len(merged)-1].gain) > 0 {
				merged = append(merged, s)
			}
		}
		for _, s := range frontier {
			if err := p.step(1); err != nil {
				return nil, err
			}
			with := subset{new(big.Int).Add(s.size, sizes[j]), new(big.Int).Add(s.gain, gains[j])}
			if with.size.Cmp(capacity) > 0 {
				break
			}
			for ; len(without) > 0 && without[0].size.Cmp(with.size) < 0; without = without[1:] {
				keep(without[0])
			}
			keep(with)
		}
		for _, s := range without {
			keep(s)
		}
		if frontier = slices.Clip(merged); len(frontier) > mostSubsets {
			return nil, fmt.Errorf("%w: checking the prices needs more than %d subsets", ErrUndecided, mostSubsets)
		}
	}
	return frontier[len(frontier)-1].gain, nil
}
