package mms

import (
	"math/big"
	"math/bits"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/mms/internal/partition"
	"github.com/certify-fair/certify/rational"
)

// A row holds values as whole multiples of a unit.
type row[N partition.Number[N]] struct {
	values []N
	unit   *big.Rat // nil for 1
	tiers  *tiers   // nil unless the multiples are packed
}

// inWords is the quick way to scale small values. It reports whether they fit.
func inWords(values []*big.Rat, bundles int) (r row[partition.Word], ok bool) {
	limit := uint64(partition.WordLimit(bundles))
	scale := uint64(1)
	for _, v := range values {
		if v.IsInt() {
			continue
		}
		if !v.Denom().IsUint64() {
			return r, false
		}
		common := uint64(arith.GCD(int64(scale), int64(v.Denom().Uint64()%scale)))
		var over uint64
		if over, scale = bits.Mul64(scale/common, v.Denom().Uint64()); over != 0 || scale > limit {
			return r, false
		}
	}
	r.values = make([]partition.Word, len(values))
	for j, v := range values {
		if v.Num().BitLen() > 62 {
			return r, false
		}
		num, factor := v.Num().Int64(), scale
		if !v.IsInt() {
			factor /= v.Denom().Uint64()
		}
		over, size := bits.Mul64(uint64(max(num, -num)), factor)
		if over != 0 || size > limit {
			return r, false
		}
		r.values[j], limit = partition.Word(num*int64(factor)), limit-size
	}
	if scale > 1 {
		r.unit = big.NewRat(1, int64(scale))
	}
	return r, true
}

// inLowestTerms scales any values, and gives them in words too if they can be made to fit.
func inLowestTerms(values []*big.Rat, bundles int) (wide row[partition.Wide], narrow *row[partition.Word]) {
	ints, unit := rational.Integers(values)
	wide.unit = unit
	wide.values = lists.Map(ints, func(v *big.Int) partition.Wide { return partition.Wide{Int: v} })
	limit := big.NewInt(partition.WordLimit(bundles))
	narrow = &row[partition.Word]{unit: unit}
	if arith.SumAbs(ints).Cmp(limit) > 0 {
		if ints, narrow.tiers = packTiers(ints, bundles); narrow.tiers == nil || arith.SumAbs(ints).Cmp(limit) > 0 {
			return wide, nil
		}
	}
	narrow.values = lists.Map(ints, func(v *big.Int) partition.Word { return partition.Word(v.Int64()) })
	return wide, narrow
}

// worth is the value that x stands for.
func (r row[N]) worth(x N) *big.Rat {
	worth := x.Rat()
	if r.tiers != nil {
		worth.SetInt(r.tiers.unpack(worth.Num()))
	}
	if r.unit != nil {
		worth.Mul(worth, r.unit)
	}
	return worth
}

// floor is the greatest number whose worth is at most x.
func (r row[N]) floor(x *big.Rat) (number N) {
	if r.unit != nil {
		x = rational.Quo(x, r.unit)
	}
	units := new(big.Int).Div(x.Num(), x.Denom())
	if r.tiers != nil {
		units = r.tiers.floor(units)
	}
	return number.Nearest(units)
}
