package existence

import (
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"github.com/certify-fair/certify/internal/solve/lists"
)

// Limits on the search for a small support.
const (
	mostSlacks   = 1 << 19 // candidates times rows
	sampleEffort = 1 << 26 // steps, where the candidates are not all there are
)

// thin decides whether a mixture of at most d.support allocations meets the rows,
// given a larger one that does. It tries the pool, and then all the
// admissible allocations. If those are too many it sets d.unsettled, and answers only yes.
func (d *decision) thin(f filter, rows []row, found mixture) (mix mixture, none *proof) {
	s, leaf := d.newLeaf(f)
	c := &cover{decision: d, rows: rows}
	seen := map[string]bool{}
	consider := func(owner []int) bool {
		d.meter.Spend(len(rows) * (d.m + 64))
		candidate := newColumn(d.table, rows, slices.Clone(owner))
		if key := fmt.Sprint(candidate.slack); !seen[key] {
			seen[key], c.candidates = true, append(c.candidates, candidate)
		}
		return len(c.candidates)*len(rows) < mostSlacks
	}
	for _, owner := range d.pool {
		if s.permits(owner) {
			consider(owner)
		}
	}
	if d.meter.Within(sampleEffort, func() { mix = c.solve() }); mix != nil {
		return mix, nil
	}
	if !s.all(consider) {
		if d.meter.Within(sampleEffort, func() { mix = c.solve() }); mix == nil && !d.meter.Out() {
			d.unsettled = found
		}
		return mix, nil
	}
	if mix = c.solve(); mix != nil || c.abandoned {
		return mix, nil
	}
	leaf.rows, leaf.weights = rows, c.weights
	return nil, leaf
}

// A cover is a search for a few candidates that can be mixed to meet the rows.
// Under any weights, one of them must reach 0. So it chooses candidates until
// each known weighting is reached, and if they still cannot be mixed, their
// dual weights are one more.
type cover struct {
	*decision
	rows       []row
	candidates []column
	weights    [][]*big.Int
	reaching   []set // the candidates that reach each weighting
	abandoned  bool
}

// A set holds candidates, one bit each.
type set []uint64

func (s set) has(c int) bool { return s[c/64]>>(c%64)&1 == 1 }

func (c *cover) solve() mixture {
	c.weights, c.reaching, c.abandoned = nil, nil, false
	open := make(set, (len(c.candidates)+63)/64)
	for k := range c.candidates {
		open[k/64] |= 1 << (k % 64)
	}
	for r := range c.rows {
		weights := slices.Repeat([]*big.Int{new(big.Int)}, len(c.rows))
		weights[r] = big.NewInt(1)
		c.learn(weights)
	}
	return c.extend(nil, open)
}

func (c *cover) learn(weights []*big.Int) {
	strict := false
	for r, w := range weights {
		strict = strict || w.Sign() > 0 && isStrict(c.rows[r])
	}
	reaching := make(set, (len(c.candidates)+63)/64)
	for k, candidate := range c.candidates {
		if !c.meter.Spend(8 * len(weights)) {
			break
		}
		if sign := candidate.score(weights).Sign(); sign > 0 || sign == 0 && !strict {
			reaching[k/64] |= 1 << (k % 64)
		}
	}
	c.weights, c.reaching = append(c.weights, weights), append(c.reaching, reaching)
}

// extend adds open candidates to the chosen ones, and returns their mixture if it finds one.
func (c *cover) extend(chosen []int, open set) mixture {
	open = slices.Clone(open)
	for {
		if !c.meter.Spend(len(c.reaching) * (len(open) + 2)) {
			c.abandoned = true
			return nil
		}
		next, needed := c.next(chosen, open)
		if !needed {
			g := &master{table: c.table, rows: c.rows, columns: lists.Select(c.candidates, chosen)}
			mix, weights := g.settle(func([]*big.Int, *big.Int) ([]int, bool) { return nil, true })
			if weights == nil {
				c.abandoned = mix == nil
				return mix
			}
			c.learn(weights)
			continue
		}
		if next < 0 {
			return nil
		}
		open[next/64] &^= 1 << (next % 64)
		if mix := c.extend(append(chosen, next), open); mix != nil || c.abandoned {
			return mix
		}
	}
}

// next reports whether the chosen candidates leave some weighting unreached. If so,
// it returns an open candidate for the hardest of those (for all of them, if it
// is to be the last), or −1.
func (c *cover) next(chosen []int, open set) (candidate int, needed bool) {
	useful, fewest := slices.Clone(open), len(c.candidates)+1
	for _, reaching := range c.reaching {
		if slices.ContainsFunc(chosen, reaching.has) {
			continue
		}
		if needed = true; len(chosen) == c.support {
			return -1, true
		}
		if len(chosen) == c.support-1 {
			for w := range useful {
				useful[w] &= reaching[w]
			}
			continue
		}
		count := 0
		for w := range open {
			count += bits.OnesCount64(open[w] & reaching[w])
		}
		if count < fewest {
			fewest = count
			for w := range open {
				useful[w] = open[w] & reaching[w]
			}
		}
	}
	for w, word := range useful {
		if word != 0 {
			return 64*w + bits.TrailingZeros64(word), needed
		}
	}
	return -1, needed
}
