package fair_test

import (
	"math/big"
	"testing"

	"github.com/certify-fair/certify/fair"
)

func TestPlaces(t *testing.T) {
	places := &fair.Places{Values: fair.FromInts([][]int64{{9, 4, 4, 0}}).Values[0]}
	for value, want := range map[int64]int{9: 1, 4: 2, 0: 0, 5: 0} {
		if got := places.Finder()(big.NewRat(value, 1)); got != want {
			t.Errorf("%d has the place %d, want %d", value, got, want)
		}
	}
	if err := places.Validate(fair.FromInts([][]int64{{4, 0, 9}})); err != nil {
		t.Error(err)
	}
	if places.Validate(fair.FromInts([][]int64{{4, 5}})) == nil {
		t.Error("5 is taken for the value of a place")
	}
	if (&fair.Places{Values: []*big.Rat{nil}}).Validate(fair.FromInts([][]int64{{0}})) == nil {
		t.Error("a place has no value")
	}
}
