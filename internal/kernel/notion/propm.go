package notion

import "slices"

// PropM is proportionality up to the maximin item.
var PropM = &Definition{
	Name:      "PROPm",
	Formal:    "she has her PS after adding the greatest of the n − 1 numbers min over j in A_k of v_ij; an empty bundle counts 0",
	Meaning:   "everyone would have their proportional share with the least valuable item of some other person's bundle",
	Sides:     sides(" with the least item of another bundle", "their PS"),
	Timing:    ExPost,
	Kinds:     goodsOnly,
	Invariant: subjective,
	Statement: proportionalUpToMaximin,
}

func proportionalUpToMaximin(v View) Formula {
	options := append(leastItems(v), zero)
	return v.owes(Sum{v.own(), greatestOver(slices.Values(options), itself)}, proportionalShare(v))
}

// leastItems has her value for the least item of each other bundle that is not empty.
func leastItems(v View) []Term {
	var least []Term
	for _, k := range v.Others() {
		if len(v.Bundles[k]) > 0 {
			least = append(least, leastOver(slices.Values(v.Bundles[k]), v.item))
		}
	}
	return least
}
