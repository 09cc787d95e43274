package arith_test

import (
	"fmt"

	"github.com/certify-fair/certify/internal/solve/arith"
)

func ExampleCompareProducts() {
	const large int64 = 1 << 62
	fmt.Println(arith.CompareProducts(large, large, large-1, large+1))
	fmt.Println(arith.CompareProducts(large, 6, large/2*3, 4))
	fmt.Println(arith.CompareProducts(3, large, 7, large))
	// Output:
	// 1
	// 0
	// -1
}
