package nashwelfare

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/rational"
)

// lowest stands for every bound that is lower, and keeps sums from overflowing.
const lowest = -1 << (point + 6)

// A buyer bounds what one agent can make of the items at given prices: w·ln(u/û)
// less what she pays, where u is her value and û about that in the market equilibrium.
//
// The logarithm is its tangent at û, w·u/û, which is a sum of bids on items, plus
// a concave remainder that peaks at û. A knapsack table finds the best bundle, with u
// counted in buckets, so long values cost precision in the remainder alone.
type buyer struct {
	values []*big.Int // in the order of the search
	scale  logScale
	origin int64 // w·ln û

	bids    []int64
	buckets []int // each value in whole buckets
	// table[d][k] is the most that she can make from item d on, if she has k buckets already.
	table [][]int64
}

func newBuyer(values []*big.Int, weight *big.Rat, peak *big.Int, mostBuckets int) *buyer {
	b := &buyer{values: values, scale: newLogScale(weight)}
	b.origin = b.scale.log(peak)
	slope := rational.Mul(weight, new(big.Rat).SetFrac(big.NewInt(1<<point), peak))
	width := rational.Ceil(new(big.Rat).SetFrac(arith.Sum(values), big.NewInt(int64(mostBuckets))))
	lost, reach := new(big.Int), 0 // lost is all that the buckets leave out
	for _, value := range values {
		b.bids = append(b.bids, rational.Ceil(rational.Mul(slope, new(big.Rat).SetInt(value))).Int64())
		b.table = append(b.table, make([]int64, reach+1))
		buckets, rest := new(big.Int).QuoRem(value, width, new(big.Int))
		b.buckets = append(b.buckets, int(buckets.Int64()))
		lost.Add(lost, rest)
		reach += int(buckets.Int64())
	}
	remainders := make([]int64, reach+1)
	var u, tangent big.Int
	for k := range remainders {
		// Of the values that fill k buckets, the one nearest to the peak has the greatest remainder.
		u.Mul(width, big.NewInt(int64(k)))
		if u.Cmp(peak) < 0 && u.Add(&u, lost).Cmp(peak) > 0 {
			u.Set(peak)
		}
		remainders[k] = lowest
		if u.Sign() > 0 {
			tangent.Quo(tangent.Mul(&u, slope.Num()), slope.Denom())
			remainders[k] = max(lowest, b.scale.log(&u)+logError-b.origin-tangent.Int64())
		}
	}
	b.table = append(b.table, remainders)
	return b
}

// fill computes the table at the prices.
func (b *buyer) fill(prices []int64) {
	for d, buckets := range slices.Backward(b.buckets) {
		row, profit := b.table[d], b.bids[d]-prices[d]
		without, with := b.table[d+1][:len(row)], b.table[d+1][buckets:][:len(row)]
		if b.values[d].Sign() == 0 {
			copy(row, without) // no best allocation gives her the item
			continue
		}
		for k := range row {
			row[k] = max(without[k], with[k]+profit)
		}
	}
}

// demand adds 1 for each item of her best bundle.
func (b *buyer) demand(counts []int) {
	k := 0
	for d, buckets := range b.buckets {
		if b.table[d][k] != b.table[d+1][k] {
			counts[d]++
			k += buckets
		}
	}
}
