package forest

import (
	"context"
	"math/big"
	"math/bits"
	"slices"

	"github.com/certify-fair/certify/rational"
)

const none = -1

// A basis is a forest in which every item hangs from an agent, and every agent
// but the roots hangs from an item. An item from which agents hang is split.
type basis struct {
	*Table
	items []int // those to divide that someone wants
	owner []int // the agent above each item
	above []int // the item above each agent, or none

	// Derived by arrange.
	order []int // the agents in preorder: a subtree is a run that starts at its top
	place []int // of each agent in order
	size  []int // of each agent's subtree, in agents

	child, sibling []int
}

// parent is the agent above agent i, or none.
func (b *basis) parent(i int) int {
	if b.above[i] == none {
		return none
	}
	return b.owner[b.above[i]]
}

// arrange brings order, place and size up to date.
func (b *basis) arrange() {
	for i := range b.child {
		b.child[i] = none
	}
	for i := range b.above {
		if p := b.parent(i); p != none {
			b.child[p], b.sibling[i] = i, b.child[p]
		}
	}
	b.order = b.order[:0]
	for i, j := range b.above {
		if j == none {
			b.visit(i)
		}
	}
}

func (b *basis) visit(i int) {
	b.place[i] = len(b.order)
	b.order = append(b.order, i)
	for c := b.child[i]; c != none; c = b.sibling[c] {
		b.visit(c)
	}
	b.size[i] = len(b.order) - b.place[i]
}

// hang turns agent i's tree so that she is its top, and hangs it from item j,
// which may be none.
func (b *basis) hang(i, j int) {
	for {
		j, b.above[i] = b.above[i], j
		if j == none {
			return
		}
		i, b.owner[j] = b.owner[j], i
	}
}

// edgeProduct multiplies each agent's value for the item above her. Those are
// the only divisors on the way down a tree, or up it.
func (b *basis) edgeProduct() *big.Int {
	product := big.NewInt(1)
	for i, j := range b.above {
		if j != none {
			product.Mul(product, b.values[i][j])
		}
	}
	return product
}

// fractions solves the basis exactly, from the leaves up, and reports whether
// the solution is feasible. Every agent but the roots gets just her floor. If
// ctx ends, it reports false.
func (b *basis) fractions(ctx context.Context, items []int, floors []*big.Rat) (Division, bool) {
	n := len(b.above)
	needs, _ := rational.Integers(append(floors[:n:n], rational.Int(1)))
	product := b.edgeProduct()
	division := Division{Whole: new(big.Int).Mul(needs[n], product), Parts: make([]Part, 0, len(items)+n)}

	var term big.Int
	held := make([]big.Int, n)
	for _, j := range b.items {
		held[b.owner[j]].Add(&held[b.owner[j]], b.values[b.owner[j]][j])
	}
	for i := range n {
		if ctx.Err() != nil {
			return Division{}, false
		}
		needs[i].Mul(term.Sub(needs[i], term.Mul(&held[i], needs[n])), product)
	}
	left := slices.Repeat([]*big.Int{division.Whole}, len(b.owner))
	for _, i := range slices.Backward(b.order) {
		j := b.above[i]
		if j == none {
			if needs[i].Sign() > 0 {
				return Division{}, false
			}
			continue
		}
		amount, owner := needs[i].Quo(needs[i], b.values[i][j]), b.owner[j]
		if left[j] = new(big.Int).Sub(left[j], amount); amount.Sign() < 0 || left[j].Sign() < 0 {
			return Division{}, false
		}
		needs[owner].Add(needs[owner], term.Mul(amount, b.values[owner][j]))
		division.add(i, j, amount)
	}
	for _, j := range items {
		division.add(b.owner[j], j, left[j])
	}
	return division, true
}

func (d *Division) add(agent, item int, amount *big.Int) {
	if amount.Sign() > 0 {
		d.Parts = append(d.Parts, Part{agent, item, amount})
	}
}

// rates finds the weights exactly, from the roots down. Agent i bids
// rates[i]/unit = w_i/v_i(M) for a unit of her value.
func (b *basis) rates() (rates []*big.Int, unit *big.Int) {
	unit = b.edgeProduct()
	for i, j := range b.above {
		if j == none && b.totals[i].Sign() > 0 {
			unit.Mul(unit, b.totals[i])
		}
	}
	var price big.Int
	rates = make([]*big.Int, len(b.above))
	for _, i := range b.order {
		rates[i] = new(big.Int)
		if j := b.above[i]; j != none {
			rates[i].Quo(price.Mul(rates[b.owner[j]], b.values[b.owner[j]][j]), b.values[i][j])
		} else if b.totals[i].Sign() > 0 {
			rates[i].Quo(unit, b.totals[i])
		}
	}
	return rates, unit
}

// isDualFeasible reports whether no weight is below 1 and nobody outbids an
// item's owner. For each two agents it checks only the item of one that tempts
// the other most, which spares most products with the long rates.
func (b *basis) isDualFeasible(ctx context.Context, rates []*big.Int, unit *big.Int) (bool, error) {
	var products comparer
	tempting := make([]int, len(rates))
	for i, mine := range b.values {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		if b.above[i] != none && products.left.Mul(rates[i], b.totals[i]).Cmp(unit) < 0 {
			return false, nil
		}
		for k := range tempting {
			tempting[k] = none
		}
		for _, j := range b.items {
			k := b.owner[j]
			if mine[j].Sign() == 0 {
				continue
			}
			if t, hers := tempting[k], b.values[k]; t == none || products.exceeds(mine[j], hers[t], mine[t], hers[j]) {
				tempting[k] = j
			}
		}
		for k, j := range tempting {
			if j != none && products.exceeds(rates[i], mine[j], rates[k], b.values[k][j]) {
				return false, nil
			}
		}
	}
	return true, nil
}

// A comparer compares products of integers ≥ 0 without allocating.
type comparer struct{ left, right big.Int }

// exceeds reports whether a·b > c·d.
func (p *comparer) exceeds(a, b, c, d *big.Int) bool {
	if wa, wb, wc, wd := a.Bits(), b.Bits(), c.Bits(), d.Bits(); len(wa) == 1 && len(wb) == 1 && len(wc) == 1 && len(wd) == 1 {
		leftHigh, leftLow := bits.Mul(uint(wa[0]), uint(wb[0]))
		rightHigh, rightLow := bits.Mul(uint(wc[0]), uint(wd[0]))
		return leftHigh > rightHigh || leftHigh == rightHigh && leftLow > rightLow
	}
	return p.left.Mul(a, b).Cmp(p.right.Mul(c, d)) > 0
}
