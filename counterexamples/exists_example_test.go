package counterexamples_test

import (
	"context"
	"fmt"
	"log"

	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair"
)

// The instance is after Freeman, Shah and Vaish.
func ExampleExists() {
	ctx, in := context.Background(), fair.FromInts([][]int64{{1, 2}, {1, 3}})
	for _, efficiency := range []string{"PO", "fPO"} {
		claims := fair.MustParseClaims("ex-ante PS", "EF1", efficiency)
		e, err := counterexamples.Exists(ctx, in, claims, counterexamples.ExistsOptions{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(efficiency, e.Verdict, e.Lottery, e.Verify(ctx, in, e.Claims, e.Lottery))
	}
	// Output:
	// PO exists [{1/2 [[1] [0]]} {1/2 [[0] [1]]}] <nil>
	// fPO impossible [] <nil>
}

// Among n agents, 2n − 1 equal goods leave someone with n/(2n − 1) of her TPS.
func ExampleMaximize() {
	in := fair.FromInts([][]int64{{1, 1, 1, 1, 1}, {1, 1, 1, 1, 1}, {1, 1, 1, 1, 1}})
	claims := fair.MustParseClaims("ex-ante PS", "TPS")
	e, err := counterexamples.Maximize(context.Background(), in, claims[:1], claims[1], counterexamples.ExistsOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(e.Ratio, e.Claims)
	// Output: 3/5 [ex-ante PS 3/5-TPS]
}
