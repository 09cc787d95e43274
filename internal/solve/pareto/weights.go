package pareto

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// Weights returns positive agent weights under which x gives every item to
// highest bidders, or else a fractional allocation that Pareto-dominates x.
//
// If a holds a good j that b wants, or b holds a chore j that a dislikes, moving
// j costs a and pays b, and the weights must obey w_b ≤ w_a·|v_aj|/|v_bj|. Such
// weights are shortest paths, with products for sums. They exist unless some
// cycle's product is below 1, and then trading around it helps.
func (v *Values) Weights(ctx context.Context, x fair.Fractional) (*Support, fair.Fractional, error) {
	for j := range v.in.Items {
		if k := v.taker(nobody, j); k != nobody {
			if rest := rational.Sub(rational.Int(1), x.Allocated(j)); rest.Sign() > 0 {
				return nil, moved(x, transfer{j, nobody, k, rest}), nil
			}
		}
	}
	edges := make([][]int32, len(x)) // edges[a][b] is the item of least rate, or nobody
	for a := range edges {
		edges[a] = slices.Repeat([]int32{nobody}, len(x))
	}
	for holder, row := range x {
		for j, fraction := range row {
			if fraction.Sign() == 0 {
				continue
			}
			if k := v.taker(holder, j); k != nobody {
				return nil, moved(x, transfer{j, holder, k, fraction}), nil
			}
			if err := ctx.Err(); err != nil {
				return nil, nil, err
			}
			v.addEdges(edges, holder, j)
		}
	}
	weights, cycle, err := v.shortestPaths(ctx, edges)
	if cycle != nil {
		return nil, moved(x, v.trade(x, edges, cycle)...), nil
	}
	return &Support{Weights: v.inUnits(weights)}, nil, err
}

func (v *Values) addEdges(edges [][]int32, holder, j int) {
	var left, right big.Int
	sign := v.sign(holder, j)
	for other := range edges {
		if other == holder || sign == 0 || v.sign(other, j) != sign {
			continue
		}
		a, b := holder, other
		if sign < 0 {
			a, b = b, a
		}
		old := edges[a][b]
		if old == nobody || left.Mul(v.rows[a][j], v.rows[b][old]).CmpAbs(right.Mul(v.rows[a][old], v.rows[b][j])) < 0 {
			edges[a][b] = int32(j)
		}
	}
}

// shortestPaths is Bellman–Ford from weights of 1. It returns the weights, or a
// cycle of agents whose rates multiply to less than 1.
func (v *Values) shortestPaths(ctx context.Context, edges [][]int32) (weights []*big.Rat, cycle []int, err error) {
	n := len(edges)
	parents, pending := slices.Repeat([]int{nobody}, n), slices.Repeat([]bool{true}, n)
	for range n {
		weights = append(weights, rational.Int(1))
	}
	var num, den, left, right big.Int
	for a := 0; slices.Contains(pending, true); a = (a + 1) % n {
		if !pending[a] {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		pending[a] = false
		for b, j := range edges[a] {
			if j == nobody {
				continue
			}
			num.Mul(weights[a].Num(), v.rows[a][j])
			den.Mul(weights[a].Denom(), v.rows[b][j])
			if left.Mul(&num, weights[b].Denom()).CmpAbs(right.Mul(&den, weights[b].Num())) >= 0 {
				continue
			}
			if cycle := pathFrom(parents, b, a); cycle != nil {
				return nil, cycle, nil
			}
			weights[b].SetFrac(&num, &den)
			parents[b], pending[b] = a, true
		}
	}
	return weights, nil, nil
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

// A transfer moves an amount of an item between agents.
type transfer struct {
	item, from, to int
	amount         *big.Rat
}

// trade makes each agent on the cycle pass on just what she gains, so that the
// first keeps a surplus, in the largest amounts that x allows.
func (v *Values) trade(x fair.Fractional, edges [][]int32, cycle []int) []transfer {
	transfers := make([]transfer, len(cycle))
	gain := rational.Int(1)
	var scale *big.Rat
	for k, a := range cycle {
		b := cycle[(k+1)%len(cycle)]
		j := int(edges[a][b])
		t := transfer{j, a, b, rational.Quo(gain, rational.Abs(v.in.Values[a][j]))}
		if v.sign(a, j) < 0 {
			t.from, t.to = b, a
		}
		gain = rational.Mul(t.amount, rational.Abs(v.in.Values[b][j]))
		if room := rational.Quo(x[t.from][j], t.amount); scale == nil || room.Cmp(scale) < 0 {
			scale = room
		}
		transfers[k] = t
	}
	for _, t := range transfers {
		t.amount.Mul(t.amount, scale)
	}
	return transfers
}

// moved returns a copy of x after the transfers.
func moved(x fair.Fractional, transfers ...transfer) fair.Fractional {
	y := make(fair.Fractional, len(x))
	for i, row := range x {
		y[i] = slices.Clone(row)
	}
	for _, t := range transfers {
		if t.from != nobody {
			y[t.from][t.item] = rational.Sub(y[t.from][t.item], t.amount)
		}
		y[t.to][t.item] = rational.Add(y[t.to][t.item], t.amount)
	}
	return y
}
