package wide_test

import (
	"fmt"

	"github.com/certify-fair/certify/internal/solve/wide"
)

func ExampleCompareProducts() {
	const large int64 = 1 << 62
	fmt.Println(wide.CompareProducts(large, large, large-1, large+1))
	fmt.Println(wide.CompareProducts(large, 6, large/2*3, 4))
	fmt.Println(wide.CompareProducts(3, large, 7, large))
	// Output:
	// 1
	// 0
	// -1
}
