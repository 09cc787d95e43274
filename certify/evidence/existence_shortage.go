package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/rational"
)

// A Shortage shows that no lottery meets the limits and the bounds on chances.
// It is a set of Items, or else of Agents, in rising order, whose minimums sum
// to more than the whole of the other side can supply.
type Shortage struct {
	Agents []int `json:"agents,omitempty"`
	Items  []int `json:"items,omitempty"`
}

// checkShortage counts in expectation. A partner supplies the set no more than
// her capacity, and no more than the greatest chance for each member open to her.
func (q *question) checkShortage(s *Shortage) error {
	bounds := q.in.Bounds()
	members, minimums, capacities := s.Agents, bounds.AgentMinimums, bounds.ItemCapacities
	barred := bounds.Barred
	if len(s.Items) > 0 {
		members, minimums, capacities = s.Items, bounds.ItemMinimums, bounds.AgentCapacities
		barred = func(item, agent int) bool { return bounds.Barred(agent, item) }
	}
	if len(s.Agents) > 0 && len(s.Items) > 0 {
		return reject("a shortage names both agents and items")
	}
	need := new(big.Rat)
	for k, member := range members {
		if member < 0 || member >= len(minimums) || k > 0 && member <= members[k-1] {
			return reject("the members of a shortage are out of range or out of order")
		}
		need.Add(need, rational.Int(minimums[member]))
	}
	chance, err := q.greatestChance()
	if err != nil {
		return err
	}
	supply := new(big.Rat)
	for partner, capacity := range capacities {
		if err := q.step(len(members)); err != nil {
			return err
		}
		open := slices.DeleteFunc(slices.Clone(members), func(member int) bool { return barred(member, partner) })
		supply.Add(supply, rational.Min(rational.Int(capacity), rational.Mul(chance, rational.Int(len(open)))))
	}
	if need.Cmp(supply) <= 0 {
		return reject("the shortage is none: it needs %s, and %s can be supplied", rational.Describe(need), rational.Describe(supply))
	}
	return nil
}

// greatestChance bounds the probability with which the claims let an agent hold an item.
func (q *question) greatestChance() (*big.Rat, error) {
	const bits = 64
	chance := rational.Int(1)
	for _, claim := range q.claims {
		if err := claim.Validate(q.in); err != nil {
			return nil, err
		}
		if notion.Of(claim) == notion.Chance {
			bound, _ := claim.Ratio(q.in.N(), q.in.M())
			chance = rational.Min(chance, bound.Enclose(bits).Hi)
		}
	}
	return chance, nil
}
