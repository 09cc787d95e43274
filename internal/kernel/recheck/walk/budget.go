package walk

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/kernel/reason"
)

// A budget is a weighting on allocations without limits, in whole numbers: giving
// item j to an agent i who may hold it costs cost[j][i] ≥ 0, and left must not fall below 0.
type budget struct {
	cost [][]*big.Int
	left *big.Int
}

// newBudget takes each cost from the best score of an agent who is allowed the item.
func newBudget(e reason.Row, allowed [][]bool) budget {
	b := budget{left: new(big.Int).Neg(e.Least)}
	scores := make([]*big.Int, len(e.Scores))
	for j, open := range allowed {
		for i := range scores {
			scores[i] = e.Scores[i][j]
		}
		best := slices.MinFunc(scores, (*big.Int).Cmp)
		for i, score := range scores {
			if open[i] {
				best = greaterOf(best, score)
			}
		}
		b.left.Add(b.left, best)
		costs := make([]*big.Int, len(scores))
		for i, score := range scores {
			costs[i] = new(big.Int).Sub(best, score)
		}
		b.cost = append(b.cost, costs)
	}
	return b
}

func (b budget) spent() bool { return b.left.Sign() < 0 }
