package numpool_test

import (
	"fmt"

	"github.com/certify-fair/certify/internal/kernel/numpool"
)

func Example() {
	numbers := numpool.New(100)
	a, _ := numbers.Parse("0.1", false)
	b, _ := numbers.Parse("1e-1", false)
	fmt.Println(a, a == b)
	// Output:
	// 1/10 true
}
