package allocate

import (
	"slices"

	"github.com/certify-fair/certify/fair"
)

// The properties of two instances.
const (
	truthful           = "truthful"
	anonymous          = "anonymous"
	resourceMonotone   = "resource-monotone"
	populationMonotone = "population-monotone"
)

// Properties says which of "truthful", "anonymous", "resource-monotone" and "population-monotone" the rule has on
// the plain instances of a kind, and which it lacks. Each compares expected values on two instances.
//
// One that does not apply is in neither list: population monotonicity for mixed values or for a fixed
// number of agents, and all four for the rule faithful, which keeps the expected values that it is given.
func (r Rule) Properties(kind fair.Kind) (has, lacks []string) {
	if r.guarantees[kind] == nil || r.name == faithfulRule.name {
		return nil, nil
	}
	all := []string{truthful, anonymous, resourceMonotone}
	if kind != fair.Mixed && r.name != cutAndChooseRule.name {
		all = append(all, populationMonotone)
	}
	has = slices.Clone(r.has[kind])
	return has, slices.DeleteFunc(all, func(property string) bool { return slices.Contains(has, property) })
}
