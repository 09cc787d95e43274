package walk

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/rational"
)

// What improves on the items placed so far improves every allocation that places
// them so, as long as every partition is feasible. None of this holds under limits.

// barGifts bars an agent from each item that she could give away, so that neither of the two loses and one gains.
func (w *partitionWalk) barGifts() {
	for j, allowed := range w.allowed {
		greatest := -1 // of the signs of its values
		for _, row := range w.In.Values {
			greatest = max(greatest, row[j].Sign())
		}
		for i, row := range w.In.Values {
			if row[j].Sign() < greatest {
				allowed[i] = false
			}
		}
	}
}

// swapImproves reports whether the last item placed can be traded for an earlier
// one, whole or under fPO in parts, to the harm of neither owner and the good of one.
func (w *partitionWalk) swapImproves() bool {
	last := len(w.owners) - 1
	var gotten, given big.Int
	for earlier := range last {
		mine, theirs := w.values[w.owners[last]], w.values[w.owners[earlier]]
		myGain, theirGain := mine[earlier].Cmp(mine[last]), theirs[last].Cmp(theirs[earlier])
		if min(myGain, theirGain) >= 0 && max(myGain, theirGain) > 0 {
			return true
		}
		sign := mine[last].Sign()
		if !w.fractional || sign == 0 || mine[earlier].Sign() != sign || theirs[last].Sign() != sign || theirs[earlier].Sign() != sign {
			continue
		}
		// Two goods should go where their ratio of values is higher, and two chores where it is lower.
		gotten.Mul(mine[earlier], theirs[last])
		given.Mul(mine[last], theirs[earlier])
		if gotten.Cmp(&given) == sign {
			return true
		}
	}
	return false
}

// checkImprovement reads other owners for the items placed, and confirms that they harm nobody and help someone.
func (w *partitionWalk) checkImprovement() error {
	worths := make([]big.Int, w.In.N())
	for at := range w.owners {
		owner, err := w.readBelow(w.In.N())
		if err != nil {
			return err
		}
		worths[owner].Add(&worths[owner], w.values[owner][at])
	}
	changes := make([]int, len(worths))
	for i := range worths {
		changes[i] = worths[i].Cmp(w.views[i][i].Sum)
	}
	if !w.efficient || slices.Min(changes) < 0 || slices.Max(changes) == 0 {
		return reject("the tree's improvement on %v is none, or no claim forbids one", w.allocation())
	}
	return nil
}

// hasWeights reports whether some positive weights make each placed item's owner
// a highest bidder, as fPO demands. It raises weights only as far as it must. If
// any will do, that ends within n rounds (Bellman and Ford).
func (w *partitionWalk) hasWeights() (bool, error) {
	weights := slices.Repeat([]*big.Rat{rational.Int(1)}, w.In.N())
	for range weights {
		settled := true
		if err := w.Step(16 * w.In.N() * len(w.owners)); err != nil {
			return false, err
		}
		for at, i := range w.owners {
			mine := w.In.Values[i][w.order[at]]
			for k, row := range w.In.Values {
				theirs := row[w.order[at]]
				bid, other := rational.Mul(weights[i], mine), rational.Mul(weights[k], theirs)
				switch {
				case rational.Cmp(bid, other) >= 0:
					continue
				case mine.Sign() > 0:
					weights[i] = rational.Quo(other, mine)
				case theirs.Sign() < 0:
					weights[k] = rational.Quo(bid, theirs)
				default:
					return false, nil
				}
				settled = false
			}
		}
		if settled {
			return true, nil
		}
	}
	return false, nil
}
