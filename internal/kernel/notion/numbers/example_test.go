package numbers_test

import (
	"fmt"
	"log"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
)

func ExampleReading_HoldsIn() {
	in := fair.FromInts([][]int64{{100, 100, 1}, {1, 1, 2}})
	for _, claim := range fair.MustParseClaims("EF1", "EQ1") {
		reading, err := numbers.New(in, claim, func(int) error { return nil })
		if err != nil {
			log.Fatal(err)
		}
		holds, err := reading.HoldsIn(fair.Allocation{{0, 1}, {2}})
		fmt.Println(claim, holds, err)
	}
	// Output:
	// EF1 true <nil>
	// EQ1 false <nil>
}
