package market

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// exact is the arithmetic that decides.
type exact struct{ r *big.Rat }

func (a exact) add(b exact) exact { return exact{rational.Add(a.r, b.r)} }
func (a exact) sub(b exact) exact { return exact{rational.Sub(a.r, b.r)} }
func (a exact) mul(b exact) exact { return exact{rational.Mul(a.r, b.r)} }
func (a exact) quo(b exact) exact { return exact{rational.Quo(a.r, b.r)} }
func (a exact) less(b exact) bool { return a.r.Cmp(b.r) < 0 }
func (a exact) sign() int         { return a.r.Sign() }
func (exact) integer(k int) exact { return exact{big.NewRat(int64(k), 1)} }

// quickRepairs is how many improving edges the exact climb enters before it asks for a finer proposal.
const quickRepairs = 8

// prove climbs in rationals from any pairs without a cycle, to an equilibrium.
func (mk *market) prove(ctx context.Context, start []pair) (*forest[exact], error) {
	f, done, err := mk.repair(ctx, start, quickRepairs)
	if err == nil && !done {
		f, _, err = mk.repair(ctx, mk.refine(ctx, f.pairs()), math.MaxInt)
	}
	return f, err
}

// repair enters at most so many improving edges, and reports whether none is left.
func (mk *market) repair(ctx context.Context, start []pair, pivots int) (f *forest[exact], done bool, err error) {
	covered := make([]bool, len(mk.agents))
	for _, p := range start {
		covered[p.agent] = true
	}
	for i, row := range mk.values {
		if !covered[i] {
			start = append(start, pair{i, slices.IndexFunc(row, func(v *big.Int) bool { return v.Sign() > 0 })})
		}
	}
	value := func(i, j int) exact { return exact{new(big.Rat).SetInt(mk.values[i][j])} }
	budgets := lists.Map(mk.budgets, func(budget *big.Int) exact { return exact{arith.Rat(budget)} })
	f = newForest(budgets, len(mk.items), exact{rational.Int(1)}, value, start)
	s := &scanner{mk: mk, f: f, bits: mk.bits + 64}
	err = f.climb(ctx, func() (pair, bool) {
		p, found := s.entering(ctx)
		done = !found
		pivots--
		return p, found && pivots >= 0
	})
	return f, done, err
}

// A scanner looks for improving edges in a settled forest, going round the items.
type scanner struct {
	mk   *market
	f    *forest[exact]
	bits uint // of the fixed-point bounds that spare most comparisons of long fractions
	item int
}

// entering returns the highest bidder for the next item whose price is outbid.
func (s *scanner) entering(ctx context.Context) (pair, bool) {
	n, m := len(s.mk.agents), len(s.mk.items)
	above := make([]big.Int, n)
	for i := range above {
		s.floor(&above[i], s.f.level[i].r).Add(&above[i], big.NewInt(1))
	}
	var below, bound, left, right big.Int
	for range m {
		if ctx.Err() != nil {
			break
		}
		j := s.item
		s.item = (j + 1) % m
		highest, bidder := s.f.level[n+j].r, -1
		s.floor(&below, highest)
		for i, row := range s.mk.values {
			if bound.Mul(&above[i], row[j]).Cmp(&below) <= 0 {
				continue
			}
			rate := s.f.level[i].r
			left.Mul(bound.Mul(rate.Num(), row[j]), highest.Denom())
			if left.Cmp(right.Mul(highest.Num(), rate.Denom())) > 0 {
				highest, bidder = rational.Mul(rate, s.f.value(i, j).r), i
				s.floor(&below, highest)
			}
		}
		if bidder >= 0 {
			return pair{bidder, j}, true
		}
	}
	return pair{}, false
}

// floor sets z to ⌊x·2^bits⌋, for x ≥ 0.
func (s *scanner) floor(z *big.Int, x *big.Rat) *big.Int {
	return z.Quo(z.Lsh(x.Num(), s.bits), x.Denom())
}
