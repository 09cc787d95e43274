package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/rational"
)

func (d *derivation) complete() {
	d.Verdict = Holds
	for position, entry := range d.lottery {
		if j := slices.Index(entry.Allocation.Owners(d.in.M()), none); j >= 0 {
			d.Verdict, d.Evidence.Case = Fails, &Case{Allocation: &position, Item: new(d.in.Items[j])}
			return
		}
	}
}

func (d *derivation) support() error {
	d.Verdict, d.Evidence.Support = Holds, len(d.lottery)
	sign, decided := d.ratio.Cmp(rational.Int(len(d.lottery)))
	if !decided {
		return errPrecision
	}
	if sign < 0 {
		d.Verdict = Fails
	}
	return nil
}

// timesHeld counts, for each item, the allocations in which the agent has it.
func (s *Subject) timesHeld(agent int) []int {
	times := make([]int, s.in.M())
	for _, entry := range s.lottery {
		for _, j := range entry.Allocation[agent] {
			times[j]++
		}
	}
	return times
}

// faithful compares an agent's worst value with her best one, less the largest
// absolute value among the items that she gets sometimes but not always.
func (d *derivation) faithful() error {
	var t tally
	for i, standing := range d.Standings() {
		if err := d.step(d.in.M()); err != nil {
			return err
		}
		times, largest := d.timesHeld(i), new(big.Rat)
		for j, v := range d.in.Values[i] {
			if 0 < times[j] && times[j] < len(d.lottery) {
				largest = rational.Max(largest, rational.Abs(v))
			}
		}
		d.compareShare(&t, i, rational.Sub(standing.Best.Rat, largest))
	}
	_, err := d.settle(&t, d.ratio)
	return err
}
