package fair

import "math/big"

// An Outcome is what claims are made about: an [Allocation], a [Lottery] or a
// [Fractional] allocation. Marginals and Expected assume a valid outcome.
type Outcome interface {
	// Validate reports the first way in which the outcome does not suit a valid instance.
	Validate(in *Instance) error
	// Marginals returns the probability with which each agent gets each item.
	Marginals(in *Instance) Fractional
	// Expected returns each agent's expected value.
	Expected(in *Instance) []*big.Rat
	// Support returns the distinct allocations of positive probability, as
	// [Lottery.Normalize] does. It is nil for a fractional allocation.
	Support() Lottery

	// sealed keeps other packages from implementing Outcome, so that it can grow.
	sealed()
}

func (Allocation) sealed() {}
func (Lottery) sealed()    {}
func (Fractional) sealed() {}
