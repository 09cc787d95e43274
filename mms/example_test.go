package mms_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/certify-fair/certify/mms"
)

func ExampleSolve() {
	values := []*big.Rat{big.NewRat(3, 1), big.NewRat(3, 1), big.NewRat(2, 1), big.NewRat(2, 1), big.NewRat(5, 2)}
	share, err := mms.Solve(context.Background(), values, 2, mms.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(share.Exact(), share.Lower.RatString(), share.Partition)
	// Output: true 6 [[2 3 4] [0 1]]
}

// Is a bundle worth 7 at least the maximin share? It is, and prices prove it.
func ExampleBound() {
	values := []*big.Rat{big.NewRat(7, 1), big.NewRat(6, 1), big.NewRat(5, 1)}
	have := big.NewRat(7, 1)
	share, err := mms.Bound(context.Background(), values, 2, have, mms.Options{Prices: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(share.Upper.Cmp(have) <= 0, share.Prices != nil)
	// Output: true true
}

func ExampleAPS() {
	var values []*big.Rat
	for _, v := range []int64{5, 5, 5, 7, 7, 7, 11, 17, 23, 23, 23, 31, 31, 31, 65} {
		values = append(values, big.NewRat(v, 1))
	}
	maximin, err := mms.Solve(context.Background(), values, 3, mms.Options{})
	if err != nil {
		log.Fatal(err)
	}
	anyPrice, err := mms.APS(context.Background(), values, 3, mms.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(maximin.Lower.RatString(), anyPrice.Lower.RatString())
	// Output: 96 97
}

func ExampleSolveWeighted() {
	// The first agent is entitled to twice as much as the second.
	result, _ := mms.SolveWeighted(context.Background(), ints(5, 6, 7), ints(2, 1), 0, mms.Options{})
	fmt.Println(result.Lower.RatString(), result.Partition)
	// Output: 12 [[0 2] [1]]
}
