package counterexamples_test

import (
	"context"
	"fmt"
	"log"

	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair"
)

// Can every agent always have her whole truncated proportional share?
func ExampleHunt() {
	conjecture := counterexamples.Conjecture{Claims: fair.MustParseClaims("TPS")}
	result, err := counterexamples.Hunt(context.Background(), conjecture, counterexamples.HuntOptions{Tries: 10_000})
	if err != nil {
		log.Fatal(err)
	}
	found := result.Counterexample
	fmt.Println(found.Failure, found.Document.Instance.Values)
	// Output: no-lottery [[1/1 1/1 1/1] [1/1 1/1 1/1]]
}

// Dealing the items out like cards is not EF1.
func ExampleHunt_function() {
	deal := func(_ context.Context, in *fair.Instance) (fair.Outcome, error) {
		owners := make([]int, in.M())
		for j := range owners {
			owners[j] = j % in.N()
		}
		return fair.FromOwners(owners, in.N()), nil
	}
	conjecture := counterexamples.Conjecture{Claims: fair.MustParseClaims("EF1"), Func: deal}
	result, err := counterexamples.Hunt(context.Background(), conjecture, counterexamples.HuntOptions{Tries: 10_000})
	if err != nil {
		log.Fatal(err)
	}
	found := result.Counterexample.Document
	fmt.Println(found.Instance.Values, found.Allocation)
	// Output: [[0/1 0/1 0/1] [1/1 0/1 1/1]] [[0 2] [1]]
}
