// Package properties tests fair-division code on generated instances, with
// pgregory.net/rapid.
//
// To test an allocation rule against claims, or properties such as truthfulness:
//   - [Check] does it in one call, with a search that the exact margin steers, and shows a minimal counterexample
//   - [Meets] and [Fuzz] do it under go test -fuzz
//
// For properties of your own:
//   - [Instances] of a [Shape]
//   - [Allocations], [PartialAllocations], [Lotteries] and [Fractionals]
//   - [Shrink] finishes a counterexample with steps that know the domain
//   - [EquateRats] lets github.com/google/go-cmp compare the results
//
// This package's own tests state the results of Babaioff, Ezra and Feige, "On
// Best-of-Both-Worlds Fair-Share Allocations", as properties and fuzz targets.
// docs/paper.md lists them, and docs/testing.md is a guide to the package.
package properties
