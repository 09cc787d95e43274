package allocate

import (
	"context"
	"encoding/binary"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

var mosselTamuzRule = Rule{
	name:       "mossel-tamuz",
	summary:    "a random split if it suits everyone better than equal parts, rounded faithfully; truthful in expectation",
	guarantees: forGoodsOrChores("ex-ante PS", "Prop1"),
	has:        forGoodsOrChores(truthful),
	run:        fixed(mosselTamuz),
}

// mosselTamuz is truthful for each seed: the two candidates do not depend on the values,
// and all that a report can do is to veto the random one, or to be its only supporter.
func mosselTamuz(ctx context.Context, in *fair.Instance, opts Options) (fair.Lottery, error) {
	x, err := randomParts(ctx, in.N(), in.M(), opts.Seed)
	if err != nil {
		return nil, err
	}
	better := false
	for i, row := range in.Values {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		gain := rational.Dot(x[i], row).Cmp(fair.PS(row, in.N()))
		if gain < 0 {
			return uniform(ctx, in, opts)
		}
		better = better || gain > 0
	}
	if !better {
		return uniform(ctx, in, opts)
	}
	return Round(ctx, in, x)
}

// piecesPerAgent sets the grid of the random split, and so bounds its lottery's support.
const piecesPerAgent = 16

// randomParts cuts each item at n−1 random points of a grid.
func randomParts(ctx context.Context, n, m int, seed uint64) (fair.Fractional, error) {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	random := rand.New(rand.NewChaCha8(key))
	grid := piecesPerAgent * n
	lengths := lists.Of(grid+1, func(k int) *big.Rat { return big.NewRat(int64(k), int64(grid)) })
	x, cuts := make(fair.Fractional, n), make([]int, n+1)
	cuts[n] = grid
	for range m {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for k := 1; k < n; k++ {
			cuts[k] = random.IntN(grid + 1)
		}
		slices.Sort(cuts)
		for i := range x {
			x[i] = append(x[i], lengths[cuts[i+1]-cuts[i]])
		}
	}
	return x, nil
}
