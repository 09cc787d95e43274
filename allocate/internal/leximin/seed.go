package leximin

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// priceFactors are the ways in which an agent may come to weigh the prices of the first
// flow against her values: one who is behind minds them less, and one who is ahead more.
var priceFactors = [...]float64{0, 0.5, 1, 2}

// spareCells is how many cells she takes at each factor, beyond as many as she holds.
const spareCells = 2

// seed puts to work the cells that are likely to be needed beside those of the first
// flow. Floats only choose those: the exact pricing adds whatever they miss.
func seed(ctx context.Context, in *fair.Instance, cells []*Cell, weights, itemPrices []*big.Rat) error {
	// Only differences matter, and all may be huge.
	prices := lists.Map(itemPrices, func(price *big.Rat) float64 { return arith.Float(rational.Sub(price, itemPrices[0])) })
	gains := make([]float64, in.M())
	for len(cells) > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		i := cells[0].Agent
		var hers []*Cell
		held := 0
		for ; len(cells) > 0 && cells[0].Agent == i; cells = cells[1:] {
			c := cells[0]
			hers = append(hers, c)
			gains[c.Item], _ = rational.Mul(weights[i], in.Values[i][c.Item]).Float64()
			held += c.Amount.Sign()
		}
		// Each agent breaks ties from another item on, so that they do not all take the same.
		turn := func(c *Cell) int { return (c.Item + i*in.M()/in.N()) % in.M() }
		for _, factor := range priceFactors {
			surplus := func(c *Cell) float64 { return gains[c.Item] - float64(factor*prices[c.Item]) }
			slices.SortFunc(hers, func(a, b *Cell) int {
				return cmp.Or(cmp.Compare(surplus(b), surplus(a)), cmp.Compare(turn(a), turn(b)))
			})
			for _, c := range hers[:min(held+spareCells, len(hers))] {
				c.Working = true
			}
		}
	}
	return nil
}
