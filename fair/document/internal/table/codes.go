package table

import (
	"fmt"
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
			t.Notef("%s is read as values although it looks like ID numbers; if they are names, give --names yes", t.column(t.columns[0]))
		}
		return nil
	}
	var others []int32
	for k, column := range t.columns {
		isNames := k == 0 && names.cells == nil && t.Opts.Names == No
		if !isNames && (slices.Contains(suspects, k) || isCount(values, k)) {
			continue
		}
		others = append(others, column)
	}
	for k, column := range t.columns {
		if k == len(others) || others[k] != column {
			return fmt.Errorf("%w; its numbers look like ID numbers or years", t.doubt(&field{Cell: header.cells[k]}, others))
		}
	}
	if t.Transpose && names.cells != nil {
		if suspects := label.Identifiers(reading.Transposed(values, len(t.columns))); suspects != nil {
			return fmt.Errorf("%s may not be an item, since its numbers look like ID numbers or years: remove it, or give --as-is", t.row(t.Records[suspects[0]]))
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
