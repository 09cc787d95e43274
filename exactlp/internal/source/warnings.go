package source

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/rational"
)

// Warnings keeps the first warning of each kind. The zero value is empty.
type Warnings struct {
	List  []string
	kinds []string
}

// Add records a warning, unless there is one of its kind.
func (w *Warnings) Add(line int, kind, message string) {
	if !slices.Contains(w.kinds, kind) {
		w.kinds = append(w.kinds, kind)
		w.List = append(w.List, fmt.Sprintf("line %d: %s", line, message))
	}
}

// conventionalInfinity, 1e20, is where floating-point solvers begin to take a bound for infinite.
var conventionalInfinity = new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(20), nil))

// Bound warns of a bound on a row or a column that other solvers take for infinite.
func (w *Warnings) Bound(line int, text string, value *big.Rat) {
	if value.Num().CmpAbs(conventionalInfinity.Num()) >= 0 && rational.Abs(value).Cmp(conventionalInfinity) >= 0 {
		w.Add(line, "huge", fmt.Sprintf("the bound %s, like any other, is read as a finite number; write Inf for no bound", Quote(text)))
	}
}
