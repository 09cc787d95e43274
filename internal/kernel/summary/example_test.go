package summary_test

import (
	"fmt"
	"math/big"

	"github.com/certify-fair/certify/internal/kernel/summary"
)

func ExampleOf() {
	values := []*big.Int{big.NewInt(5), big.NewInt(0), big.NewInt(2), big.NewInt(9)}
	s := summary.Of(values, []int{0, 1, 2}, new(big.Int))
	fmt.Println(s.Sum, s.BestGood, s.LeastRemoval(true), s.LeastRemoval(false))
	// Output: 7 5 0 2
}
