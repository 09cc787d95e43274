package hunt_test

import (
	"context"
	"fmt"

	"github.com/certify-fair/certify/counterexamples/internal/hunt"
	"github.com/certify-fair/certify/fair"
)

func ExampleHunt() {
	result, _ := hunt.Hunt(context.Background(), hunt.Conjecture{Claims: fair.MustParseClaims("EF")}, hunt.Options{})
	fmt.Println(result.Counterexample.Failure, result.Counterexample.Document.Instance.Values)
	// Output: no-lottery [[1/1] [1/1]]
}
