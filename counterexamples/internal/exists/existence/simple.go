package existence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// mostParts is the largest denominator that is tried for the probabilities.
const mostParts = 120

// simplest rounds a mixture's probabilities to the least denominator at which it
// still meets the terms and reaches the goal (which may be nil). If none does it
// returns the mixture. No allocation is added, so all other claims still hold.
func (d *decision) simplest(mix mixture, g *goal) mixture {
	rows := slices.Clip(d.means)
	for i := 0; g != nil && g.claim.ExAnte() && i < d.n; i++ {
		rows = append(rows, g.row(d.table, i))
	}
	columns := make([]column, len(mix))
	for c := range mix {
		if !d.meter.Spend(len(rows) * (d.m + 16)) {
			return mix
		}
		columns[c] = newColumn(d.table, rows, mix[c].owner)
	}
	for parts := int64(1); parts <= mostParts && d.meter.Spend(len(mix)*(len(rows)+64)); parts++ {
		counts := apportion(mix, parts)
		if !meetsAll(columns, counts) {
			continue
		}
		var simple mixture
		for c, count := range counts {
			if count.Sign() > 0 {
				simple = append(simple, chance{new(big.Rat).SetFrac(count, big.NewInt(parts)), mix[c].owner})
			}
		}
		return simple
	}
	return mix
}

// apportion shares out so many parts by the probabilities, by largest remainders.
func apportion(mix mixture, parts int64) []*big.Int {
	counts, remainders := make([]*big.Int, len(mix)), make([]*big.Rat, len(mix))
	left := parts
	for c := range mix {
		quota := rational.Mul(mix[c].probability, rational.Int(parts))
		counts[c] = rational.Floor(quota)
		remainders[c] = rational.Sub(quota, new(big.Rat).SetInt(counts[c]))
		left -= counts[c].Int64()
	}
	order := lists.Sorted(len(mix), func(a, b int) int { return rational.Cmp(remainders[b], remainders[a]) })
	for _, c := range order[:left] {
		counts[c].Add(counts[c], big.NewInt(1))
	}
	return counts
}

// meetsAll reports whether no row's slack is negative when the columns are taken so many times each.
func meetsAll(columns []column, counts []*big.Int) bool {
	var sum, term big.Int
	for r := range columns[0].slack {
		sum.SetInt64(0)
		for c, count := range counts {
			sum.Add(&sum, term.Mul(count, columns[c].slack[r]))
		}
		if sum.Sign() < 0 {
			return false
		}
	}
	return true
}
