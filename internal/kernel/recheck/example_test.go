package recheck_test

import (
	"fmt"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/recheck"
)

func ExampleDominated() {
	in := fair.FromInts([][]int64{{1, 2}, {2, 1}})
	fmt.Println(recheck.Dominated(func(int) error { return nil }, in, fair.Allocation{{0}, {1}}))
	// Output: true <nil>
}
