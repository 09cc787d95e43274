package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/rational"
)

var zero = new(big.Int)

// integers is [rational.Integers] for reading only, so whole values need no copy.
func integers(row []*big.Rat) ([]*big.Int, *big.Rat) {
	values := make([]*big.Int, len(row))
	for j, v := range row {
		if !v.IsInt() {
			return rational.Integers(row)
		}
		values[j] = v.Num()
	}
	return values, rational.Int(1)
}

// bestOutside returns, for each allocation, the agent's greatest value outside
// her bundle, or 0 if that is greater.
func (d *derivation) bestOutside(agent int, values []*big.Int) []*big.Int {
	times, floor := d.timesHeld(agent), zero
	var sometimes []int
	for j, v := range values {
		if times[j] == 0 && v.Cmp(floor) > 0 {
			floor = v
		} else if 0 < times[j] && times[j] < len(d.lottery) {
			sometimes = append(sometimes, j)
		}
	}
	best := slices.Repeat([]*big.Int{floor}, len(d.lottery))
	for k, entry := range d.lottery {
		for _, j := range sometimes {
			if values[j].Cmp(best[k]) > 0 && !slices.Contains(entry.Allocation[agent], j) {
				best[k] = values[j]
			}
		}
	}
	return best
}
