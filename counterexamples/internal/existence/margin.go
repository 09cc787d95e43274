package existence

import (
	"context"
	"math/big"
	"math/bits"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/effort"
	"github.com/certify-fair/certify/rational"
)

// A grade is the fraction (has − owed)/(|has| + |owed|), between −1 and 1.
type grade struct{ num, den int64 }

var worstGrade, bestGrade = grade{-1, 1}, grade{1, 1}

// gradeOf grades one agent. A debt that even the worst bundle would meet is no debt.
func gradeOf(has, owed, worst int64) grade {
	if owed <= worst || has == 0 && owed == 0 {
		return bestGrade
	}
	return grade{has - owed, abs(has) + abs(owed)}
}

func (g grade) below(h grade) bool { return productExceeds(h.num+h.den, g.den, g.num+g.den, h.den) }

// raise returns the least value whose grade, for what is owed, is better than g, which is below 1.
func (g grade) raise(owed, worst int64) int64 {
	switch {
	case owed <= worst || owed == 0:
		return owed
	case owed > 0:
		quotient, _ := mulDiv(owed, g.den+g.num, g.den-g.num)
		return quotient + 1
	}
	quotient, exact := mulDiv(-owed, g.den-g.num, g.den+g.num)
	if exact {
		quotient--
	}
	return -quotient
}

// mulDiv returns ⌊a·b/c⌋, or beyond if that is less, for numbers that are not negative.
func mulDiv(a, b, c int64) (quotient int64, exact bool) {
	high, low := bits.Mul64(uint64(a), uint64(b))
	if high >= uint64(c) {
		return beyond, false
	}
	q, r := bits.Div64(high, low, uint64(c))
	return int64(min(q, beyond)), r == 0
}

// grade returns the least of the agents' grades in a complete position.
func (g *judge) grade(p *position) grade {
	least := bestGrade
	for i := range g.n {
		if next := gradeOf(p.views[i][i].sum, g.need(p, i, g.m), g.harm[0][i]); next.below(least) {
			least = next
		}
	}
	return least
}

// parts returns into how many parts to cut an agent's unit so that all she can be owed is whole.
func (t terms) parts(agent int, unit *big.Rat) *big.Int {
	parts := big.NewInt(1)
	if floor := t.floor[agent].value; floor != nil {
		parts.Set(rational.Quo(floor, unit).Denom())
	}
	for _, rule := range t.envy {
		parts.Mul(parts, rule.ratio.Denom())
	}
	if t.prop1 {
		parts.Mul(parts, big.NewInt(int64(len(t.floor))))
	}
	return parts
}

// Margin says how nearly the claims fail: it is negative exactly when no lottery
// meets them. It is nil if the time or the effort ran out.
//
// An agent's grade in an allocation is (has − owed)/(|has| + |owed|), where owed is
// the least value that meets her ex-post claims there, or 1 if nothing could
// fail them. The margin is the greatest t for which the ex-ante claims can be met
// by allocations with no grade below t, and −1 if there is none. PO and fPO are not
// graded. Where values outgrow machine words the margin is only 1 or −1.
func (s *Solver) Margin(ctx context.Context, in *fair.Instance) (*big.Rat, error) {
	meter, shares := effort.NewMeter(ctx, s.opts.Effort), newShares(in)
	r, err := s.set.read(ctx, shares, precisions[0], s.opts)
	if err != nil {
		return nil, err
	}
	terms := r.terms(demanding)
	t := newTable(in, terms.parts)
	search := newSearch(t, terms.filter(t), meter)
	margin, graded := bestGrade, !search.approximate && terms.support > 0
	var mix mixture
	if graded {
		if margin, mix = search.margin(terms.rows(t)); meter.Out() {
			return nil, nil
		}
	}
	// The margin left ex-ante fPO and the support aside, and took the demanding side.
	if !graded || margin.num < 0 && !r.exact || margin.num >= 0 && len(mix) > 1 && (terms.meanFPO || len(mix) > terms.support) {
		result, err := s.settle(meter, shares, nil)
		switch {
		case err != nil || result.Verdict == Undecided:
			return nil, err
		case result.Verdict == Possible && margin.num < 0:
			margin.num = 0
		case result.Verdict == Impossible && margin.num >= 0:
			margin = worstGrade
		}
	}
	return big.NewRat(margin.num, margin.den), nil
}

// margin generates columns, each with the best grade of those that reach its cut.
// Every lottery that meets the rows has an allocation that reaches the cut, so no
// column's grade is below the margin, and the least of them is the margin.
func (s *search) margin(rows []row) (grade, mixture) {
	margin := bestGrade
	best := func(c *cut) (found []int) {
		bar := worstGrade
		s.bar = &bar
		s.each(c, nil, func(owner []int) bool {
			found, bar = append([]int{}, owner...), s.grade(s.position)
			return bar.below(margin)
		})
		if bar.below(margin) {
			margin = bar
		}
		return found
	}
	first := best(nil)
	if first == nil {
		return worstGrade, nil
	}
	g := &master{table: s.table, meter: s.meter, rows: rows}
	g.add(first)
	mix, _ := g.settle(func(weights []*big.Int, least *big.Int) ([]int, bool) {
		return best(newCut(s, rows, weights, least)), true
	})
	return margin, mix
}
