package market

import (
	"context"
	"math"
	"math/big"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// approx is the arithmetic that proposes. Each operation is rounded by itself, never
// fused, so that all platforms propose the same forest.
type approx float64

func (a approx) add(b approx) approx { return a + b }
func (a approx) sub(b approx) approx { return a - b }
func (a approx) mul(b approx) approx { return approx(float64(a * b)) }
func (a approx) quo(b approx) approx { return a / b }
func (a approx) less(b approx) bool  { return a < b }
func (approx) integer(k int) approx  { return approx(k) }

func (a approx) sign() int {
	switch {
	case a > 0:
		return 1
	case a < 0:
		return -1
	}
	return 0
}

const (
	tolerance     = 1e-13 // a bid must beat a price by this part of it to be an improving edge
	leastExponent = -200  // smaller values, relative to an agent's best, are raised to it
	pricingBlock  = 32    // the items compared before the best edge among them is taken
	biddingRounds = 60
	stepsPerNode  = 50 // where rounding makes the climb go in circles, this ends it
)

// propose returns pairs without a cycle that are likely to be those of an equilibrium.
func (mk *market) propose(ctx context.Context) []pair {
	n, m := len(mk.agents), len(mk.items)
	if n <= 1 {
		return lists.Of(m, func(j int) pair { return pair{0, j} })
	}
	columns := mk.columns(ctx)
	value := func(i, j int) approx { return columns[j*n+i] }
	budgets := make([]approx, n)
	approximate(mk.budgets, func(i int, budget approx) { budgets[i] = 2 * budget })
	start := bid(ctx, columns, budgets)
	if start == nil {
		return nil
	}
	f := newForest(budgets, m, 1, value, start)
	return f.approach(ctx, 1+tolerance, func(j int) (int, approx) { return highestBid(columns[j*n:][:n], f.level[:n]) })
}

// approach climbs in rounded arithmetic until no item's highest bid is more than margin
// times its price, and returns the edges. If ctx ends, the exact climb will say so.
func (f *forest[T]) approach(ctx context.Context, margin T, highestBid func(item int) (agent int, offer T)) []pair {
	m := len(f.edges) - f.n
	steps, j := stepsPerNode*len(f.edges), 0
	_ = f.climb(ctx, func() (best pair, found bool) {
		if steps--; steps < 0 {
			return pair{}, false
		}
		bestRatio := margin
		for seen := 0; seen < m && (!found || seen < pricingBlock); seen++ {
			if seen%pricingBlock == 0 && ctx.Err() != nil {
				break
			}
			j = (j + 1) % m
			i, offer := highestBid(j)
			if ratio := offer.quo(f.level[f.n+j]); bestRatio.less(ratio) {
				best, bestRatio, found = pair{i, j}, ratio, true
			}
		}
		return best, found
	})
	return f.pairs()
}

// columns returns the values item after item, with each agent's best near 1.
func (mk *market) columns(ctx context.Context) []approx {
	n := len(mk.agents)
	columns := make([]approx, n*len(mk.items))
	for i, row := range mk.values {
		if ctx.Err() != nil {
			break
		}
		approximate(row, func(j int, v approx) { columns[j*n+i] = v })
	}
	return columns
}

// approximate scales numbers by a power of two, so that the greatest is from 1/2 to 1.
func approximate(numbers []*big.Int, set func(k int, v approx)) {
	widest := arith.BitLen(numbers)
	var top big.Int
	for k, v := range numbers {
		shift := max(0, v.BitLen()-62)
		exponent := max(shift-widest, leastExponent)
		set(k, approx(math.Ldexp(float64(top.Rsh(v, uint(shift)).Int64()), exponent)))
	}
}

// highestBid returns the agent whose rate times value is greatest, and that product.
func highestBid(column, rates []approx) (agent int, offer approx) {
	for i, v := range column {
		if b := rates[i] * v; b > offer {
			agent, offer = i, b
		}
	}
	return agent, offer
}

// bid finds a start for the climb. Items go to their highest bidders, and agents who
// then spend too much or too little change their rates, by less in each round. It
// returns nil if ctx ends.
func bid(ctx context.Context, columns, budgets []approx) []pair {
	n := len(budgets)
	m := len(columns) / n
	rates, spent := make([]approx, n), make([]approx, n)
	for k, v := range columns {
		spent[k%n] += v
	}
	for i := range rates {
		rates[i] = approx(n) * budgets[i] / spent[i]
	}
	pairs, prices := make([]pair, m), make([]approx, m)
	step := approx(0.2)
	for round := min(biddingRounds, m/n); round >= 0; round-- {
		if ctx.Err() != nil {
			return nil
		}
		clear(spent)
		for j := range pairs {
			i, offer := highestBid(columns[j*n:][:n], rates)
			pairs[j], prices[j] = pair{i, j}, offer
			spent[i] += offer
		}
		for i := range rates {
			rates[i] *= 1 + step.mul(max(1-spent[i]/budgets[i], -1))
		}
		step *= 0.88
	}
	// An agent who wins nothing joins the item that gives her the most for her money.
	for i := range n {
		if spent[i] > 0 {
			continue
		}
		best := 0
		for j, price := range prices {
			if columns[j*n+i]/price > columns[best*n+i]/prices[best] {
				best = j
			}
		}
		pairs = append(pairs, pair{i, best})
	}
	return pairs
}

// long is floating point with a precision of its own. A result has that of the longer operand.
type long struct{ f *big.Float }

func (a long) add(b long) long  { return long{new(big.Float).Add(a.f, b.f)} }
func (a long) sub(b long) long  { return long{new(big.Float).Sub(a.f, b.f)} }
func (a long) mul(b long) long  { return long{new(big.Float).Mul(a.f, b.f)} }
func (a long) quo(b long) long  { return long{new(big.Float).Quo(a.f, b.f)} }
func (a long) less(b long) bool { return a.f.Cmp(b.f) < 0 }
func (a long) sign() int        { return a.f.Sign() }

func (a long) integer(k int) long {
	return long{new(big.Float).SetPrec(a.f.Prec()).SetInt64(int64(k))}
}

// guardBits is how much finer the arithmetic of refine is than the improving edges that it takes.
const guardBits = 40

// refine improves a proposal that covers every agent, in floats that are long enough to
// tell products of two values apart. Exact steps would be slower, as their numbers grow
// with the depth of the forest.
func (mk *market) refine(ctx context.Context, start []pair) []pair {
	precision := 2*mk.bits + 2*guardBits
	one := long{new(big.Float).SetPrec(precision).SetInt64(1)}
	value := func(i, j int) long { return long{new(big.Float).SetInt(mk.values[i][j])} }
	budgets := lists.Map(mk.budgets, func(budget *big.Int) long { return long{new(big.Float).SetPrec(precision).SetInt(budget)} })
	f := newForest(budgets, len(mk.items), one, value, start)
	margin := one.add(long{new(big.Float).SetMantExp(one.f, guardBits-int(precision))})
	var v big.Float
	return f.approach(ctx, margin, func(j int) (agent int, offer long) {
		bid, highest := new(big.Float), new(big.Float)
		for i, row := range mk.values {
			if bid.Mul(f.level[i].f, v.SetPrec(precision).SetInt(row[j])).Cmp(highest) > 0 {
				agent, bid, highest = i, highest, bid
			}
		}
		return agent, long{highest}
	})
}
