// Package properties tests fair-division code on generated instances, with
// pgregory.net/rapid.
//
// Generators, for properties of your own:
//   - [Instances] of a [Shape]
//   - [Allocations], [PartialAllocations], [Lotteries] and [Fractionals]
//
// [Shrink] finishes a counterexample with steps that know the domain, and
// [EquateRats] lets github.com/google/go-cmp compare the results.
package properties
