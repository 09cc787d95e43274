package evidence

import (
	"math/big"

	"github.com/certify-fair/certify/rational"
)

func (d *derivation) complete(Witness) error {
	d.Verdict = Holds
	bounds := d.in.Bounds()
	for position, entry := range d.lottery {
		if err := d.step(d.in.M()); err != nil {
			return err
		}
		if i, j, found := bounds.FreeSeat(entry.Allocation); found {
			d.Verdict, d.Evidence.Case = Fails, &Case{Allocation: &position, Item: new(d.in.Items[j])}
			if d.limited {
				d.Evidence.Case.Agent = new(d.in.Agents[i])
			}
			return nil
		}
	}
	return nil
}

func (d *derivation) feasible(Witness) error {
	d.Verdict = Holds
	bounds := d.in.Bounds()
	for position, entry := range d.lottery {
		if err := d.step(d.in.N() + d.in.M()); err != nil {
			return err
		}
		breach := bounds.Breach(entry.Allocation)
		if breach == nil {
			continue
		}
		c := &Case{Allocation: &position, Limit: breach.Limit}
		c.Agent, c.Item, c.OtherItem = nameAt(d.in.Agents, breach.Agent), nameAt(d.in.Items, breach.Item), nameAt(d.in.Items, breach.OtherItem)
		c.Gets.Rat, c.Against.Rat = rational.Int(breach.Count), rational.Int(breach.Allowed)
		d.Verdict, d.Evidence.Case = Fails, c
		return nil
	}
	return nil
}

func nameAt(names []string, position int) *string {
	if position == none {
		return nil
	}
	return new(names[position])
}

// chance compares the bound with the greatest probability of an item for an agent.
func (d *derivation) chance(Witness) error {
	greatest := new(big.Rat)
	for i, row := range d.marginals() {
		for j, p := range row {
			if rational.Cmp(p, greatest) > 0 {
				greatest = p
				d.Evidence.Case = &Case{Agent: new(d.in.Agents[i]), Item: new(d.in.Items[j]), Gets: rational.Number{Rat: p}}
			}
		}
	}
	return d.atMostBound(greatest)
}

func (d *derivation) support(Witness) error {
	d.Evidence.Support = len(d.lottery)
	return d.atMostBound(rational.Int(len(d.lottery)))
}

// atMostBound settles a claim that says that a figure is at most its bound.
func (d *derivation) atMostBound(figure *big.Rat) error {
	sign, decided := d.ratio.Cmp(figure)
	switch {
	case !decided:
		return errPrecision
	case sign < 0:
		d.Verdict = Fails
	default:
		d.Verdict = Holds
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
func (d *derivation) faithful(Witness) error {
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
