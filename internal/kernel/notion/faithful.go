package notion

// Faithful is the condition that luck is worth at most one item.
var Faithful = &Definition{
	Name:      "faithful",
	Formal:    "her best and worst outcomes differ by at most the largest absolute value among the items that she gets with probability strictly between 0 and 1",
	Meaning:   "luck matters little: anyone's best and worst outcomes differ by at most the value of one item",
	Sides:     sides("", "their best value less one item"),
	Timing:    ExPost,
	Kinds:     oneSign,
	Features:  weightedAndLimited,
	Scope:     WholeLottery,
	Invariant: subjective,
}
