package jsonscan_test

import (
	"fmt"

	"github.com/certify-fair/certify/internal/kernel/jsonscan"
)

func Example() {
	s := &jsonscan.Scanner{Text: `{"a": [1, 2,]}`}
	fmt.Println(s.Skip(0))
	// Output:
	// line 1, column 12, in a: JSON allows no comma before ']': remove it
}
