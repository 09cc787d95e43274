// Package notion defines every property that a claim can name, one a file.
//
// A [Definition] gives a notion's names, its meaning, where it is defined, what
// leaves it unchanged, and its statement. The statement is a [Formula] over
// [Term]s, for one agent's [View] of an outcome. It never sees a value, so it can
// be read on numbers (package numbers, for the checker and the leaves of a search)
// and on unknowns (the prover). Fast paths stand beside the solvers, and are
// tested against the statement.
//
// To add a notion, write its file and add it to the list in list.go;
// docs/extending.md walks through one.
package notion
