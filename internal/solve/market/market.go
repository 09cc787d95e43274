// Package market computes the exact equilibrium of a linear Fisher market whose budgets
// are the entitlements. Its allocation is the optimum of the Eisenberg–Gale program: the
// fractional allocation of goods with the greatest weighted Nash social welfare.
//
// The method is an active-set ascent on Shmyrev's concave program over spending, whose
// iterates are forests of agents and items. It runs in floating point, to propose a
// forest, and then in rationals from that forest. The exact run ends from any start, and
// only at an equilibrium; after a good proposal it takes no step at all. Where values
// differ by less than a float64 can see, longer floats propose again.
package market

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// An Equilibrium is an allocation with prices at which each agent who values something
// spends her budget, all of it on the items that give her the most value for money.
// Their budgets are whole numbers with no common factor, in proportion to their
// entitlements: 1 each where those are equal.
type Equilibrium struct {
	// Prices has a price for each item. It is 0 exactly for the items that nobody values.
	Prices []*big.Rat
	// Allocation gives out every item in full. Its positive entries form a forest.
	// Entries may share pointers.
	Allocation fair.Fractional
}

// Solve returns an equilibrium of a valid instance of goods. The prices are unique; the
// allocation need not be. If ctx ends first, the error wraps the context's.
func Solve(ctx context.Context, in *fair.Instance) (Equilibrium, error) {
	if in.Kind() != fair.Goods {
		return Equilibrium{}, errors.New("a market equilibrium is defined for goods only")
	}
	if err := in.Require("the market equilibrium", fair.FeatureEntitlements); err != nil {
		return Equilibrium{}, err
	}
	mk, err := newMarket(ctx, in)
	if err != nil {
		return Equilibrium{}, fmt.Errorf("market equilibrium: %w", err)
	}
	f, err := mk.prove(ctx, mk.propose(ctx))
	if err != nil {
		return Equilibrium{}, fmt.Errorf("market equilibrium: %w", err)
	}
	return mk.equilibrium(in, f), nil
}

// A market is the part of an instance that trades: the agents who value something and
// the items that someone values.
type market struct {
	agents, items []int        // their positions in the instance
	values        [][]*big.Int // by position in agents and items; each row has its own unit
	budgets       []*big.Int   // by position in agents
	bits          uint         // in the longest value or budget
}

func newMarket(ctx context.Context, in *fair.Instance) (*market, error) {
	mk := &market{}
	mk.items = lists.Where(in.M(), func(j int) bool {
		return slices.ContainsFunc(in.Values, func(row []*big.Rat) bool { return row[j].Sign() > 0 })
	})
	var entitlements []*big.Rat
	weights := in.Weights()
	for i, row := range in.Values {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(row, func(v *big.Rat) bool { return v.Sign() > 0 }) {
			continue
		}
		ints, _ := rational.Integers(row)
		for k, j := range mk.items {
			ints[k] = ints[j]
			mk.bits = max(mk.bits, uint(ints[j].BitLen()))
		}
		mk.agents = append(mk.agents, i)
		mk.values = append(mk.values, ints[:len(mk.items)])
		entitlements = append(entitlements, weights[i])
	}
	mk.budgets, _ = rational.Integers(entitlements)
	mk.bits = max(mk.bits, uint(arith.BitLen(mk.budgets)))
	return mk, nil
}

// equilibrium reads the optimal forest in the terms of the whole instance.
func (mk *market) equilibrium(in *fair.Instance, f *forest[exact]) Equilibrium {
	zero, one := new(big.Rat), big.NewRat(1, 1)
	eq := Equilibrium{Prices: slices.Repeat([]*big.Rat{zero}, in.M()), Allocation: lists.Filled(in.N(), in.M(), zero)}
	for k, j := range mk.items {
		price := f.level[f.n+k].r
		eq.Prices[j] = price
		edges := f.edges[f.n+k]
		for _, e := range edges {
			share := one
			if len(edges) > 1 {
				share = rational.Quo(e.money.r, price)
			}
			eq.Allocation[mk.agents[e.agent]][j] = share
		}
	}
	next := 0
	for j, price := range eq.Prices {
		if price.Sign() == 0 {
			eq.Allocation[next%in.N()][j] = one
			next++
		}
	}
	return eq
}
