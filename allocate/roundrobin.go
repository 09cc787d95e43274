package allocate

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

var roundRobinRule = Rule{
	name:    "round-robin",
	summary: "agents take turns to pick their best item, and a lottery decides who starts",
	guarantees: guarantees{
		fair.Goods:  {"ex-ante PS", "EF1", "support <= n"},
		fair.Chores: {"ex-ante PS", "EF1", "support <= n", "(2-1/n)-TPS"},
		fair.Mixed:  {"ex-ante PS", "EF1", "support <= n"},
	},
	weighted: guarantees{fair.Goods: {"EF1"}},
	limited:  guarantees{fair.Goods: {"feasible", "complete"}},
	limits: func(b *fair.Bounds) (need string) {
		if hasMinimums(b) {
			return "limits without minimums"
		}
		return ""
	},
	// With a good more, each turn still has all that it had to pick from.
	has: guarantees{fair.Goods: {resourceMonotone}},
	run: ranked(roundRobin),
}

// roundRobin is ex-ante proportional because the t-th pick is worth at least the picker's
// t-th best item, and each agent makes that pick with probability 1/n.
func roundRobin(ctx context.Context, in *fair.Instance, opts Options, p *preferences) (fair.Lottery, error) {
	switch {
	case in.Has(fair.FeatureEntitlements):
		return weightedPicking(ctx, in, p)
	case in.Has(fair.FeatureLimits):
		return snakeDraft(ctx, in, opts, p)
	case in.Kind() == fair.Mixed:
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
	goods := make([][]int32, n)
	for i, ranking := range p.ranking {
		k := 0
		for ; k < m && p.values[i][ranking[k]].Sign() > 0; k++ {
			liked[ranking[k]] = true
		}
		goods[i] = ranking[:k]
	}
	chores := lists.Map(p.ranking, func(ranking []int32) []int32 {
		return slices.DeleteFunc(slices.Clone(ranking), func(j int32) bool { return liked[j] })
	})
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

// weightedPicking gives the next pick to whoever has had the fewest for her entitlement,
// which is EF1 for goods (Chakraborty, Igarashi, Suksompong and Zick). Ties go to the
// greater entitlement, and then to the earlier agent.
func weightedPicking(ctx context.Context, in *fair.Instance, p *preferences) (fair.Lottery, error) {
	order := lists.Sorted(in.N(), func(a, b int) int { return rational.Cmp(in.Entitlements[b], in.Entitlements[a]) })
	turns := slices.Repeat([]*big.Rat{new(big.Rat)}, in.N()) // over her entitlement
	return certain(p.pickInTurn(ctx, func(int) int {
		i := slices.MinFunc(order, func(a, b int) int { return rational.Cmp(turns[a], turns[b]) })
		turns[i] = rational.Add(turns[i], new(big.Rat).Inv(in.Entitlements[i]))
		return i
	}))
}

// snakeDraft reverses the order of picks in each round. An item that an agent cannot take
// now she can never take, so the draft is complete once each has come to the end of her list.
func snakeDraft(ctx context.Context, in *fair.Instance, opts Options, p *preferences) (fair.Lottery, error) {
	b := in.Bounds()
	permitted := p.permitted(b)
	return overRotations(ctx, in, opts, func(first int) (fair.Allocation, error) {
		bundles, left, seats := make(fair.Allocation, in.N()), slices.Clone(permitted), slices.Clone(b.ItemCapacities)
		pick := func(i int) bool {
			k := slices.IndexFunc(left[i], func(j int32) bool { return seats[j] > 0 && b.MayAdd(i, bundles[i], int(j)) })
			if k < 0 {
				return false
			}
			item := int(left[i][k])
			bundles[i], left[i] = append(bundles[i], item), left[i][k+1:]
			seats[item]--
			return len(bundles[i]) < b.Capacity(i)
		}
		order := lists.Identity(in.N())
		for order = slices.Concat(order[first:], order[:first]); len(order) > 0; slices.Reverse(order) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			order = slices.DeleteFunc(order, func(i int) bool { return !pick(i) })
		}
		return bundles, nil
	})
}
