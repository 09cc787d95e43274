package forest

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"
)

const (
	tolerance = 0x1p-42       // of a surplus, against the turnover behind it
	topLevel  = 500 * logUnit // keeps bids and money within range
)

// A simplex is the dual simplex method. It counts in money, an agent's values
// times her weight, in which both ends of a tree edge agree on the item's price.
//
// Each pivot cuts off a subtree that has too much or too little, and lowers or
// raises all its weights by one factor. It trades whole items on the way, until
// it can hang from the item that would settle its account.
type simplex struct {
	basis
	floors []float64 // as parts of each agent's total
	level  []int64   // the logarithm of each agent's weight

	// Derived by account.
	weight   []float64 // of each agent, against her root's
	surplus  []float64 // of each agent's subtree, with its items counted in full
	turnover []float64 // the same with every term positive
	split    []bool    // for each item
	drawn    []float64 // from each split item, by the agents who hang from it

	inside  []bool // the agents of the moving tree
	bidders []int
	trades  []trade
}

// A trade is an item that changes hands once the levels have moved by gap.
type trade struct {
	gap         int64
	item, buyer int
}

// newSimplex starts with equal weights, and each item with its best bidder.
func newSimplex(t *Table, items []int, floors []*big.Rat) *simplex {
	n, m := len(t.values), len(t.worth)
	s := &simplex{
		basis: basis{
			Table: t, owner: make([]int, m), above: slices.Repeat([]int{none}, n),
			place: make([]int, n), size: make([]int, n), child: make([]int, n), sibling: make([]int, n),
		},
		floors: make([]float64, n), level: make([]int64, n),
		weight: make([]float64, n), surplus: make([]float64, n), turnover: make([]float64, n),
		split: make([]bool, m), drawn: make([]float64, m), inside: make([]bool, n),
	}
	var scale big.Int
	for i, floor := range floors {
		if floor.Sign() > 0 && t.totals[i].Sign() > 0 {
			s.floors[i] = Ratio(floor.Num(), scale.Mul(floor.Denom(), t.totals[i]))
		}
	}
	s.arrange()
	for _, j := range items {
		if t.wanted[j] {
			s.items = append(s.items, j)
			s.owner[j], _ = s.bestBid(j, s.order)
		}
	}
	return s
}

// run pivots until the basis looks optimal, or machine arithmetic gives out.
func (s *simplex) run(ctx context.Context) error {
	defer s.arrange()
	for range 1000 * len(s.level) {
		if err := ctx.Err(); err != nil {
			return err
		}
		s.account()
		top, surplus := s.cut()
		if top == none || !s.move(top, surplus) {
			break
		}
	}
	return nil
}

// account finds the weights from the roots down, and the surpluses from the leaves up.
func (s *simplex) account() {
	s.arrange()
	clear(s.surplus)
	for _, j := range s.items {
		s.surplus[s.owner[j]] += s.worth[j][s.owner[j]]
		s.split[j] = false
	}
	for _, i := range s.order {
		s.weight[i] = 1
		if j := s.above[i]; j != none {
			s.weight[i] = s.price(j) / s.worth[j][i]
			s.split[j], s.drawn[j] = true, 0
		}
		s.turnover[i] = s.weight[i] * (s.surplus[i] + s.floors[i])
		s.surplus[i] = s.weight[i] * (s.surplus[i] - s.floors[i])
	}
	for _, i := range slices.Backward(s.order) {
		if j := s.above[i]; j != none {
			s.drawn[j] -= s.surplus[i]
			s.surplus[s.owner[j]] += s.surplus[i]
			s.turnover[s.owner[j]] += s.turnover[i]
		}
	}
}

func (s *simplex) price(j int) float64 { return s.weight[s.owner[j]] * s.worth[j][s.owner[j]] }

