// Package wide compares products of machine integers exactly, in 128 bits.
package wide

import (
	"cmp"
	"math/bits"
)

// CompareProducts compares a·b with c·d, for factors that are not negative.
func CompareProducts[T int64 | uint64](a, b, c, d T) int {
	leftHigh, leftLow := bits.Mul64(uint64(a), uint64(b))
	rightHigh, rightLow := bits.Mul64(uint64(c), uint64(d))
	if leftHigh != rightHigh {
		return cmp.Compare(leftHigh, rightHigh)
	}
	return cmp.Compare(leftLow, rightLow)
}
