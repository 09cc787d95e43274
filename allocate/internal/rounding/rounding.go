// Package rounding writes a fractional allocation as a lottery in which every
// agent gets, of each prefix of her list of items, the floor or the ceiling of
// her fractions' sum over it.
//
// The prefixes and the items form two laminar families, so a fractional
// allocation is a circulation, and an allocation is an integral circulation
// that puts every edge at the floor or the ceiling of its flow. Read
// probability as time: an edge whose flow has the fractional part r must spend
// r of the time at its ceiling. [Peel] holds one allocation until some edge has
// used up its time on one side, moves that edge to the other side for good, and
// repairs the circulation along shortest paths. Each step makes one more
// constraint tight, so f strictly fractional shares give at most f + 1
// allocations, all different.
package rounding

import (
	"context"
	"math/big"
)

// Nobody is the owner of an item that an allocation leaves out.
const Nobody = -1

// A Share is an agent's part of one item.
type Share struct {
	Item   int
	Amount *big.Int // out of [Problem.Whole]
}

// A Problem is a fractional allocation on a common denominator. No amount is
// negative, and no item's amounts sum to more than Whole.
type Problem struct {
	Items  int
	Whole  *big.Int
	Shares [][]Share // for each agent, in the order whose prefixes are kept
}

// Peel calls visit with each allocation of the lottery: its probability out of
// p.Whole, and the owner of each item. Both are valid during the call only.
func Peel(ctx context.Context, p Problem, visit func(weight *big.Int, owner []int)) error {
	c := newCirculation(p)
	if err := c.balance(ctx); err != nil {
		return err
	}
	now, weight := new(big.Int), new(big.Int)
	due := newSchedule(c.edges, p.Whole)
	for {
		for _, e := range c.takeMoved() {
			due.turn(e, now)
		}
		next := due.next()
		visit(weight.Sub(next, now), c.owner)
		if now.Set(next).Cmp(p.Whole) == 0 {
			return nil
		}
		for due.next().Cmp(now) == 0 {
			c.settle(due.pop())
		}
		if err := c.balance(ctx); err != nil {
			return err
		}
	}
}

// Bundles turns the owner of each item into a fresh, sorted bundle for each agent.
func Bundles(owner []int, agents int) [][]int {
	sizes := make([]int, agents)
	for _, i := range owner {
		if i != Nobody {
			sizes[i]++
		}
	}
	bundles, store := make([][]int, agents), make([]int, len(owner))
	for i, size := range sizes {
		bundles[i], store = store[:0:size], store[size:]
	}
	for j, i := range owner {
		if i != Nobody {
			bundles[i] = append(bundles[i], j)
		}
	}
	return bundles
}
