package fair

import (
	"fmt"
	"math/big"

	"github.com/certify-fair/certify/rational"
)

// A Fractional allocation gives agent i the part x[i][j] of item j. The parts
// of an item sum to at most 1, and to exactly 1 where there are chores. Cells
// may share a pointer: replace a cell, never change it in place.
type Fractional [][]*big.Rat

// Validate implements [Outcome].
func (x Fractional) Validate(in *Instance) error {
	if err := checkMatrix(in, "fractions", x); err != nil {
		return err
	}
	complete := in.Kind() != Goods
	for j, item := range in.Items {
		for i, row := range x {
			if row[j].Sign() < 0 {
				return fmt.Errorf("agent %q gets the negative fraction %s of item %q; give one from 0 to 1", in.Agents[i], rational.Describe(row[j]), item)
			}
		}
		sum := x.Allocated(j)
		if excess := sum.Cmp(rational.Int(1)); excess > 0 {
			return fmt.Errorf("the fractions of item %q sum to %s, more than 1; write them as exact fractions", item, rational.Describe(sum))
		} else if excess < 0 && complete {
			return fmt.Errorf("the fractions of item %q sum to %s; where there are chores, give out every item in full", item, rational.Describe(sum))
		}
	}
	return nil
}

// Allocated returns how much of an item is given out.
func (x Fractional) Allocated(item int) *big.Rat {
	var parts []*big.Rat
	for _, row := range x {
		if row[item].Sign() != 0 {
			parts = append(parts, row[item])
		}
	}
	return rational.Sum(parts)
}

// Marginals returns x itself.
func (x Fractional) Marginals(*Instance) Fractional { return x }

// Expected returns each agent's value for her own fractions.
func (x Fractional) Expected(in *Instance) []*big.Rat {
	values := make([]*big.Rat, len(x))
	for i, row := range x {
		values[i] = rational.Dot(row, in.Values[i])
	}
	return values
}

// Support returns nil: fractions alone do not say which allocations are drawn.
func (x Fractional) Support() Lottery { return nil }
