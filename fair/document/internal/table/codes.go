package table

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/rational"
)

// checkNumbers refuses a column whose numbers look like ID numbers, whatever its header.
func (t *Table) checkNumbers(values [][]*big.Rat, header, names *labels) error {
	if t.AsIs || t.Chances || t.Opts.Columns != nil {
		return nil
	}
	suspects := label.Identifiers(values)
	if header.cells == nil {
		if names.cells == nil && t.Opts.Names == Detect && slices.Contains(suspects, 0) && rational.Abs(values[0][0]).Cmp(rational.Int(100_000)) > 0 {
			t.Warnf([]reading.Offer{reading.Try("reads them as names", "names", "yes")}, "%s is read as values although it looks like ID numbers", t.column(t.columns[0]))
		}
		return nil
	}
	var doubtful, others []*field
	for k := range t.columns {
		f := &field{Cell: header.cells[k], why: "its numbers look like ID numbers or years"}
		if isNames := k == 0 && names.cells == nil && t.Opts.Names == No; !isNames && (slices.Contains(suspects, k) || isCount(values, k)) {
			doubtful = append(doubtful, f)
		} else {
			others = append(others, f)
		}
	}
	if doubtful != nil {
		return t.doubt(doubtful, others)
	}
	if t.Transpose && names.cells != nil {
		if suspects := label.Identifiers(reading.Transposed(values, len(t.columns))); suspects != nil {
			return reading.Doubtf([]reading.Offer{reading.Try("reads it as one", "as-is", "")},
				"%s may not be an item, since its numbers look like ID numbers or years; if it is none, remove it", t.row(t.Records[suspects[0]]))
		}
	}
	return nil
}

// isCount says whether a column after the first counts up by one through many rows.
func isCount(values [][]*big.Rat, k int) bool {
	const many = 8
	if k == 0 || len(values) < many {
		return false
	}
	for i := 1; i < len(values); i++ {
		if rational.Sub(rational.Abs(values[i][k]), rational.Abs(values[i-1][k])).Cmp(rational.Int(1)) != 0 {
			return false
		}
	}
	return true
}
