package grade_test

import (
	"fmt"
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/grade"
	"github.com/certify-fair/certify/rational"
)

func ExampleMargin() {
	fmt.Println(grade.Margin(rational.Int(3), rational.Int(2)), grade.Margin(rational.Int(-3), rational.Int(-2)))
	// Output: 1/5 -1/5
}

func ExampleLeavesOut() {
	in, half := fair.FromInts([][]int64{{1}, {1}}), big.NewRat(1, 2)
	fmt.Println(grade.LeavesOut(in, fair.Allocation{{0}, {}}), grade.LeavesOut(in, fair.Allocation{{}, {}}))
	fmt.Println(grade.LeavesOut(in, fair.Fractional{{half}, {half}}), grade.LeavesOut(in, fair.Fractional{{half}, {new(big.Rat)}}))
	in.Limits = &fair.Limits{AgentCapacities: []int{0, 0}}
	fmt.Println(grade.LeavesOut(in, fair.Allocation{{}, {}}))
	// Output:
	// false true
	// false true
	// false
}
