package existence

import (
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// A cut asks for an allocation whose items' scores, each for its owner, sum to
// at least a target. Equivalently the losses, by which each score falls short of
// the item's best, must stay within a budget.
type cut struct {
	score  [][]*big.Int // by item, then agent
	target *big.Int
	loss   [][]int64 // rounded down
	budget int64     // negative if no allocation reaches the target
	exact  bool      // nothing was rounded
}

// newCut asks for an allocation whose weighted slacks sum to at least least.
func newCut(s *search, rows []row, weights []*big.Int, least *big.Int) *cut {
	c := s.weighRows(rows, weights, least)
	c.round(s)
	return c
}

// weighRows returns a cut with only its scores and its target. For goods under
// limits it leaves out the envy, so it asks less than the rows do.
func (t *table) weighRows(rows []row, weights []*big.Int, least *big.Int) *cut {
	c := &cut{score: lists.Matrix[*big.Int](t.m, t.n), target: new(big.Int).Set(least), loss: lists.Matrix[int64](t.m, t.n)}
	scores := make([]big.Int, t.m*t.n)
	for j := range t.m {
		for i := range t.n {
			c.score[j][i] = &scores[j*t.n+i]
		}
	}
	var factor, term big.Int
	add := func(viewer, holder int) {
		for j, score := range c.score {
			score[holder].Add(score[holder], term.Mul(&factor, t.exact[j][viewer]))
		}
		t.meter.Spend(8 * t.m)
	}
	for r, row := range rows {
		if weights[r].Sign() == 0 {
			continue
		}
		for p, gain := range row.gains {
			c.score[p.item][p.agent].Add(c.score[p.item][p.agent], term.Mul(weights[r], gain))
		}
		if row.own != nil {
			factor.Mul(weights[r], row.own)
			add(row.agent, row.agent)
		}
		if row.envy == nil {
			c.target.Add(c.target, term.Mul(weights[r], row.owed))
		} else if !t.limited || t.kind != fair.Goods {
			factor.Neg(factor.Mul(weights[r], row.envy))
			add(row.agent, row.other)
		}
	}
	return c
}

// round fills in the machine form of the cut.
func (c *cut) round(s *search) {
	best, budget := make([]*big.Int, s.m), new(big.Int).Neg(c.target)
	for j, scores := range c.score {
		for i, score := range scores {
			if s.allowed[j][i] && (best[j] == nil || score.Cmp(best[j]) > 0) {
				best[j] = score
			}
		}
		if best[j] == nil {
			c.budget = -1
			return
		}
		budget.Add(budget, best[j])
	}
	if budget.Sign() < 0 {
		c.budget = -1
		return
	}
	shift := uint(max(0, budget.BitLen()-rowBits))
	c.budget, c.exact = budget.Rsh(budget, shift).Int64(), shift == 0
	var loss big.Int
	for j, scores := range c.score {
		for i, score := range scores {
			c.loss[j][i] = c.budget + 1
			if loss.Rsh(loss.Sub(best[j], score), shift); s.allowed[j][i] && loss.IsInt64() {
				c.loss[j][i] = min(c.loss[j][i], loss.Int64())
			}
		}
	}
}

// spent returns the sum of an allocation's losses.
func (c *cut) spent(owner []int) (sum int64) {
	for j, k := range owner {
		sum += c.loss[j][k]
	}
	return sum
}

// reachedBy reports whether an allocation that is within the budget reaches the target.
func (c *cut) reachedBy(owner []int) bool {
	if c.exact {
		return true
	}
	var sum big.Int
	for j, k := range owner {
		sum.Add(&sum, c.score[j][k])
	}
	return sum.Cmp(c.target) >= 0
}

// exceed lowers the budget to below what an allocation spends, and reports whether any is left.
func (c *cut) exceed(owner []int) bool {
	c.budget = c.spent(owner) - 1
	return c.budget >= 0
}
