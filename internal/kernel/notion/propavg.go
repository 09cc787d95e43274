package notion

import "math/big"

// PropAvg is proportionality up to the average of the others' least items.
var PropAvg = &Definition{
	Name:      "PROPavg",
	Formal:    "as PROPm, with the mean of those numbers",
	Meaning:   "everyone would have their proportional share with the average of the least valuable items in the other people's bundles",
	Sides:     sides(" with the mean of the other bundles' least items", "their PS"),
	Timing:    ExPost,
	Kinds:     goodsOnly,
	Invariant: subjective,
	Statement: proportionalUpToAverage,
}

func proportionalUpToAverage(v View) Formula {
	others := max(1, len(v.Agents)-1)
	mean := times(big.NewRat(1, int64(others)), Sum(leastItems(v)))
	return v.owes(Sum{v.own(), mean}, proportionalShare(v))
}
