// Package allocate computes fair lotteries over allocations, by the rules in Babaioff,
// Ezra and Feige, "On Best-of-Both-Worlds Fair-Share Allocations", and by others for
// unequal entitlements and for limits.
//
//   - [Rules], [Lookup] and [Default] find a [Rule].
//   - [Rule.Run] returns a lottery, with the claims that the rule guarantees for it.
//   - [Rule.Fits] says whether a rule is for an instance, and names one that is.
//   - [BoBW] is the paper's main algorithm, and [Round] its faithful rounding.
//
// Package certify can check those claims, and neither package imports the other.
// docs/rules.md describes each rule.
package allocate
