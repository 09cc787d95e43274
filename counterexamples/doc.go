// Package counterexamples tests conjectures about fair division.
//
//   - [Exists] decides whether any lottery meets a set of claims for an instance,
//     and [Maximize] finds the best ratio of a share. Both come with evidence.
//   - [Hunt] looks for a small instance on which a conjecture fails.
//   - [Prove] settles a conjecture for all real values at a size.
//   - [Relate] places a notion among the others.
//   - [Best] finds the strongest guarantees that an instance allows.
//   - [Catalogue] holds known hard instances, each with the statement that it proves.
package counterexamples
