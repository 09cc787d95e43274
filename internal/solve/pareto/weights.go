package pareto

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// Weights returns positive agent weights under which x gives every item to
// highest bidders, or else a fractional allocation that Pareto-dominates x.
func (v *Values) Weights(ctx context.Context, x fair.Fractional) (*Support, fair.Fractional, error) {
	for j := range v.in.Items {
		if k := v.taker(nobody, j); k != nobody {
			if rest := rational.Sub(rational.Int(1), x.Allocated(j)); rest.Sign() > 0 {
				return nil, moved(x, Move{j, nobody, k, rest}), nil
			}
		}
	}
	g := NewGraph(v.rows)
	for holder, row := range x {
		for j, fraction := range row {
			if fraction.Sign() == 0 {
				continue
			}
			if k := v.taker(holder, j); k != nobody {
				return nil, moved(x, Move{j, holder, k, fraction}), nil
			}
			if err := ctx.Err(); err != nil {
				return nil, nil, err
			}
			g.Hold(holder, j)
		}
	}
	weights, trade := g.Solve(effort.NewMeter(ctx, 0))
	if trade == nil {
		return &Support{Weights: v.inUnits(weights)}, nil, ctx.Err()
	}
	// Make the trade as large as x allows.
	room := lists.Map(trade, func(m Move) *big.Rat { return rational.Quo(x[m.From][m.Item], m.Amount) })
	scale := slices.MinFunc(room, rational.Cmp)
	for _, m := range trade {
		m.Amount.Mul(m.Amount, scale)
	}
	return nil, moved(x, trade...), nil
}

// A Move hands an amount of an item from one agent to another.
type Move struct {
	Item, From, To int
	Amount         *big.Rat
}

// moved returns a copy of x after the moves.
func moved(x fair.Fractional, moves ...Move) fair.Fractional {
	y := lists.Map(x, slices.Clone)
	for _, m := range moves {
		if m.From != nobody {
			y[m.From][m.Item] = rational.Sub(y[m.From][m.Item], m.Amount)
		}
		y[m.To][m.Item] = rational.Add(y[m.To][m.Item], m.Amount)
	}
	return y
}

// A Graph has an edge from a to b if a holds a good j that b wants, or b holds a chore j
// that a dislikes. Moving j costs a and pays b, so weights that support the holdings obey
// w_b ≤ w_a·|v_aj|/|v_bj|. Such weights are shortest paths, with products for sums. They
// exist unless some cycle's product is below 1, and then trading around it helps.
type Graph struct {
	rows  [][]*big.Int
	edges [][]int32 // edges[a][b] is the item of least rate, or nobody

	left, right big.Int
}

// NewGraph takes a row of values for each agent. Nobody holds anything yet.
func NewGraph(rows [][]*big.Int) *Graph {
	return &Graph{rows: rows, edges: lists.Filled[int32](len(rows), len(rows), nobody)}
}

// Hold adds the edges for an agent who holds some of item j.
func (g *Graph) Hold(holder, j int) {
	sign := g.rows[holder][j].Sign()
	for other, row := range g.rows {
		if other == holder || sign == 0 || row[j].Sign() != sign {
			continue
		}
		a, b := holder, other
		if sign < 0 {
			a, b = b, a
		}
		if old := g.edges[a][b]; old == nobody || g.cheaper(a, b, int32(j), old) {
			g.edges[a][b] = int32(j)
		}
	}
}

// cheaper reports whether |v_aj/v_bj| < |v_ak/v_bk|.
func (g *Graph) cheaper(a, b int, j, k int32) bool {
	return g.left.Mul(g.rows[a][j], g.rows[b][k]).CmpAbs(g.right.Mul(g.rows[a][k], g.rows[b][j])) < 0
}

// Swap returns a trade between two agents that helps one and costs neither, or nil.
func (g *Graph) Swap() []Move {
	for a := range g.edges {
		for b := range a {
			if there, back := g.edges[a][b], g.edges[b][a]; there != nobody && back != nobody && g.cheaper(a, b, there, back) {
				return g.trade([]int{a, b})
			}
		}
	}
	return nil
}

// Solve is Bellman–Ford from weights of 1. It returns the weights, or a trade that helps
// one agent and costs none, or neither if the meter runs out.
func (g *Graph) Solve(meter *effort.Meter) (weights []*big.Rat, trade []Move) {
	n := len(g.edges)
	parents, pending := slices.Repeat([]int{nobody}, n), slices.Repeat([]bool{true}, n)
	weights = lists.Of(n, func(int) *big.Rat { return rational.Int(1) })
	var num, den big.Int
	for a := 0; slices.Contains(pending, true); a = (a + 1) % n {
		if !pending[a] {
			continue
		}
		if !meter.Spend(16 * n * (1 + len(weights[a].Denom().Bits()))) {
			return nil, nil
		}
		pending[a] = false
		for b, j := range g.edges[a] {
			if j == nobody {
				continue
			}
			num.Mul(weights[a].Num(), g.rows[a][j])
			den.Mul(weights[a].Denom(), g.rows[b][j])
			if g.left.Mul(&num, weights[b].Denom()).CmpAbs(g.right.Mul(&den, weights[b].Num())) >= 0 {
				continue
			}
			if cycle := pathFrom(parents, b, a); cycle != nil {
				return nil, g.trade(cycle)
			}
			weights[b].SetFrac(&num, &den)
			parents[b], pending[b] = a, true
		}
	}
	return weights, nil
}

// pathFrom returns the path down a forest from first to last, if there is one.
func pathFrom(parents []int, first, last int) []int {
	for at := last; at != first; at = parents[at] {
		if at == nobody {
			return nil
		}
	}
	path := []int{last}
	for last != first {
		last = parents[last]
		path = append(path, last)
	}
	slices.Reverse(path)
	return path
}

// trade makes each agent on the cycle pass on just what she gains, so that the first keeps a surplus.
func (g *Graph) trade(cycle []int) []Move {
	size := func(agent, item int) *big.Rat { return rational.Abs(new(big.Rat).SetInt(g.rows[agent][item])) }
	moves, gain := make([]Move, len(cycle)), rational.Int(1)
	for k, a := range cycle {
		b := cycle[(k+1)%len(cycle)]
		j := int(g.edges[a][b])
		m := Move{j, a, b, rational.Quo(gain, size(a, j))}
		if g.rows[a][j].Sign() < 0 {
			m.From, m.To = b, a
		}
		moves[k], gain = m, rational.Mul(m.Amount, size(b, j))
	}
	return moves
}
