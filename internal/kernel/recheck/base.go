package recheck

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/rational"
)

// BaseHolds reports whether the base of an epistemic notion or a least share holds in an agent's view.
func BaseHolds(step Step, in *fair.Instance, reading *numbers.Reading, view notion.View) (holds bool, err error) {
	for _, other := range view.Others() {
		if base := reading.Definition.Base; base == notion.PMMS {
			holds, err = isPairwiseMaximin(step, in, view, other)
		} else {
			holds, err = reading.Holds(base.Pair(view, other))
		}
		if err != nil || !holds {
			return false, err
		}
	}
	return true, nil
}

// isPairwiseMaximin lists the values that a part of the two bundles can have. None
// may put her above her own value, and the other above it too, at his entitlement.
func isPairwiseMaximin(step Step, in *fair.Instance, view notion.View, other int) (bool, error) {
	i := view.Agent
	pool := slices.Concat(view.Bundles[i], view.Bundles[other])
	own := in.Value(i, view.Bundles[i])
	forOther := rational.Mul(own, rational.Quo(view.Weights[other], view.Weights[i]))
	mostForHer := rational.Sub(in.Value(i, pool), forOther) // exclusive
	if mostForHer.Cmp(own) <= 0 {
		return true, nil
	}
	var values []*big.Rat
	for _, j := range pool {
		values = append(values, in.Values[i][j])
	}
	whole, unit := rational.Integers(values)
	sums, err := SubsetSums(step, whole)
	if err != nil {
		return false, err
	}
	above, below := rational.Floor(rational.Quo(own, unit)), rational.Ceil(rational.Quo(mostForHer, unit))
	between := func(sum *big.Int) bool { return sum.Cmp(above) > 0 && sum.Cmp(below) < 0 }
	return !slices.ContainsFunc(sums, between), nil
}

// mostSums bounds the memory of a list of subset sums.
const mostSums = 1 << 20

var errTooManySums = fmt.Errorf("%w: two bundles have more than %d sums", ErrUndecided, mostSums)

// SubsetSums returns the distinct sums of the subsets of some values, in rising order.
func SubsetSums(step Step, values []*big.Int) ([]*big.Int, error) {
	sums := []*big.Int{new(big.Int)}
	for _, v := range values {
		if len(sums) > mostSums {
			return nil, errTooManySums
		}
		if err := step(8 * len(sums)); err != nil {
			return nil, err
		}
		merged, without := make([]*big.Int, 0, 2*len(sums)), sums
		for _, sum := range sums {
			with := new(big.Int).Add(sum, v)
			for len(without) > 0 && without[0].Cmp(with) <= 0 {
				if without[0].Cmp(with) < 0 {
					merged = append(merged, without[0])
				}
				without = without[1:]
			}
			merged = append(merged, with)
		}
		sums = append(merged, without...)
	}
	return sums, nil
}
