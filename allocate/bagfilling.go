package allocate

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
)

var bagFillingRule = Rule{
	name:       "bag-filling",
	summary:    "large goods go out in ones, twos and threes, and the rest fill bags (Garg and Taki)",
	guarantees: guarantees{fair.Goods: {"3/4-MMS"}},
	run: ranked(func(ctx context.Context, in *fair.Instance, opts Options, p *preferences) (fair.Lottery, error) {
		return onOrderedInstance(ctx, in, opts, p, big.NewRat(3, 4), fillBags)
	}),
}

// A bagFiller serves the agents of an ordered instance of goods one bag each.
type bagFiller struct {
	values  [][]*big.Int
	needs   []*big.Int
	waiting []int // the agents without a bag
	holders []int // −1 for a position that is left
}

func fillBags(ctx context.Context, values [][]*big.Int, needs []*big.Int) ([]int, error) {
	n, m := len(values), len(values[0])
	f := &bagFiller{values: values, needs: needs, waiting: lists.Identity(n), holders: slices.Repeat([]int{-1}, m)}
	left := lists.Identity(m)
	for len(f.waiting) > 0 && f.reduce(left) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		left = slices.DeleteFunc(left, func(position int) bool { return f.holders[position] >= 0 })
	}
	k := len(f.waiting)
	filler := left[min(2*k, len(left)):]
	for p := 1; p <= k; p++ {
		bag := atRanks(left, p, 2*k+1-p)
		worth := f.worth(bag)
		for !f.offer(bag, worth) {
			if err := ctx.Err(); err != nil || len(filler) == 0 {
				return nil, err
			}
			f.add(worth, filler[0])
			bag, filler = append(bag, filler[0]), filler[1:]
		}
	}
	// Everyone is served. What is left over goes round, from the last agent.
	for turn, position := range filler {
		f.holders[position] = n - 1 - turn%n
	}
	return f.holders, nil
}

// reduce gives away the first of four bags that someone accepts, and reports whether it
// did. None of them lowers the maximin share of an agent who is still waiting.
func (f *bagFiller) reduce(left []int) bool {
	k := len(f.waiting)
	for _, ranks := range [][]int{{1}, {k, k + 1}, {2*k - 1, 2 * k, 2*k + 1}, {1, 2*k + 1}} {
		if bag := atRanks(left, ranks...); f.offer(bag, f.worth(bag)) {
			return true
		}
	}
	return false
}

// worth returns the value of a bag to each waiting agent.
func (f *bagFiller) worth(bag []int) []big.Int {
	worth := make([]big.Int, len(f.waiting))
	for _, position := range bag {
		f.add(worth, position)
	}
	return worth
}

func (f *bagFiller) add(worth []big.Int, position int) {
	for k, agent := range f.waiting {
		worth[k].Add(&worth[k], f.values[agent][position])
	}
}

// offer gives a bag to the first waiting agent whose need it meets, if there is one.
func (f *bagFiller) offer(bag []int, worth []big.Int) bool {
	for k, agent := range f.waiting {
		if worth[k].Cmp(f.needs[agent]) >= 0 {
			for _, position := range bag {
				f.holders[position] = agent
			}
			f.waiting = slices.Delete(f.waiting, k, k+1)
			return true
		}
	}
	return false
}

// atRanks returns the members of a list at these ranks, counted from 1, that exist.
func atRanks(list []int, ranks ...int) []int {
	var members []int
	for _, rank := range ranks {
		if rank <= len(list) {
			members = append(members, list[rank-1])
		}
	}
	return members
}
