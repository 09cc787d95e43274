// Package allocate computes fair lotteries over allocations, by the rules in Babaioff,
// Ezra and Feige, "On Best-of-Both-Worlds Fair-Share Allocations".
//
//   - [Rules], [Lookup] and [Default] find a [Rule].
//   - [Rule.Run] returns a lottery, with the claims that the rule guarantees for it.
//   - [BoBW] is the paper's main algorithm, and [Round] its faithful rounding.
//
// The package shares no code with package certify, which can check those claims.
// docs/rules.md describes each rule.
package allocate
