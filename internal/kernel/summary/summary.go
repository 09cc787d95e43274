// Package summary keeps what the "up to one item" notions need to know of a bundle, for one agent whose values are whole numbers.
package summary

import "math/big"

// A Bundle sums up some values. Only its Sum may be changed in place.
type Bundle struct {
	Sum             *big.Int
	BestGood        *big.Int // the greatest value, or 0 if that is greater
	WorstChore      *big.Int // the least value, or 0 if that is less
	SmallestNonzero *big.Int // the value nearest to 0 that is not 0; nil if there is none
	HasZero         bool
}

var zero = new(big.Int)

// Of sums a bundle into the given integer.
func Of(values []*big.Int, bundle []int, sum *big.Int) Bundle {
	s := Bundle{Sum: sum.SetInt64(0), BestGood: zero, WorstChore: zero}
	for _, j := range bundle {
		s.Add(values[j])
	}
	return s
}

// Add takes in the value of one more item.
func (s *Bundle) Add(v *big.Int) {
	switch sign := v.Sign(); {
	case sign == 0:
		s.HasZero = true
		return
	case sign > 0 && v.Cmp(s.BestGood) > 0:
		s.BestGood = v
	case sign < 0 && v.Cmp(s.WorstChore) < 0:
		s.WorstChore = v
	}
	s.Sum.Add(s.Sum, v)
	if s.SmallestNonzero == nil || v.CmpAbs(s.SmallestNonzero) < 0 {
		s.SmallestNonzero = v
	}
}

// LeastRemoval returns the value of the item whose removal helps least. It is
// nil if no item counts, and then EFX demands nothing.
func (s *Bundle) LeastRemoval(zerosCount bool) *big.Int {
	if s.HasZero && zerosCount {
		return zero
	}
	return s.SmallestNonzero
}
