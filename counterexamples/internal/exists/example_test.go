package exists_test

import (
	"context"
	"fmt"

	"github.com/certify-fair/certify/counterexamples/internal/exists"
	"github.com/certify-fair/certify/fair"
)

func ExampleDecide() {
	in := fair.FromInts([][]int64{{1}, {1}})
	answer, _ := exists.Decide(context.Background(), in, fair.MustParseClaims("EF"), nil, exists.Options{})
	fmt.Println(answer.Verdict)
	// Output: impossible
}
