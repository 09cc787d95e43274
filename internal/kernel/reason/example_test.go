package reason_test

import (
	"fmt"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/reason"
)

// No allocation is EFX and PO. This is the example of docs/spec/reasons.md.
func Example() {
	in, free := fair.FromInts([][]int64{{2, 1, 0}, {2, 0, 1}}), func(int) error { return nil }
	p, _ := reason.New(in, free)
	efx, _ := reason.NewCondition(in, fair.MustParseClaims("EFX")[0], 0, free)
	p.Conditions = []*reason.Condition{efx}
	tree := []byte{
		0, 0, 2 /**/, 4, 1, 2, 0, 1, 1,
		0, 1, 1 /**/, 4, 1, 1, 1, 0, 1,
		0, 0, 0 /**/, 2, 1, 1, 0,
		2, 1, 0, 0,
	}
	fmt.Println(p.Check(tree))
	p.Efficiency = reason.NoWholeTrades
	fmt.Println(p.Check(tree))
	// Output:
	// rejected: a reason is a trade, but no claim forbids one
	// <nil>
}
