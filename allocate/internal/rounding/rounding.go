// Package rounding writes a fractional allocation as a lottery in which every
// agent gets, of each prefix of her list of items, the floor or the ceiling of
// her fractions' sum over it, and every item has the floor or the ceiling of its
// fractions' sum in holders (Budish, Che, Kojima and Milgrom, 2013).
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
	"slices"

	"github.com/certify-fair/certify/internal/solve/lists"
)

// Nobody is the owner of an item that an allocation leaves out.
const Nobody = -1

// A Share is an agent's part of one item.
type Share struct {
	Item   int
	Amount *big.Int // out of [Problem.Whole]
}

// A Problem is a fractional allocation on a common denominator. Each amount is
// from 0 to Whole.
type Problem struct {
	Items  int
	Whole  *big.Int
	Shares [][]Share // for each agent, in the order whose prefixes are kept
}

// Peel calls visit with each allocation of the lottery: its probability out of
// p.Whole, and the owner of each item. Both are valid during the call only.
// No item's amounts may sum to more than p.Whole.
func Peel(ctx context.Context, p Problem, visit func(weight *big.Int, owner []int)) error {
	owner := slices.Repeat([]int{Nobody}, p.Items)
	// Owners are added up from Nobody, since an item may have several between two allocations.
	hold := func(agent, item int, taken bool) {
		if taken {
			owner[item] += agent - Nobody
		} else {
			owner[item] -= agent - Nobody
		}
	}
	return peel(ctx, p, hold, func(weight *big.Int) bool {
		visit(weight, owner)
		return true
	})
}

// PeelSeats is [Peel] for items that may have several holders. It gives visit a fresh,
// sorted bundle for each agent.
func PeelSeats(ctx context.Context, p Problem, visit func(weight *big.Int, bundles [][]int)) error {
	holders, sizes := make([][]int, p.Items), make([]int, len(p.Shares))
	hold := func(agent, item int, taken bool) {
		if taken {
			holders[item] = append(holders[item], agent)
			sizes[agent]++
		} else {
			k := slices.Index(holders[item], agent)
			holders[item] = slices.Delete(holders[item], k, k+1)
			sizes[agent]--
		}
	}
	return peel(ctx, p, hold, func(weight *big.Int) bool {
		bundles := lists.WithRoom[int](sizes)
		for j, agents := range holders {
			for _, i := range agents {
				bundles[i] = append(bundles[i], j)
			}
		}
		visit(weight, bundles)
		return true
	})
}

// Count returns the number of allocations, but counts no further than one past the most.
func Count(ctx context.Context, p Problem, most int) (count int, err error) {
	err = peel(ctx, p, func(int, int, bool) {}, func(*big.Int) bool {
		count++
		return count <= most
	})
	return count, err
}

// peel goes on for as long as visit returns true.
func peel(ctx context.Context, p Problem, hold holder, visit func(weight *big.Int) bool) error {
	c := newCirculation(p, hold)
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
		if !visit(weight.Sub(next, now)) || now.Set(next).Cmp(p.Whole) == 0 {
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
