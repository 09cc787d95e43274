package small_test

import (
	"fmt"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/small"
)

func ExampleCompleteAllocations() {
	in := fair.FromInts([][]int64{{1, 2}, {2, 1}})
	for _, a := range small.CompleteAllocations(in) {
		if small.Dominates(in, a, fair.Allocation{{0}, {1}}) {
			fmt.Println(a)
		}
	}
	// Output: [[1] [0]]
}
