package allocate

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
)

var uniformRule = Rule{
	name:       "uniform",
	summary:    "an equal part of every item for everyone, rounded faithfully; truthful in expectation",
	guarantees: forGoodsOrChores("ex-ante EF", "Prop1", "faithful"),
	weighted:   forGoodsOrChores("ex-ante EF", "Prop1", "faithful"),
	has:        forGoodsOrChores(truthful, anonymous, resourceMonotone, populationMonotone),
	run:        fixed(uniform),
}

// uniform gives each agent her entitlement's part of every item.
func uniform(ctx context.Context, in *fair.Instance, opts Options) (fair.Lottery, error) {
	if !in.Has(fair.FeatureEntitlements) {
		return equalParts(ctx, in, opts)
	}
	x := lists.Map(in.Weights(), func(weight *big.Rat) []*big.Rat { return slices.Repeat([]*big.Rat{weight}, in.M()) })
	return Round(ctx, in, x)
}

// equalParts rounds x_ij = 1/n with the prefix property of [Round], in about n·m·log m steps.
//
// Pad the items to a multiple of n, and cut each agent's order of them, by falling absolute
// value, into blocks of n. Each block has n items and each item is in n blocks, so that
// graph splits into n perfect matchings. Each is an allocation of probability 1/n.
func equalParts(ctx context.Context, in *fair.Instance, opts Options) (fair.Lottery, error) {
	p, err := newPreferences(ctx, in, opts)
	if err != nil {
		return nil, err
	}
	n, m, chores := in.N(), in.M(), in.Kind() == fair.Chores
	perAgent := (m + n - 1) / n
	var blocks [][]int32
	for _, order := range p.ranking {
		if chores {
			slices.Reverse(order)
		}
		for j := m; j < perAgent*n; j++ {
			order = append(order, int32(j))
		}
		blocks = slices.AppendSeq(blocks, slices.Chunk(order, n))
	}
	random := rand.New(rand.NewPCG(0, 0))
	lottery := make(fair.Lottery, n)
	for k := range lottery {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		owners := takeMatching(blocks, random)[:m]
		for j := range owners {
			owners[j] /= perAgent
		}
		lottery[k] = fair.Entry{Probability: big.NewRat(1, int64(n)), Allocation: fair.FromOwners(owners, n)}
	}
	return lottery.Normalize(), nil
}

// takeMatching removes a perfect matching from a regular bipartite graph, and returns the
// block of each item. It finds augmenting paths by random walks, which in a regular graph
// are short (Goel, Kapralov and Khanna).
func takeMatching(blocks [][]int32, random *rand.Rand) []int {
	holder := slices.Repeat([]int{-1}, len(blocks))
	// Both are places in a block. To follow the last exits is to take the walk without its loops.
	lastExit, matched := make([]int, len(blocks)), make([]int, len(blocks))
	for _, start := range random.Perm(len(blocks)) {
		for b := start; b >= 0; b = holder[blocks[b][lastExit[b]]] {
			lastExit[b] = random.IntN(len(blocks[b]))
		}
		for b := start; b >= 0; {
			matched[b] = lastExit[b]
			item := blocks[b][matched[b]]
			b, holder[item] = holder[item], b
		}
	}
	for b, items := range blocks {
		items[matched[b]] = items[0]
		blocks[b] = items[1:]
	}
	return holder
}
