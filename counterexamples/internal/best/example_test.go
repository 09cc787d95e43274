package best_test

import (
	"context"
	"fmt"

	"github.com/certify-fair/certify/counterexamples/internal/best"
	"github.com/certify-fair/certify/fair"
)

func ExampleFind() {
	in := fair.FromInts([][]int64{{2, 1}, {1, 2}})
	result, _ := best.Find(context.Background(), in, best.Options{Wishes: fair.MustParseClaims("EF")})
	fmt.Println(result.Wishes[0].Answer, result.Lottery[0].Allocation)
	// Output: exists [[0] [1]]
}
