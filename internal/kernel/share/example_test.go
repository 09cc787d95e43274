package share_test

import (
	"fmt"
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/share"
)

func ExampleOf() {
	in := fair.FromInts([][]int64{{5, 6, 7}, {1, 1, 1}})
	in.Entitlements = []*big.Rat{big.NewRat(2, 1), big.NewRat(1, 1)}
	problems, _ := share.Of(in, fair.MustParseClaims("MMS")[0])
	lower, _ := problems[0].Reached([][]int{{0, 1}, {2}})
	fmt.Println(lower.RatString(), problems[0].UpperBound().RatString())
	// Output: 11 12
}
