package placement_test

import (
	"context"
	"fmt"

	"github.com/certify-fair/certify/allocate/internal/placement"
	"github.com/certify-fair/certify/fair"
)

// Two people wish for the first item, and the third for none. Whoever has room is as likely to get one of the other two as the other.
func ExampleSolve() {
	in := fair.FromInts([][]int64{{3, 0, 0}, {3, 0, 0}, {0, 0, 0}})
	in.Limits = &fair.Limits{AgentCapacities: []int{1, 1, 1}}
	x, err := placement.Solve(context.Background(), in, func(string, int, int) {})
	fmt.Println(x, err)
	// Output: [[1/2 1/4 1/4] [1/2 1/4 1/4] [0/1 1/2 1/2]] <nil>
}
