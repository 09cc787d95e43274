package notion

// FNSW is the best fractional Nash social welfare. It is a product, so it has no statement.
var FNSW = &Definition{
	Name:       "fNSW",
	Formal:     "the geometric mean of the expected values, weighted by the entitlements, is at least r times the best that a fractional allocation reaches; agents who value nothing are left out",
	Meaning:    "by a measure that rewards both high and even values, the group reaches {part} the best that is possible",
	Timing:     ExAnte,
	Kinds:      goodsOnly,
	RatioKinds: goodsOnly,
	Features:   weighted,
	Scope:      Everyone,
	Invariant:  scaleFree,
}
