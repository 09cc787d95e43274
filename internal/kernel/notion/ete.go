package notion

import "slices"

// ETE is equal treatment of equals.
var ETE = &Definition{
	Name:      "ETE",
	Formal:    "agents with the same values, entitlement and limits have the same expected value",
	Meaning:   "people who asked for the same things on the same terms do equally well",
	Sides:     sides("", "as much as {other}, who has the same values and terms"),
	Timing:    ExAnte,
	Kinds:     allKinds,
	Features:  weightedAndLimited,
	Invariant: anonymous,
	Pair:      treatedEqually,
	Statement: EachOther(treatedEqually),
}

func treatedEqually(v View, other int) Formula {
	sameTerms := v.Weights[v.Agent].Cmp(v.Weights[other]) == 0 && (v.Limits == nil || v.Limits.SameLimits(v.Agent, other))
	sameValue := func(j int) Formula {
		theirs := Worth{Agent: other, Bundle: []int{j}}
		return All(slices.Values([]Formula{atLeast(v.item(j), theirs), atLeast(theirs, v.item(j))}))
	}
	equals := All(slices.Values([]Formula{Constant(sameTerms), forAll(slices.Values(v.Items), sameValue)}))
	return If{equals, equitable(v, other)}
}
