// Package certify decides claims about an allocation or a lottery, exactly.
//
// [Check] returns a verdict on each claim with its evidence. Solvers only find
// witnesses: package [evidence] derives each verdict from them, and can verify
// a report later without any solver. This package does not import the
// allocation rules that it judges, though some solvers serve both.
//
// A verdict is never a guess. When time runs out it is [Undecided].
package certify
