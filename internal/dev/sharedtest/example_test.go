package sharedtest_test

import (
	"flag"
	"fmt"

	_ "pgregory.net/rapid"

	"github.com/certify-fair/certify/internal/dev/sharedtest"
)

func ExampleSeed() {
	sharedtest.Seed()
	fmt.Println(flag.Lookup("rapid.seed").Value)
	// Output: 1
}
