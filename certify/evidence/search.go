package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// checkNoPartitionAbove confirms that no n bundles that split the items are all
// worth more than the bound. It places the items one by one, largest first.
func (p *pace) checkNoPartitionAbove(row []*big.Rat, n int, bound *big.Rat) error {
	values, unit := rational.Integers(row)
	slices.SortFunc(values, func(a, b *big.Int) int { return b.CmpAbs(a) })
	ahead := goodsAhead(values)
	target := rational.Floor(rational.Quo(bound, unit))
	target.Add(target, big.NewInt(1))
	needs := make([]*big.Int, n) // what each bundle lacks
	for b := range needs {
		needs[b] = new(big.Int).Set(target)
	}
	var lacking big.Int
	var place func(j int) error
	place = func(j int) error {
		lacking.SetInt64(0)
		for _, need := range needs {
			if need.Sign() > 0 {
				lacking.Add(&lacking, need)
			}
		}
		if err := p.step(n); err != nil || lacking.Cmp(ahead[j]) > 0 {
			return err
		}
		if j == len(values) {
			return reject("a partition has every bundle above the upper bound %s", rational.Describe(bound))
		}
		for b, need := range needs {
			if slices.ContainsFunc(needs[:b], func(earlier *big.Int) bool { return earlier.Cmp(need) == 0 }) {
				continue // bundles of equal value are interchangeable
			}
			need.Sub(need, values[j])
			if err := place(j + 1); err != nil {
				return err
			}
			need.Add(need, values[j])
		}
		return nil
	}
	return place(0)
}

// checkNoImprovement confirms that no complete allocation Pareto-dominates a.
// It tries every agent for every item.
func (p *pace) checkNoImprovement(in *fair.Instance, a fair.Allocation) error {
	// slack[i] is the most by which agent i can still end above her value in a.
	values, slack := make([][]*big.Int, in.N()), make([]*big.Int, in.N())
	for i, row := range in.Values {
		values[i], _ = rational.Integers(row)
		slack[i] = new(big.Int).Sub(goodsAhead(values[i])[0], summarize(values[i], a[i], new(big.Int)).sum)
	}
	// move books item j for its owner: the others lose a good, and she bears a chore.
	move := func(j, owner int, book func(z, x, y *big.Int) *big.Int) {
		for i, row := range values {
			if (i == owner) == (row[j].Sign() < 0) {
				book(slack[i], slack[i], new(big.Int).Abs(row[j]))
			}
		}
	}
	var place func(j int) error
	place = func(j int) error {
		someoneLoses := slices.ContainsFunc(slack, func(s *big.Int) bool { return s.Sign() < 0 })
		someoneGains := slices.ContainsFunc(slack, func(s *big.Int) bool { return s.Sign() > 0 })
		if err := p.step(in.N()); err != nil || someoneLoses || !someoneGains {
			return err
		}
		if j == in.M() {
			return reject("a search finds an allocation that is as good for all and better for one")
		}
		for owner := range values {
			move(j, owner, (*big.Int).Sub)
			if err := place(j + 1); err != nil {
				return err
			}
			move(j, owner, (*big.Int).Add)
		}
		return nil
	}
	return place(0)
}

// goodsAhead returns, for each j up to len(values), the sum of the positive values[j:].
func goodsAhead(values []*big.Int) []*big.Int {
	ahead := make([]*big.Int, len(values)+1)
	ahead[len(values)] = new(big.Int)
	for j, v := range slices.Backward(values) {
		if ahead[j] = ahead[j+1]; v.Sign() > 0 {
			ahead[j] = new(big.Int).Add(ahead[j], v)
		}
	}
	return ahead
}
