package notion

import (
	"iter"
	"slices"
)

// Groupwise is [Pairwise] for every group of two or more that includes her.
func Groupwise(name string, base *Definition) *Definition {
	d := withinGroups(name, base)
	d.Family = GroupwiseFamily
	d.Formal = "v_i(A_i) ≥ r times her `" + base.Name + "` in the instance of any group of two or more that includes her, and its items"
	d.Meaning = "if any group pooled its items and divided them again, each member already has " + base.Meaning
	d.Sides = sides("", "their "+base.Name+" of what some group holds")
	d.Costly = true
	if base.Statement != nil {
		d.Statement = func(v View) Formula {
			return forAll(v.Groups(), func(group []int) Formula { return base.Statement(v.Among(group)) })
		}
	}
	return d
}

// Groups returns each group of two or more that includes her, in rising order.
func (v View) Groups() iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		for others := range subsets(v.Others(), len(v.Agents)) {
			group := slices.Concat(others, []int{v.Agent})
			slices.Sort(group)
			if len(group) >= 2 && !yield(group) {
				return
			}
		}
	}
}
