package problem_test

import (
	"fmt"
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/problem"
	"github.com/certify-fair/certify/internal/kernel/reason"
)

func ExampleSolutions() {
	p := problem.Must(reason.New(fair.FromInts([][]int64{{1, 2}, {2, 1}}), problem.Free))
	p.Floors = []*big.Int{big.NewInt(2), big.NewInt(1)}
	fmt.Println(problem.Solutions(p))
	// Output: [[[1] [0]]]
}
