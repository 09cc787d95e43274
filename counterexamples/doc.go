// Package counterexamples tests conjectures about fair division.
//
//   - [Exists] decides whether any lottery meets a set of claims for an instance,
//     and [Maximize] finds the best ratio of a share. Both come with evidence.
//   - [Hunt] looks for a small instance on which a conjecture fails.
//   - [Catalogue] holds known hard instances, each with the statement that it proves.
package counterexamples
