package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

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
