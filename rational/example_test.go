package rational_test

import (
	"encoding/json"
	"fmt"
	"math/big"

	"github.com/certify-fair/certify/rational"
)

func ExampleParse() {
	a, _ := rational.Parse("0.1")
	b, _ := rational.Parse("20%")
	fmt.Println(rational.Describe(rational.Add(a, b)))
	// Output: 3/10 (0.3)
}

func ExampleNumber() {
	data, _ := json.Marshal(rational.Numbers([]*big.Rat{big.NewRat(1<<53, 1), big.NewRat(1<<53+1, 1), big.NewRat(1, 3), nil}))
	fmt.Println(string(data))
	// Output: [9007199254740992,"9007199254740993","1/3",null]
}

func ExampleReal_Cmp() {
	fmt.Println(rational.E().Cmp(big.NewRat(2721, 1001)))
	// Output: 1 true
}
