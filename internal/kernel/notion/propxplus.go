package notion

// PropXPlus is proportionality up to any item whose value is not 0.
var PropXPlus = &Definition{
	Name:      "PROPx+",
	Formal:    "PROPx, skipping the items that she values at 0",
	Meaning:   "everyone would have their proportional share with any one good more, or any one chore less, that matters to them",
	Sides:     sidesOneOff,
	Timing:    ExPost,
	Kinds:     oneSign,
	Features:  weighted,
	Invariant: selfRegarding,
	Statement: func(v View) Formula { return proportionalUpToAny(v, v.matters) },
}
