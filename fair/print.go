package fair

import (
	"fmt"
	"math/big"

	"github.com/certify-fair/certify/rational"
)

// GoString shows the values, where %#v would show their addresses. Property
// tests log what they draw that way.
func (in *Instance) GoString() string {
	if in == nil {
		return "(*fair.Instance)(nil)"
	}
	text := "fair.Instance" + showMatrix(in.Values)
	if in.Entitlements != nil {
		text += fmt.Sprint(" entitlements ", rational.Numbers(in.Entitlements))
	}
	if in.Limits != nil {
		text += fmt.Sprintf(" limits %+v", *in.Limits)
	}
	return text
}

// GoString shows the fractions, where %#v would show their addresses.
func (x Fractional) GoString() string { return "fair.Fractional" + showMatrix(x) }

// GoString shows the probability, where %#v would show its address.
func (e Entry) GoString() string {
	return fmt.Sprintf("{%v %v}", rational.Number{Rat: e.Probability}, e.Allocation)
}

func showMatrix(matrix [][]*big.Rat) string {
	rows := make([][]rational.Number, len(matrix))
	for i, row := range matrix {
		rows[i] = rational.Numbers(row)
	}
	return fmt.Sprint(rows)
}
