package properties

import (
	"math/big"

	"github.com/google/go-cmp/cmp"
)

// EquateRats returns an option with which [cmp.Equal] and [cmp.Diff] compare
// *big.Rat by value; without one they panic on its unexported fields. A nil
// pointer equals only another nil pointer.
func EquateRats() cmp.Option {
	return cmp.Comparer(func(a, b *big.Rat) bool {
		if a == nil || b == nil {
			return a == b
		}
		return a.Cmp(b) == 0
	})
}
