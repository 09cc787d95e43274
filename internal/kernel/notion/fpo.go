package notion

// FPO is Pareto optimality among fractional allocations. They are infinitely many, so it has no statement.
var FPO = &Definition{
	Name:      "fPO",
	Formal:    "no fractional allocation is as good for all and better for one",
	Meaning:   "no trade, even of parts of items, is better for someone without being worse for another",
	Timing:    ExPost | ExAnte,
	Kinds:     allKinds,
	Features:  weightedAndLimited,
	Scope:     Everyone,
	Invariant: scaleFree,
}
