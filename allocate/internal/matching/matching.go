// Package matching finds a maximum-weight matching with rational weights, exactly.
//
// The Hungarian method runs on machine words first. Where the weights had to
// be rounded for that, its prices rule out every edge that rounding cannot
// account for, and the method runs again in full precision on the few that stay.
package matching

import (
	"context"
	"errors"
	"math/big"
	"math/bits"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// A Row lists the items that one agent may take. Items[k] has the weight
// Values[k]·Scale for her. No value is negative, and Scale is positive.
type Row struct {
	Items  []int
	Values []*big.Int
	Scale  *big.Rat
}

// ErrCrowded means that no matching gives every row one of its items.
var ErrCrowded = errors.New("matching: some agents have too few items between them")

// MaxWeight gives each row a different one of its items, all below items, at
// the greatest total weight. It returns the item of each row.
func MaxWeight(ctx context.Context, rows []Row, items int) ([]int, error) {
	factors, _ := rational.Integers(lists.Map(rows, func(row Row) *big.Rat { return row.Scale }))
	length := 0
	for i, row := range rows {
		length = max(length, arith.BitLen(row.Values)+factors[i].BitLen())
	}
	// Prices and distances stay below the greatest weight times 2·(rows + 1).
	dropped := uint(max(0, length+bits.Len(uint(len(rows)))-60))

	var weight big.Int
	rough := make([][]edge[word], len(rows))
	for i, row := range rows {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		rough[i] = make([]edge[word], len(row.Items))
		for k, j := range row.Items {
			rough[i][k] = edge[word]{j, word(weight.Rsh(weight.Mul(row.Values[k], factors[i]), dropped).Int64())}
		}
	}
	guide, err := hungarian(ctx, rough, items)
	if err != nil || dropped == 0 {
		return guide.items, err
	}

	// Rounding takes less than 1 from each weight. So the rough slacks of a true
	// optimum sum to less than the number of rows, and none is negative.
	exact := make([][]edge[big.Int], len(rows))
	for i, row := range rows {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		profit := *guide.weights[i] - guide.prices[guide.items[i]]
		for k, e := range rough[i] {
			if profit+guide.prices[e.item]-e.weight < word(len(rows)) {
				exact[i] = append(exact[i], edge[big.Int]{item: e.item})
				exact[i][len(exact[i])-1].weight.Mul(row.Values[k], factors[i])
			}
		}
	}
	best, err := hungarian(ctx, exact, items)
	return best.items, err
}
