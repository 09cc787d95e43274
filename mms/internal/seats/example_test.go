package seats_test

import (
	"context"
	"fmt"
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/share"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/mms/internal/seats"
)

func ExampleSearch() {
	in := fair.FromInts([][]int64{{5, 3, 2}, {1, 1, 1}})
	in.Limits = &fair.Limits{AgentConflicts: [][]int{nil, {0}}}
	problem := share.Problem{Values: in.Values[0], Weights: in.Weights(), Limits: share.LimitsOf(in)}
	fmt.Println(seats.Search(effort.NewMeter(context.Background(), 1e6), problem, big.NewRat(5, 1)))
	// Output: [[0] [1 2]]
}
