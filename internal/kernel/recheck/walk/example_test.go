package walk_test

import (
	"fmt"
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/recheck/walk"
)

// One good cannot give two agents a unit each.
func ExampleLeaf_Check() {
	l := walk.Leaf{
		In: fair.FromInts([][]int64{{1}, {1}}), Allowed: [][]bool{{true, true}},
		Floors: []*big.Int{big.NewInt(1), big.NewInt(1)}, Support: 1, Step: func(int) error { return nil },
	}
	fmt.Println(l.Check())
	l.Floors[1] = nil
	fmt.Println(l.Check())
	// Output:
	// <nil>
	// rejected: the allocation [[0] []] may be admissible, and the weights do not rule it out
}
