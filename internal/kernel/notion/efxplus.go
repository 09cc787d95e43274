package notion

// EFXPlus is envy-freeness up to any item whose value is not 0.
var EFXPlus = &Definition{
	Name:       "EFX+",
	Formal:     "EFX, skipping the items that she values at 0",
	Meaning:    "if someone would rather have what another person gets, taking away any single item that matters to them ends that",
	Sides:      sidesLessOne(othersBundle),
	Timing:     ExPost,
	Kinds:      oneSign,
	RatioKinds: goodsOnly,
	Features:   weightedAndLimited,
	Invariant:  subjective,
	Pair:       envyFreeUpToAnyNonzero,
	Statement:  EachOther(envyFreeUpToAnyNonzero),
}

func envyFreeUpToAnyNonzero(v View, other int) Formula {
	return v.upToAny(other, v.envied(other), v.matters)
}
