// Package evidence defines the proofs behind verdicts, as plain data, and
// checks them. It imports no solver. A verdict also rests on the definitions of
// the notions and on the vocabulary; docs/architecture.md lists what each one trusts.
//
// A [Subject] is an instance with an outcome. [Subject.Verify] confirms a
// [Finding] about it, [Subject.VerifyReport] a whole [Report]. A finding rests
// on one of three bases:
//
//   - [Arithmetic]: it is recomputed from the definition.
//   - [Certificate]: it follows from a [Witness], which is checked.
//   - [Search]: there is no short proof, so the checker's own search repeats it.
//
// A check ends in nil, in [ErrRejected] or in [ErrUndecided]; any other error
// is bad input. docs/spec/evidence.md specifies the data and the checks.
package evidence