// cut makes a tree of the subtree whose account is furthest out, by the measure
// of the steepest edge. It returns the tree's top and surplus, or none.
func (s *simplex) cut() (top int, surplus float64) {
	top = none
	steepest := 0.0
	consider := func(i int, amount, turnover float64) {
		if slope := amount * amount / float64(s.size[i]); math.Abs(amount) > tolerance*turnover && slope > steepest {
			top, surplus, steepest = i, amount, slope
		}
	}
	for i, j := range s.above {
		switch {
		case j == none:
			consider(i, min(0, s.surplus[i]), s.turnover[i])
		case s.surplus[i] > 0:
			consider(i, s.surplus[i], s.turnover[i])
		default:
			consider(i, min(0, float64(s.price(j))-s.drawn[j]), s.turnover[s.owner[j]])
		}
	}
	if top != none && s.above[top] != none {
		if surplus < 0 { // The item is overdrawn, and leaves its owner too.
			s.owner[s.above[top]] = top
		}
		j := s.above[top]
		s.above[top] = none
		s.split[j] = slices.Contains(s.above, j)
		s.arrange()
	}
	return top, surplus
}

// move lowers the levels of a tree with a surplus, or raises those of a tree
// with a deficit. It reports whether it reached a new basis.
func (s *simplex) move(top int, surplus float64) bool {
	tree := s.order[s.place[top]:][:s.size[top]]
	rising := surplus < 0
	clear(s.inside)
	lowest, highest := top, top
	for _, i := range tree {
		s.inside[i] = true
		if s.level[i] < s.level[lowest] {
			lowest = i
		}
		if s.level[i] > s.level[highest] {
			highest = i
		}
	}
	limit := trade{gap: s.level[lowest], item: none, buyer: lowest}
	if rising {
		limit = trade{gap: topLevel - s.level[highest], item: none, buyer: none}
	}
	last := s.trade(s.offers(rising, limit), rising, math.Abs(surplus))
	if rising {
		last.gap = -last.gap
	}
	for _, i := range tree {
		s.level[i] -= last.gap
	}
	switch {
	case last.buyer == none:
		return false
	case rising || last.item == none:
		s.hang(last.buyer, last.item)
	default:
		s.hang(s.owner[last.item], last.item)
		s.owner[last.item] = last.buyer
	}
	return true
}

// offers lists the whole items that would change hands before the move must
// stop, and returns the stop: the nearest split item, or else the limit.
func (s *simplex) offers(rising bool, limit trade) (stop trade) {
	s.bidders, s.trades = s.bidders[:0], s.trades[:0]
	for i, inside := range s.inside {
		if inside == rising {
			s.bidders = append(s.bidders, i)
		}
	}
	stop = limit
	for _, split := range [...]bool{true, false} {
		for _, j := range s.items {
			seller := s.owner[j]
			if s.split[j] != split || s.inside[seller] == rising {
				continue
			}
			buyer, bid := s.bestBid(j, s.bidders)
			offer := trade{gap: s.level[seller] + s.logs[j][seller] - bid, item: j, buyer: buyer}
			switch {
			case offer.gap >= stop.gap:
			case split:
				stop = offer
			default:
				s.trades = append(s.trades, offer)
			}
		}
	}
	return stop
}

// trade hands over the nearest offers while more than their price is to be
// made up, and returns the offer that ends the move.
func (s *simplex) trade(stop trade, rising bool, amount float64) trade {
	slices.SortFunc(s.trades, func(a, b trade) int { return cmp.Or(cmp.Compare(a.gap, b.gap), a.item-b.item) })
	for k, offer := range s.trades {
		if rising {
			amount -= float64(s.weight[offer.buyer] * s.worth[offer.item][offer.buyer])
		} else {
			amount -= float64(s.price(offer.item))
		}
		// A rising tree with no stop ahead keeps its last offer to hang from.
		if amount <= 0 || stop.buyer == none && k == len(s.trades)-1 {
			return offer
		}
		s.owner[offer.item] = offer.buyer
	}
	return stop
}

// bestBid returns the best of these bidders for item j, and her bid's logarithm.
func (s *simplex) bestBid(j int, bidders []int) (buyer int, bid int64) {
	buyer, bid = none, noBid
	logs := s.logs[j]
	for _, i := range bidders {
		if b := s.level[i] + logs[i]; b > bid {
			buyer, bid = i, b
		}
	}
	return buyer, bid
}
