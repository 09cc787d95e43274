package mms

import (
	"math/big"
	"math/bits"
	"slices"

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

// tiers packs huge integers that lie close to multiples of one step, such as
// 10^40 + 7 and 3·10^40 - 2. When the offsets sum to under half a step, sums
// compare by their steps first and by their offsets next. So they compare just
// the same with a much smaller step, which may fit in a word.
type tiers struct {
	step, packedStep *big.Int
	reach            *big.Int // the sum of the offsets' sizes
}

// packTiers returns the packed integers, which must not all be 0, or nil if they have no such step.
func packTiers(ints []*big.Int, bundles int) ([]*big.Int, *tiers) {
	t := &tiers{step: nearDivisor(ints), reach: new(big.Int)}
	for _, v := range ints {
		_, offset := divideNearest(v, t.step)
		t.reach.Add(t.reach, offset.Abs(offset))
	}
	// With this much room, an average that falls between two steps still does when packed.
	t.packedStep = new(big.Int).Mul(t.reach, big.NewInt(int64(bundles+1)))
	if t.packedStep.Add(t.packedStep, big.NewInt(1)).Cmp(t.step) >= 0 {
		return nil, nil
	}
	return lists.Map(ints, func(v *big.Int) *big.Int { return t.convert(v, t.step, t.packedStep) }), t
}

// nearDivisor guesses the step by Euclid's algorithm, taking remainders of under half the digits as 0.
func nearDivisor(ints []*big.Int) *big.Int {
	largest := new(big.Int).Abs(slices.MaxFunc(ints, (*big.Int).CmpAbs))
	step := largest
	for _, v := range ints {
		for rest := new(big.Int).Abs(v); rest.BitLen() > largest.BitLen()/2; rest.Abs(rest) {
			_, next := divideNearest(step, rest)
			step, rest = rest, next
		}
		// Dividing afresh sheds the error that the remainders have gathered.
		steps, _ := divideNearest(largest, step)
		if step, _ = divideNearest(largest, steps); steps.BitLen() > 61 {
			break // too many steps for a word
		}
	}
	return step
}

// divideNearest returns q and r with x = q·step + r and |r| <= step/2.
func divideNearest(x, step *big.Int) (q, r *big.Int) {
	half := new(big.Int).Rsh(step, 1)
	q, r = new(big.Int).DivMod(new(big.Int).Add(x, half), step, new(big.Int))
	return q, r.Sub(r, half)
}

// convert changes the step of the greatest number, x at most, whose offset is within reach.
func (t *tiers) convert(x, from, to *big.Int) *big.Int {
	steps, offset := new(big.Int).DivMod(new(big.Int).Add(x, t.reach), from, new(big.Int))
	if offset.Sub(offset, t.reach).Cmp(t.reach) > 0 {
		offset = t.reach
	}
	return steps.Add(steps.Mul(steps, to), offset)
}

// unpack turns a sum of packed integers, or a bound on one, into the same for the originals.
func (t *tiers) unpack(x *big.Int) *big.Int { return t.convert(x, t.packedStep, t.step) }

// floor returns the greatest number that unpacks to x or less.
func (t *tiers) floor(x *big.Int) *big.Int {
	// Mirrored, convert finds the least number within reach that is above x.
	above := t.convert(new(big.Int).Not(x), t.step, t.packedStep)
	return above.Not(above)
}
