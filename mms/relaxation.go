package mms

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/kernel/share"
	"github.com/certify-fair/certify/rational"
)

// A relaxation is a row without limits whose share, less the offset, is at least the share under
// limits. The checker has one of its own, so that a fault in either shows as a disagreement.
type relaxation struct {
	values []*big.Rat
	items  []int // for each value, its item or blank
	offset *big.Rat
}

// blank is the item of a value that only pads a row.
const blank = -1

// newRelaxation makes an item of each seat that is wanted or must be filled. If the
// seats nearly fill the bundles, it pads the row so that they come out equal in size.
func newRelaxation(p share.Problem) relaxation {
	limits, n := p.Limits, len(p.Weights)
	r := relaxation{offset: new(big.Rat)}
	var spare int64 // the seats that no agent's minimum needs
	for _, j := range p.FallingItems() {
		spare += int64(limits.ItemCapacities[j])
		seats := limits.ItemMinimums[j]
		if p.ItemWorth(j).Sign() >= 0 {
			seats = limits.ItemCapacities[j]
		}
		for range min(seats, n) {
			r.items, r.values = append(r.items, j), append(r.values, p.ItemWorth(j))
		}
	}
	for _, minimum := range limits.AgentMinimums {
		spare -= int64(minimum)
	}
	size := 0 // the most items that count in one bundle
	for k, minimum := range limits.AgentMinimums {
		size = max(size, int(min(spare+int64(minimum), int64(limits.Capacity(k)), int64(p.Counted()))))
	}
	if limits.Goods && len(r.items) > n*size {
		r.items, r.values = r.items[:n*size], r.values[:n*size]
	}
	if len(r.items) > n*size || 2*len(r.items) < n*size {
		return r
	}
	constant := sizeConstant(r.values, size)
	for k, v := range r.values {
		r.values[k] = rational.Add(v, constant)
	}
	for len(r.items) < n*size {
		r.items, r.values = append(r.items, blank), append(r.values, constant)
	}
	r.offset = rational.Mul(constant, rational.Int(size))
	return r
}

// sizeConstant, added to every value, makes any bundle of so many items worth more than any of fewer.
func sizeConstant(values []*big.Rat, size int) *big.Rat {
	if !slices.ContainsFunc(values, func(v *big.Rat) bool { return v.Sign() != 0 }) {
		return rational.Int(1)
	}
	largest := rational.Max(rational.Max(values[0], values...), rational.Neg(rational.Min(values[0], values...)))
	return rational.Mul(largest, rational.Int(2*size+1))
}
