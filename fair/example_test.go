package fair_test

import (
	"fmt"
	"math/big"

	"github.com/certify-fair/certify/fair"
)

// The paper's worked example: five items among four agents.
func ExampleTPS() {
	values := fair.FromInts([][]int64{{2, 3, 4, 5, 6}}).Values[0]
	fmt.Println(fair.PS(values, 4).RatString(), fair.TPS(values, 4).RatString())
	// Output: 5 9/2
}

func ExampleLottery() {
	in := fair.FromInts([][]int64{{6, 3}, {5, 4}})
	lottery := fair.Lottery{
		{Probability: big.NewRat(1, 3), Allocation: fair.Allocation{{0}, {1}}},
		{Probability: big.NewRat(2, 3), Allocation: fair.Allocation{{1}, {0}}},
	}
	fmt.Println(lottery.Marginals(in), lottery.Expected(in))
	// Output: [[1/3 2/3] [2/3 1/3]] [4/1 14/3]
}

func ExampleParseClaim() {
	claim, _ := fair.ParseClaim("n/(2n-1)-TPS")
	ratio, _ := claim.Ratio(3, 5)
	fmt.Println(claim.Notion(), claim.ExAnte())
	fmt.Println(ratio.Rat())
	// Output:
	// TPS false
	// 3/5 true
}
