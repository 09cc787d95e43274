// Package mms computes maximin shares and AnyPrice shares exactly.
//
// The maximin share of a row of values, for k bundles, is the most that the
// least bundle can be worth in a partition of all the items into k bundles.
// Values may be goods, chores (negative) or a mix, and of any size. For chores
// this is the least makespan on k identical machines, negated.
//
//   - [Solve] finds the share, with a partition that reaches it.
//   - [Bound] only tells on which side of a threshold the share lies.
//   - [SolveAll] solves many rows in parallel.
//   - [SolveWeighted] and [BoundWeighted] take unequal entitlements.
//   - [SolveLimited] and [BoundLimited] take capacities, minimums and conflicts.
//   - [APS], [WeightedAPS] and [BoundAPS] do the same for the AnyPrice share,
//     with a proof from each side.
//
// The problem is NP-hard, so every result is a pair of proven bounds, which
// meet unless the context or [Options].Effort ends the work first. No bound
// rests on floating point. Unless the context ends it, the same call always
// gives the same result.
package mms
