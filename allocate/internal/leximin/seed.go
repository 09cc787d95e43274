package leximin

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp"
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

// seed starts the basis at the flow, and puts to work the cells that are likely to be
// needed. Floats only choose those: the exact pricing adds whatever they miss.
func (s *solver) seed(ctx context.Context, in *fair.Instance, cells []*cell, weights, itemPrices []*big.Rat) error {
	// Only differences matter, and all may be huge.
	prices := lists.Map(itemPrices, func(price *big.Rat) float64 { return arith.Float(rational.Sub(price, itemPrices[0])) })
	gains := make([]float64, in.M())
	for len(cells) > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		i := cells[0].agent
		var hers []*cell
		held := 0
		for ; len(cells) > 0 && cells[0].agent == i; cells = cells[1:] {
			c := cells[0]
			hers = append(hers, c)
			gains[c.item], _ = rational.Mul(weights[i], in.Values[i][c.item]).Float64()
			if s.x[i][c.item].Sign() > 0 {
				c.working, c.state = true, exactlp.AtUpper
				held++
			}
		}
		// Each agent breaks ties from another item on, so that they do not all take the same.
		turn := func(c *cell) int { return (c.item + i*in.M()/in.N()) % in.M() }
		for _, factor := range priceFactors {
			surplus := func(c *cell) float64 { return gains[c.item] - float64(factor*prices[c.item]) }
			slices.SortFunc(hers, func(a, b *cell) int {
				return cmp.Or(cmp.Compare(surplus(b), surplus(a)), cmp.Compare(turn(a), turn(b)))
			})
			for _, c := range hers[:min(held+spareCells, len(hers))] {
				c.working = true
			}
		}
	}
	return nil
}
