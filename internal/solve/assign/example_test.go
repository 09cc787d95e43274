package assign_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/certify-fair/certify/internal/solve/assign"
)

func ExampleParetoOptimum() {
	values := [][]*big.Int{
		{big.NewInt(1), big.NewInt(2), big.NewInt(4)},
		{big.NewInt(3), big.NewInt(2), big.NewInt(4)},
	}
	// Both gain if the first agent trades her two items for the third.
	owners, err := assign.ParetoOptimum(context.Background(), values, []int{0, 0, 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(owners)
	// Output: [1 1 0]
}
