package allocate

import (
	"context"
	"math/big"
	"slices"
	"sort"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
)

var firstFitRule = Rule{
	name:       "first-fit",
	summary:    "bags are filled from the costliest chore down while someone would take them (Huang and Lu)",
	guarantees: guarantees{fair.Chores: {"11/9-MMS"}},
	run: ranked(func(ctx context.Context, in *fair.Instance, opts Options, p *preferences) (fair.Lottery, error) {
		return onOrderedInstance(ctx, in, opts, p, big.NewRat(11, 9), firstFit)
	}),
}

func firstFit(ctx context.Context, values [][]*big.Int, needs []*big.Int) ([]int, error) {
	n, m := len(values), len(values[0])
	holders := slices.Repeat([]int{-1}, m)
	waiting, left := lists.Identity(n), lists.Identity(m)
	least := make([]big.Int, n) // the worst chore that each agent could still bear in the bag
	for len(left) > 0 {
		if len(waiting) == 0 {
			return nil, nil
		}
		willing := slices.Clone(waiting)
		for _, i := range willing {
			least[i].Set(needs[i])
		}
		var bag []int
		bears := func(i, position int) bool { return values[i][position].Cmp(&least[i]) >= 0 }
		for rest := left; ; {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			// Rows fall, so the chores that someone can bear come first.
			count := sort.Search(len(rest), func(k int) bool {
				return !slices.ContainsFunc(willing, func(i int) bool { return bears(i, rest[k]) })
			})
			if count == 0 {
				break
			}
			position := rest[count-1]
			willing = slices.DeleteFunc(willing, func(i int) bool { return !bears(i, position) })
			for _, i := range willing {
				least[i].Sub(&least[i], values[i][position])
			}
			bag, rest = append(bag, position), rest[:count-1]
		}
		taker := willing[0]
		for _, position := range bag {
			holders[position] = taker
		}
		waiting = slices.DeleteFunc(waiting, func(i int) bool { return i == taker })
		left = slices.DeleteFunc(left, func(position int) bool { return holders[position] >= 0 })
	}
	return holders, nil
}
