package notion

// SDEF1 is [SDEF] up to one item.
var SDEF1 = &Definition{
	Name:      "SD-EF1",
	Formal:    "SD-EF, with one subtracted from k's count (goods) or from hers (chores)",
	Meaning:   "if someone would rather have what another person gets, taking away a single item ends that, whatever numbers stand behind their ranking of the items",
	Sides:     dominanceSides(", less one"),
	Timing:    ExPost,
	Kinds:     oneSign,
	Features:  weighted,
	Invariant: subjective,
	Pair:      dominatesUpToOne,
	Statement: EachOther(dominatesUpToOne),
}

func dominatesUpToOne(v View, other int) Formula { return v.dominatesUpTo(other, 1) }
