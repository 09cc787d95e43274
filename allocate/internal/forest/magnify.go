package forest

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/certify-fair/certify/internal/solve/lists"
)

const (
	zoomBits = 28
	maxZooms = 12

	closeBid  = logUnit >> zoomBits // well above what the perturbations on a path add up to
	farWeight = 400 * logUnit       // stands for any weight whose bound is out of sight
)

// magnify is a step of iterative refinement. It returns a table that keeps only
// the bids close to the best, and whose logarithms are measured from the exact
// prices of this basis, on a scale that is finer by zoomBits for each zoom.
func (s *simplex) magnify(ctx context.Context, rates []*big.Int, unit *big.Int, zooms int) (*Table, error) {
	var bid, price big.Int
	logRatio := func(a, b *big.Int) int64 { // changes a
		scaled := math.Ldexp(math.Log1p(Ratio(a.Sub(a, b), b))/math.Ln2, zooms*zoomBits) * logUnit
		return int64(max(-farWeight, min(scaled, farWeight)))
	}
	levels := lists.Of(len(rates), func(i int) int64 { return max(-logUnit, logRatio(bid.Mul(rates[i], s.totals[i]), unit)) })
	t, random := *s.Table, rand.NewPCG(1, uint64(zooms))
	t.logs = make([][]int64, len(s.logs))
	for _, j := range s.items {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		owner := s.owner[j]
		price.Mul(rates[owner], s.values[owner][j])
		t.logs[j] = slices.Repeat([]int64{logOfZero}, len(rates))
		for i, log := range s.logs[j] {
			if s.level[owner]+s.logs[j][owner]-s.level[i]-log < closeBid {
				t.logs[j][i] = logRatio(bid.Mul(rates[i], s.values[i][j]), &price) - levels[i] + int64(random.Uint64()%perturbation)
			}
		}
	}
	return &t, nil
}
