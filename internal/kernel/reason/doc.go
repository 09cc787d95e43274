// Package reason checks a proof that no allocation has some properties. The proof is a tree of
// cases, and each leaf names the reason why its case is empty. docs/spec/reasons.md specifies it.
//
// A [Problem] states the properties: conditions that are read from a notion's own text, linear
// inequalities, and Pareto efficiency. Nothing here searches, and nothing knows a notion by name.
package reason

import (
	"errors"
	"fmt"
)

// ErrRejected says that a statement is wrong, or that its evidence does not support it.
var ErrRejected = errors.New("rejected")

func reject(format string, details ...any) error {
	return fmt.Errorf("%w: %s", ErrRejected, fmt.Sprintf(format, details...))
}
