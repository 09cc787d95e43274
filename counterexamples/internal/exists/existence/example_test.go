package existence_test

import (
	"context"
	"fmt"

	"github.com/certify-fair/certify/counterexamples/internal/exists/existence"
	"github.com/certify-fair/certify/fair"
)

// Two agents share three equal goods, so one gets 1 where her TPS is 3/2.
func Example() {
	in := fair.FromInts([][]int64{{1, 1, 1}, {1, 1, 1}})
	for _, claim := range []string{"1/2-TPS", "2/3-TPS", "TPS"} {
		solver, err := existence.NewSolver(fair.MustParseClaims("ex-ante PS", claim), existence.Options{})
		if err != nil {
			panic(err)
		}
		margin, err := solver.Margin(context.Background(), in)
		fmt.Println(claim, margin.RatString(), err)
	}
	// Output:
	// 1/2-TPS 1/7 <nil>
	// 2/3-TPS 0 <nil>
	// TPS -1/5 <nil>
}
