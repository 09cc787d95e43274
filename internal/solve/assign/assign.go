// Package assign finds best integral allocations by branch and bound: the one whose worst
// ratio to given shares is best, and Pareto improvements on a given allocation.
//
// All rest on one exact search, for an allocation that gives each agent a stated value.
// Values are whole numbers of any size, one row an agent, and an allocation is the owner
// of each item. The problems are NP-hard; when ctx ends, its error is returned.
package assign

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// BestRatio returns a complete allocation that maximises the least v_i(A_i)/|shares[i]|
// over the agents whose share is not 0, and that least quotient. It is nil if every share
// is 0. The values must be all goods or all chores, and a share of chores may be 0 only
// for an agent who minds none of them.
func BestRatio(ctx context.Context, values [][]*big.Int, shares []*big.Int) (owners []int, ratio *big.Rat, err error) {
	s := newSearch(effort.NewMeter(ctx, 0), values, false)
	if s == nil {
		return nil, nil, ctx.Err()
	}
	sizes := lists.Map(shares, func(share *big.Int) *big.Rat { return rational.Abs(arith.Rat(share)) })
	score := func(owners []int) (least *big.Rat) {
		for i, own := range s.bundleValues(owners) {
			if sizes[i].Sign() == 0 {
				continue
			}
			if r := rational.Quo(new(big.Rat).SetInt(own), sizes[i]); least == nil || r.Cmp(least) < 0 {
				least = r
			}
		}
		return least
	}
	above := func(_ []int, level *big.Rat) goal {
		least := make([]*big.Int, s.n)
		for i, size := range sizes {
			least[i] = new(big.Int)
			if size.Sign() != 0 {
				least[i] = arith.NextAbove(rational.Mul(level, size))
			}
		}
		return goal{least: least}
	}
	owners = make([]int, s.m)
	if !s.chores {
		owners = s.complete(slices.Repeat([]int{nobody}, s.m))
	}
	if score(owners) == nil {
		return owners, nil, nil
	}
	if owners = s.climb(owners, big.NewRat(1, 2), score, above); s.meter.Out() {
		return nil, nil, ctx.Err()
	}
	return owners, score(owners), nil
}

// ParetoOptimum returns a Pareto optimal allocation of goods that is as good for every
// agent as start, which must be complete. If start is Pareto optimal, that is the answer.
func ParetoOptimum(ctx context.Context, values [][]*big.Int, start []int) ([]int, error) {
	s := newSearch(effort.NewMeter(ctx, 0), balanced(values), true)
	if s == nil {
		return nil, ctx.Err()
	}
	owners := slices.Clone(start)
	for j, i := range owners {
		if values[i][j].Sign() == 0 && s.sign[j] > 0 {
			owners[j] = nobody
		}
	}
	owners = s.complete(owners)
	if !s.trade(owners) {
		score := func(owners []int) *big.Rat { return new(big.Rat).SetInt(arith.Sum(s.bundleValues(owners))) }
		above := func(owners []int, level *big.Rat) goal {
			return goal{least: s.bundleValues(owners), welfare: arith.NextAbove(level)}
		}
		owners = s.climb(owners, rational.Quo(score(owners), rational.Int(8)), score, above)
	}
	if s.meter.Out() {
		return nil, ctx.Err()
	}
	return owners, nil
}

// Dominating returns a complete allocation that is as good for every agent as start, and
// better in the sum. Values may have any sign. Nil means that there is none, unless the meter is out.
func Dominating(meter *effort.Meter, values [][]*big.Int, start []int) []int {
	s := newSearch(meter, balanced(values), true)
	if s == nil {
		return nil
	}
	least := s.bundleValues(start)
	return s.meet(goal{least: least, welfare: new(big.Int).Add(arith.Sum(least), big.NewInt(1))}, unlimited)
}

const (
	// probeFailures is how many leaps may fail before the climb goes on by single steps.
	probeFailures = 10
	// probeNodes, and one more for each item, is the budget of a leap.
	probeNodes = 300
)

// climb raises score until no allocation meets above(best, score(best)), the goal of
// improving on best. While short searches succeed it leaps, to goals that improve on start
// by a gap more: a goal with room to spare is met by whatever comes first, and that is
// seldom much better.
func (s *search) climb(start []int, gap *big.Rat, score func([]int) *big.Rat, above func(from []int, level *big.Rat) goal) []int {
	best, level := start, score(start)
	for failures := 0; ; {
		g, budget := above(best, level), unlimited
		if leap := above(start, rational.Add(level, gap)); failures < probeFailures && !leap.equal(above(start, level)) {
			g, budget = leap, probeNodes+s.m
		}
		owners := s.meet(g, budget)
		switch {
		case owners == nil && (budget == unlimited || s.meter.Out()):
			return best
		case owners == nil:
			failures++
			gap = rational.Quo(gap, rational.Int(2))
		default:
			best = owners
			gain := rational.Sub(score(best), level)
			level = rational.Add(level, gain)
			if failures == 0 || budget == unlimited {
				gap = rational.Mul(gain, rational.Int(2))
			}
			if budget == unlimited {
				failures = probeFailures - 2
			}
		}
	}
}

// balanced multiplies the rows by whole numbers that make their sizes about equal, so that
// no agent's unit decides whose gains count.
func balanced(values [][]*big.Int) [][]*big.Int {
	totals := lists.Map(values, arith.SumAbs)
	common := new(big.Int).Lsh(slices.MaxFunc(totals, (*big.Int).Cmp), 4)
	scaled := slices.Clone(values)
	for i, total := range totals {
		if total.Sign() == 0 {
			continue
		}
		factor := new(big.Int).Quo(common, total)
		scaled[i] = lists.Map(values[i], func(v *big.Int) *big.Int { return new(big.Int).Mul(v, factor) })
	}
	return scaled
}
