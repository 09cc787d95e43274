package partition_test

import (
	"context"
	"fmt"

	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/mms/internal/partition"
)

func ExampleSolve() {
	chores := []partition.Word{-5, -5, -4, -4, -3, -3, -3}
	r := partition.Solve(effort.NewMeter(context.Background(), 0), chores, 3, partition.Limits[partition.Word]{Memory: 1 << 20})
	fmt.Println(r.Lower, r.Upper)
	// Output: -9 -9
}
