package source_test

import (
	"fmt"

	"github.com/certify-fair/certify/exactlp/internal/source"
)

func ExampleNumbers() {
	numbers := source.NewNumbers(100)
	fmt.Println(numbers.Parse("2.5D-1"))
	_, err := numbers.Parse("1e999")
	fmt.Println(err)
	// Output:
	// 1/4 <nil>
	// the input is too large: its numbers pass 100 bytes
}
