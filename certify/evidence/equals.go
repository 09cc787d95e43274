package evidence

import (
	"fmt"
	"strings"

	"github.com/certify-fair/certify/rational"
)

// equalTreatment decides ETE. It is enough to compare each agent with the best off of her equals.
func (d *derivation) equalTreatment(Witness) error {
	groups, err := d.equals()
	if err != nil {
		return err
	}
	var t tally
	expected := d.expected()
	for _, group := range groups {
		best := group[0]
		for _, i := range group {
			if rational.Cmp(expected[i], expected[best]) > 0 {
				best = i
			}
		}
		for _, i := range group {
			if i != best {
				t.addRats(place{none, i, best}, expected[i], expected[best])
			}
		}
	}
	_, err = d.settle(&t, d.ratio)
	return err
}

// equals sorts the agents into groups that have the same values, entitlement and limits.
func (d *derivation) equals() (groups [][]int, err error) {
	b, groupOf := d.in.Bounds(), map[string]int{}
	for i, row := range d.in.Values {
		if err := d.step(d.in.M()); err != nil {
			return nil, err
		}
		var key strings.Builder
		fmt.Fprintln(&key, d.weights[i], b.AgentCapacities[i], b.AgentMinimums[i], b.AgentConflicts[i])
		for j, v := range row {
			if v.Sign() != 0 {
				fmt.Fprintln(&key, j, v)
			}
		}
		if _, known := groupOf[key.String()]; !known {
			groupOf[key.String()], groups = len(groups), append(groups, nil)
		}
		k := groupOf[key.String()]
		groups[k] = append(groups[k], i)
	}
	return groups, nil
}
