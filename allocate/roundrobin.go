package allocate

import (
	"context"

	"github.com/certify-fair/certify/fair"
)

var roundRobinRule = Rule{
	name:    "round-robin",
	summary: "agents take turns to pick their best item, and a lottery decides who starts",
	guarantees: guarantees{
		fair.Goods:  {"ex-ante PS", "EF1", "support <= n"},
		fair.Chores: {"ex-ante PS", "EF1", "support <= n", "(2-1/n)-TPS"},
		fair.Mixed:  {"ex-ante PS", "EF1", "support <= n"},
	},
	run: fixed(roundRobin),
}

// roundRobin is ex-ante proportional because the t-th pick is worth at least the picker's
// t-th best item, and each agent makes that pick with probability 1/n.
func roundRobin(ctx context.Context, in *fair.Instance, opts Options) (fair.Lottery, error) {
	p, err := newPreferences(ctx, in, opts)
	if err != nil {
		return nil, err
	}
	if in.Kind() == fair.Mixed {
		return doubleRoundRobin(ctx, in, opts, p)
	}
	n := in.N()
	return overRotations(ctx, in, opts, func(first int) (fair.Allocation, error) {
		return p.pickInTurn(ctx, func(step int) int { return (first + step) % n })
	})
}

// doubleRoundRobin is the rule of Aziz, Caragiannis, Igarashi and Walsh for mixed values.
// The items that nobody likes go first, in turns that end with the last agent. The others
// go in the reverse order, and an agent who likes none of those left passes. So whoever is
// ahead of another in one half is behind her in the other, and one item settles any envy.
func doubleRoundRobin(ctx context.Context, in *fair.Instance, opts Options, p *preferences) (fair.Lottery, error) {
	n, m := in.N(), in.M()
	liked := make([]bool, m)
	goods, chores := make([][]int32, n), make([][]int32, n)
	for i, ranking := range p.ranking {
		k := 0
		for ; k < m && p.values[i][ranking[k]].Sign() > 0; k++ {
			liked[ranking[k]] = true
		}
		goods[i] = ranking[:k]
	}
	for i, ranking := range p.ranking {
		for _, j := range ranking {
			if !liked[j] {
				chores[i] = append(chores[i], j)
			}
		}
	}
	return overRotations(ctx, in, opts, func(first int) (fair.Allocation, error) {
		d := newDraft(chores, m)
		skipped := n - len(chores[0])%n
		for step := range chores[0] {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			d.pick((first + skipped + step) % n)
		}
		copy(d.lists, goods)
		for place, left := n-1, m-len(chores[0]); left > 0; place = (place + n - 1) % n {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if d.pick((first + place) % n) {
				left--
			}
		}
		return fair.FromOwners(d.owners, n), nil
	})
}
