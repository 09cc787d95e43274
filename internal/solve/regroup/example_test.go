package regroup_test

import (
	"context"
	"fmt"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/regroup"
)

func ExampleSolver_Regroup() {
	row := []int64{4, 3, 3, 1, 1}
	in := fair.FromInts([][]int64{row, row, row})
	solver := regroup.New(notion.EF, fair.Goods, in.Values[0], in.Weights(), 0)
	meter := effort.NewMeter(context.Background(), 0)
	fmt.Println(solver.Regroup(meter, []int{0}))
	fmt.Println(solver.Regroup(meter, []int{1}) == nil)
	// Output:
	// [[0] [1 3] [2 4]]
	// true
}
