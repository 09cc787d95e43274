package market_test

import (
	"context"
	"fmt"
	"log"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/market"
)

func ExampleSolve() {
	eq, err := market.Solve(context.Background(), fair.FromInts([][]int64{{6, 3, 0}, {5, 1, 0}}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(eq.Prices)
	fmt.Println(eq.Allocation)
	// Output:
	// [4/3 2/3 0/1]
	// [[1/4 1/1 1/1] [3/4 0/1 0/1]]
}
