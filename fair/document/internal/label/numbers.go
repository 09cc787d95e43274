package label

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/rational"
)

// mostIdentifiers is more columns of them than any table has. Beyond it, such numbers are the values.
const mostIdentifiers = 20

// Identifiers returns the columns whose numbers look like ID numbers or years,
// and are out of scale with the other columns.
func Identifiers(rows [][]*big.Rat) []int {
	if len(rows) < 2 {
		return nil
	}
	var suspects []int
	var ceilings []int64 // what the other values must not pass, for each suspect
	for j := range rows[0] {
		if ceiling := codeCeiling(rows, j); ceiling > 0 {
			suspects, ceilings = append(suspects, j), append(ceilings, ceiling)
		}
		if len(suspects) > mostIdentifiers {
			return nil
		}
	}
	if len(suspects) == 0 || len(suspects) == len(rows[0]) {
		return nil
	}
	bound, greatest := rational.Int(slices.Max(ceilings)), new(big.Rat)
	for _, row := range rows {
		for j, x := range row {
			if _, suspect := slices.BinarySearch(suspects, j); suspect {
				continue
			}
			if greatest = rational.Max(greatest, rational.Abs(x)); greatest.Cmp(bound) > 0 {
				return nil
			}
		}
	}
	var found []int
	for k, j := range suspects {
		if greatest.Sign() > 0 && greatest.Cmp(rational.Int(ceilings[k])) <= 0 {
			found = append(found, j)
		}
	}
	return found
}

// codeCeiling accepts a column of whole numbers that are mostly not round, as
// prices are: distinct ones of one length, from four digits, or else years. It
// returns the size of values beside which they are out of scale, or 0.
func codeCeiling(rows [][]*big.Rat, j int) int64 {
	const codeRatio, yearRatio, firstYear, lastYear = 100, 10, 1900, 2100
	const phoneDigits = 9 // Numbers that long count as one length.
	var codes []int64
	round := 0
	for _, row := range rows {
		if !row[j].IsInt() || !row[j].Num().IsInt64() {
			return 0
		}
		code := row[j].Num().Int64()
		code = max(code, -code) // Costs have been negated.
		if code < 1000 || len(codes) > 0 && min(digits(code), phoneDigits) != min(digits(codes[0]), phoneDigits) {
			return 0
		}
		if isRound(code) {
			round++
		}
		codes = append(codes, code)
	}
	slices.Sort(codes)
	switch least := codes[0]; {
	case 2*round > len(rows):
		return 0
	case firstYear <= least && codes[len(codes)-1] <= lastYear:
		return least / yearRatio
	case len(slices.Compact(codes)) == len(rows):
		return least / codeRatio
	}
	return 0
}

func digits(code int64) (count int) {
	for ; code > 0; code /= 10 {
		count++
	}
	return count
}

func isRound(code int64) bool { return code%50 == 0 || code%100 == 99 }
