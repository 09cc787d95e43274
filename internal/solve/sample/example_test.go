package sample

import (
	"fmt"
	"math/big"
	"math/rand/v2"

	"github.com/certify-fair/certify/internal/solve/arith"
)

// The margin is the distance from one row, which no sample would meet.
func ExampleNeighbourhood_Descend() {
	d := Sampler{Space{Agents: Span{1, 1}, Items: Span{3, 3}, Values: Span{0, 100}}, rand.New(rand.NewPCG(1, 2))}
	first := func(draw func() Candidate) (Candidate, bool) { return draw(), true }
	Neighbourhood{d.Structured, d.Neighbour}.Descend(300, 5000, first, func(c Candidate) (*big.Rat, bool) {
		row := c.Values[0]
		distance := arith.Abs(row[0]-17) + arith.Abs(row[1]-83) + arith.Abs(row[2]-41)
		if distance == 0 {
			fmt.Println(row)
		}
		return big.NewRat(distance, 1), distance > 0
	})
	// Output: [17 83 41]
}
