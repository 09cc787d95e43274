// Package recheck holds the searches that the checker repeats where a report has no
// explicit proof. A verdict that needs one has the basis "search".
//
// They are trusted, so no solver may call them. They are also frozen: a released
// report must stay as quick to verify, and new sorts of evidence bring proofs instead.
//
// Each search says whether something exists. Its answer means nothing beside an error.
package recheck

import "errors"

// ErrUndecided says that time, memory or precision ran out.
var ErrUndecided = errors.New("undecided")

// A Step is told of a search's work. Its first error ends the search.
type Step func(count int) error
