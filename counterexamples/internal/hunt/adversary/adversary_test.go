package adversary

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// eachSplit calls visit with every way to give the items to the rows' agents, as what each then holds.
func eachSplit(rows [][]int64, visit func(held []int64)) {
	held := make([]int64, len(rows))
	var give func(j int)
	give = func(j int) {
		if j == len(rows[0]) {
			visit(held)
			return
		}
		for i, row := range rows {
			held[i] += row[j]
			give(j + 1)
			held[i] -= row[j]
		}
	}
	give(0)
}

// satisfiable reports, by brute force, whether some allocation gives everybody percent/100 of her maximin share.
func satisfiable(rows [][]int64, percent int64) (found bool) {
	shares := slices.Repeat([]int64{math.MinInt64}, len(rows))
	for i, row := range rows {
		eachSplit(slices.Repeat([][]int64{row}, len(rows)), func(held []int64) { shares[i] = max(shares[i], slices.Min(held)) })
	}
	eachSplit(rows, func(held []int64) {
		all := true
		for i, x := range held {
			all = all && 100*x >= percent*shares[i]
		}
		found = found || all
	})
	return found
}

func ExampleDesign() {
	problem := Problem{Agents: 3, Items: 7, Ratio: 1.1, Goods: true, Most: 100}
	rows := Design(context.Background(), problem, rand.New(rand.NewPCG(1, 2)), 1e6)
	fmt.Println(len(rows), len(rows[0]), satisfiable(rows, 110))
	// Output: 3 7 false
}

func TestDesignsHaveNoFairAllocation(t *testing.T) {
	for _, c := range []struct {
		Problem
		percent int64
	}{
		{Problem{Agents: 3, Items: 9, Goods: true, Least: 100, Most: 1000}, 100},
		{Problem{Agents: 3, Items: 9, Chores: true, Most: 1000}, 102},
		{Problem{Agents: 3, Items: 9, Goods: true, Chores: true, Most: 1000}, 100},
		{Problem{Agents: 4, Items: 9, Goods: true, Most: 1000}, 125},
	} {
		c.Ratio = float64(c.percent) / 100
		rows := Design(t.Context(), c.Problem, rand.New(rand.NewPCG(1, 2)), 1e9)
		if rows == nil || satisfiable(rows, c.percent) {
			t.Fatalf("%+v: got %v", c.Problem, rows)
		}
		for _, x := range slices.Concat(rows...) {
			if size := max(x, -x); size < c.Least || size > c.Most || x > 0 && !c.Goods || x < 0 && !c.Chores {
				t.Errorf("%+v: %d is out of range in %v", c.Problem, x, rows)
			}
		}
	}
}

// Cut and choose gives two agents their maximin shares.
func TestNothingIsDesignedForTwoAgents(t *testing.T) {
	problem := Problem{Agents: 2, Items: 7, Ratio: 1, Goods: true, Most: 1000}
	if rows := Design(t.Context(), problem, rand.New(rand.NewPCG(1, 2)), 1e6); rows != nil {
		t.Errorf("got %v", rows)
	}
}
