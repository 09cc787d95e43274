package share

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// Limits are an instance's limits, as a maximin share reads them.
type Limits struct {
	*fair.Bounds
	// Goods says that the instance is one of goods. Each bundle then counts as its
	// best part that the agent may hold; otherwise it counts whole.
	Goods bool
}

// LimitsOf returns the limits of a valid instance, or nil if it has none.
func LimitsOf(in *fair.Instance) *Limits {
	if !in.Has(fair.FeatureLimits) {
		return nil
	}
	return &Limits{in.Bounds(), in.Kind() == fair.Goods}
}

// ItemWorth is an item's value, or 0 for a good that the agent may not hold.
func (p Problem) ItemWorth(item int) *big.Rat {
	if p.Limits != nil && p.Limits.Goods && p.Limits.Barred(p.Part, item) {
		return new(big.Rat)
	}
	return p.Values[item]
}

// Counted is how many of a bundle's items count, the best first.
func (p Problem) Counted() int {
	if p.Limits != nil && p.Limits.Goods {
		return p.Limits.Capacity(p.Part)
	}
	return len(p.Values)
}

// FallingItems lists the items from the greatest ItemWorth to the least.
func (p Problem) FallingItems() []int {
	items := make([]int, len(p.Values))
	for j := range items {
		items[j] = j
	}
	slices.SortStableFunc(items, func(a, b int) int { return rational.Cmp(p.ItemWorth(b), p.ItemWorth(a)) })
	return items
}

// A Relaxation is a problem without limits whose share, less Offset, is at least that of a problem with limits.
type Relaxation struct {
	Problem
	Offset *big.Rat
}

// Relax is for the checker alone. It forgets the conflicts. Each seat that a chore must fill, and each seat
// that any other item can fill, becomes an item.
//
// It keeps one limit, that at most c items count in a bundle. Of goods, only the
// best n·c seats matter. Blanks fill the row up to n·c, and a constant is added to
// every value. Then each allocation turns into a partition with c items in every
// bundle, which are worth c constants more; and the constant is so large that no other partition is as good.
func (p Problem) Relax() Relaxation {
	l, n := p.Limits, len(p.Weights)
	r := Relaxation{Problem: Problem{Weights: p.Weights}, Offset: new(big.Rat)}
	for _, j := range p.FallingItems() {
		seats := l.ItemCapacities[j]
		if p.ItemWorth(j).Sign() < 0 {
			seats = l.ItemMinimums[j]
		}
		r.Values = append(r.Values, slices.Repeat([]*big.Rat{p.ItemWorth(j)}, min(seats, n))...)
	}
	size := min(p.Counted(), l.largestBundle())
	if l.Goods {
		r.Values = r.Values[:min(len(r.Values), n*size)]
	}
	// A size of over twice the average seldom binds, and would take many blanks.
	if blanks := n*size - len(r.Values); 0 <= blanks && blanks <= len(r.Values) {
		r.Values = append(r.Values, slices.Repeat([]*big.Rat{new(big.Rat)}, blanks)...)
		constant := sizeConstant(r.Values, size)
		for k, v := range r.Values {
			r.Values[k] = rational.Add(v, constant)
		}
		r.Offset = rational.Mul(constant, rational.Int(size))
	}
	return r
}

// sizeConstant returns a positive number that, added to every value, makes any
// bundle of so many items worth more than any bundle of fewer.
func sizeConstant(values []*big.Rat, size int) *big.Rat {
	largest := new(big.Rat)
	for _, v := range values {
		largest = rational.Max(largest, rational.Abs(v))
	}
	if largest.Sign() == 0 {
		return rational.Int(1)
	}
	return rational.Mul(largest, rational.Int(2*size+1))
}

// largestBundle bounds the size of a bundle: by its capacity, and by the seats that the others' minimums leave.
func (l *Limits) largestBundle() (size int) {
	var spare int64
	for _, seats := range l.ItemCapacities {
		spare += int64(seats)
	}
	for _, minimum := range l.AgentMinimums {
		spare -= int64(minimum)
	}
	for k, minimum := range l.AgentMinimums {
		size = max(size, int(min(int64(l.Capacity(k)), max(0, spare+int64(minimum)))))
	}
	return size
}
