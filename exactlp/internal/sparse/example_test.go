package sparse_test

import (
	"context"
	"fmt"

	"github.com/certify-fair/certify/exactlp/internal/sparse"
)

// parity is the field of two elements.
type parity struct{}

func (parity) Zero() bool               { return false }
func (parity) IsZero(a bool) bool       { return !a }
func (parity) Inverse(a bool) bool      { return a }
func (parity) Mul(a, b bool) bool       { return a && b }
func (parity) SubMul(a, b, c bool) bool { return a != (b && c) }

// The edges of a triangle add up to zero modulo 2, so they have rank 2.
func Example() {
	edge := func(a, b int) []sparse.Term[bool] {
		return []sparse.Term[bool]{{Index: a, Value: true}, {Index: b, Value: true}}
	}
	pivots, err := sparse.Eliminate[bool](context.Background(), parity{}, [][]sparse.Term[bool]{edge(0, 1), edge(1, 2), edge(2, 0)}, 3)
	fmt.Println(len(pivots), err)
	// Output: 2 <nil>
}
