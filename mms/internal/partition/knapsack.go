package partition

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/rational"
)

// A state is a set of goods, as a list of kinds that shares its tail with others.
type state[N Number[N]] struct {
	worth N
	cost  *big.Int
	kind  int32
	rest  *state[N] // nil for the empty set
}

// A knapsack answers what goods can be had at the exact duals of an LP, which
// may be of any size. For each half of the goods it lists the states that no
// other beats in both worth and cost; both descend along a list.
type knapsack[N Number[N]] struct {
	halves [2][]*state[N]
	budget *big.Int
	most   int // the columns that one call returns
}

// budget is the most that the average bundle of a packing costs, rounded down.
func (p *packing[N]) budget(prices []*big.Int) *big.Int {
	total := new(big.Rat)
	for kind, price := range prices {
		total.Add(total, rational.Mul(new(big.Rat).SetInt(price), p.supply[kind]))
	}
	return rational.Floor(total.Quo(total, p.weight))
}

// newKnapsack lists the states within the budget that hold no more than the
// need calls for. It reports whether work and memory sufficed.
func (p *packing[N]) newKnapsack(prices []*big.Int, need N, spend budget) (m knapsack[N], ok bool) {
	m.budget, m.most = p.budget(prices), len(prices)
	empty := &state[N]{worth: need.of(0), cost: new(big.Int)}
	m.halves = [2][]*state[N]{{empty}, {empty}}
	for kind, price := range prices {
		half := &m.halves[0]
		if len(m.halves[1]) < len(*half) {
			half = &m.halves[1]
		}
		for range p.items[kind] {
			var with []*state[N]
			for _, b := range *half {
				if !spend(600) || int64(len(*half))*int64(512+m.budget.BitLen()+8*stepCost(need)) > p.memory {
					return m, false
				}
				if cost := new(big.Int).Add(b.cost, price); b.worth.less(need) && cost.Cmp(m.budget) <= 0 {
					with = append(with, &state[N]{b.worth.add(p.values[kind]), cost, int32(kind), b})
				}
			}
			*half = undominated(*half, with)
		}
	}
	return m, true
}

// undominated merges two lists of states.
func undominated[N Number[N]](a, b []*state[N]) []*state[N] {
	out := make([]*state[N], 0, len(a)+len(b))
	for len(a)+len(b) > 0 {
		if len(a) == 0 || len(b) > 0 && a[0].worth.less(b[0].worth) {
			a, b = b, a
		}
		next, last := a[0], len(out)-1
		switch a = a[1:]; {
		case last >= 0 && next.cost.Cmp(out[last].cost) >= 0:
		case last >= 0 && !next.worth.less(out[last].worth):
			out[last] = next
		default:
			out = append(out, next)
		}
	}
	return out
}

// richest is the greatest worth that the budget buys, if that is under the
// need, and otherwise some worth that meets the need.
func (m knapsack[N]) richest() N {
	others, cost := m.halves[1], new(big.Int)
	best := others[0].worth
	for _, b := range slices.Backward(m.halves[0]) {
		for cost.Add(b.cost, others[0].cost).Cmp(m.budget) > 0 {
			others = others[1:] // the last costs nothing
		}
		if worth := b.worth.add(others[0].worth); best.less(worth) {
			best = worth
		}
	}
	return best
}

// columns lists the cheapest few bundles that are worth the need and within the budget.
func (m knapsack[N]) columns(need N) []bundle {
	type offer struct {
		cost   *big.Int
		states [2]*state[N]
	}
	var offers []offer
	limit := new(big.Int).Add(m.budget, big.NewInt(1))
	keepCheapest := func() {
		slices.SortStableFunc(offers, func(a, b offer) int { return a.cost.Cmp(b.cost) })
		if len(offers) > m.most {
			offers, limit = offers[:m.most], offers[m.most].cost
		}
	}
	others, enough := m.halves[1], 0
	for _, b := range slices.Backward(m.halves[0]) {
		for enough < len(others) && !b.worth.add(others[enough].worth).less(need) {
			enough++
		}
		if enough == 0 {
			continue
		}
		if cost := new(big.Int).Add(b.cost, others[enough-1].cost); cost.Cmp(limit) < 0 {
			if offers = append(offers, offer{cost, [2]*state[N]{b, others[enough-1]}}); len(offers) > 4*m.most {
				keepCheapest()
			}
		}
	}
	keepCheapest()
	bundles := make([]bundle, len(offers))
	for i, o := range offers {
		for _, b := range o.states {
			for ; b.rest != nil; b = b.rest {
				bundles[i] = append(bundles[i], b.kind)
			}
		}
		slices.Sort(bundles[i])
	}
	return bundles
}
