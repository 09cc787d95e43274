package exactlp_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/certify-fair/certify/exactlp"
)

// Maximise x + y subject to 2x + y ≤ 4, x + 3y ≤ 5 and x, y ≥ 0.
func Example() {
	n := func(v int64) *big.Rat { return big.NewRat(v, 1) }
	p := &exactlp.Problem{Maximize: true}
	first, second := p.AddRow(exactlp.AtMost(n(4))), p.AddRow(exactlp.AtMost(n(5)))
	p.AddColumn(n(1), exactlp.NonNegative(), exactlp.Entry{Row: first, Value: n(2)}, exactlp.Entry{Row: second, Value: n(1)})
	p.AddColumn(n(1), exactlp.NonNegative(), exactlp.Entry{Row: first, Value: n(1)}, exactlp.Entry{Row: second, Value: n(3)})

	s, err := exactlp.Solve(context.Background(), p, exactlp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Status, s.Objective, s.X, s.Dual, exactlp.Verify(p, s))
	// Output: optimal 13/5 [7/5 6/5] [2/5 1/5] <nil>
}

// Cover three items fractionally with the fewest pairs, adding a pair only when the prices ask for it.
func Example_columnGeneration() {
	one := big.NewRat(1, 1)
	p := &exactlp.Problem{}
	for range 3 {
		item := p.AddRow(exactlp.AtLeast(one))
		p.AddColumn(one, exactlp.NonNegative(), exactlp.Entry{Row: item, Value: one})
	}
	var s exactlp.Solution
	for added := true; added; {
		var err error
		if s, err = exactlp.Solve(context.Background(), p, exactlp.Options{Start: s.Basis}); err != nil {
			log.Fatal(err)
		}
		added = false
		for a := 0; a < 3 && !added; a++ {
			b := (a + 1) % 3
			if added = new(big.Rat).Add(s.Dual[a], s.Dual[b]).Cmp(one) > 0; added {
				p.AddColumn(one, exactlp.NonNegative(), exactlp.Entry{Row: a, Value: one}, exactlp.Entry{Row: b, Value: one})
			}
		}
	}
	fmt.Println(s.Objective, s.Dual)
	// Output: 3/2 [1/2 1/2 1/2]
}
