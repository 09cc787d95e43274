package partition

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/certify-fair/certify/mms/internal/configlp"
)

// completion is Korf's bin completion, for values of any sign: it gives the
// largest item left each undominated bundle in turn, and remembers the stocks
// that failed. With a guide it is a branch and price.
type completion[N Number[N]] struct {
	*stock[N]
	levels  []*level[N]
	nogoods map[string]N // the least need that a stock is known to miss
	room    int64        // bytes left for nogoods
	key     []byte
	guide   *configlp.Solver // nil for none
}

// level is the scratch space of one depth of the search.
type level[N Number[N]] struct {
	lister[N]
	batch []candidate[N]
	kinds bundle
}

type candidate[N Number[N]] struct {
	bundle bundle
	slack  N
	rank   float64 // by the guide; lower is better
}

func (s *solver[N]) newCompletion(st *stock[N], guide *configlp.Solver) *completion[N] {
	return &completion[N]{stock: st, guide: guide, nogoods: map[string]N{}, room: s.Memory / 16}
}

// fits reports whether memory allows a list of the kinds at every depth. A search of a few items is always allowed.
func (c *completion[N]) fits() bool {
	return int64(c.k)*int64(len(c.counts))*int64(4*stepCost(c.total)) <= max(c.s.Memory/4, 1<<20)
}

// complete settles the row by completion alone.
func (s *solver[N]) complete(spend budget) {
	c := s.newCompletion(s.newStock(), nil)
	for attempt := 0; c.fits() && !s.settled() && spend(0); attempt++ {
		c.decide(s.target(attempt), nil, spend)
	}
}

// decide finds a partition that meets the need, or refutes the need, if the budget allows.
func (c *completion[N]) decide(need N, pool []bundle, spend budget) {
	spend = c.s.while(need, spend)
	if !c.search(need, pool, spend) && spend(0) {
		c.s.refute(need)
	}
}

// search reports whether it found, and offered, a partition that extends the
// bundles made. If it did not and the budget stands, there is none.
func (c *completion[N]) search(need N, pool []bundle, spend budget) (found bool) {
	if c.spare(need).sign() < 0 {
		return false
	}
	if c.k == 1 || c.largest() < 0 {
		c.finish()
		return true
	}
	if missed, ok := c.nogoods[string(c.fingerprint())]; !spend(100+2*len(c.counts)) || ok && !need.less(missed) {
		return false
	}
	var lp configlp.Solution
	if c.guide != nil && c.k > 2 {
		lp = c.guide.Solve(c.relaxation(need), pool, spend)
	}
	if lp.Status != configlp.Infeasible && c.branch(need, lp, spend) {
		return true
	}
	if spend(100) && c.k > 2 && c.room > 0 {
		c.nogoods[string(c.fingerprint())] = need
		c.room -= int64(len(c.key) + 64 + stepCost(need))
	}
	return false
}

// anchor picks the kind to branch on: the largest, unless the LP leans on a
// bundle that meets the need in the scaled row alone, which only branching can rule out.
func (c *completion[N]) anchor(need N, lp configlp.Solution) int {
	if c.s.rounded() {
		for _, column := range lp.Columns {
			if c.worth(column.Bundle).less(need) {
				return int(column.Bundle[0])
			}
		}
	}
	return c.largest()
}

// branch tries the bundles of one item, in batches, the most promising of each batch first.
func (c *completion[N]) branch(need N, lp configlp.Solution, spend budget) (found bool) {
	for len(c.levels) <= len(c.made) {
		c.levels = append(c.levels, new(level[N]))
	}
	lv, k := c.levels[len(c.made)], c.k
	lv.batch, lv.kinds = lv.batch[:0], lv.kinds[:0]
	size := 24
	if c.guide != nil {
		size = 4096
	}
	flush := func() bool {
		slices.SortStableFunc(lv.batch, compareCandidates)
		for _, cand := range lv.batch {
			c.take(cand.bundle)
			found = c.search(need, lp.Pool, spend)
			c.restore(k)
			if found || !spend(4*lv.cost*len(cand.bundle)) {
				return false
			}
		}
		lv.batch, lv.kinds = lv.batch[:0], lv.kinds[:0]
		return true
	}
	listed := lv.list(c.stock, c.anchor(need, lp), need, spend, func(b bundle, slack N) bool {
		rank, affordable := rankBundle(b, lp, k)
		if !affordable {
			return true
		}
		lv.kinds = append(lv.kinds, b...)
		lv.batch = append(lv.batch, candidate[N]{lv.kinds[len(lv.kinds)-len(b):], slack, rank})
		return len(lv.batch) < size && k > 2 || flush()
	})
	if listed {
		flush()
	}
	return found
}

// rankBundle puts first the bundles that the LP uses most, then the cheapest.
// A bundle is not affordable if it leaves too little to pay for the others.
func rankBundle(b bundle, lp configlp.Solution, k int) (rank float64, affordable bool) {
	if lp.Prices.Cost == nil {
		return 0, true
	}
	excess := -lp.Prices.Least
	for _, kind := range b {
		excess += lp.Prices.Cost[kind]
	}
	if excess > lp.Prices.Spare(k) {
		return 0, false
	}
	for _, column := range lp.Columns {
		if slices.Equal(column.Bundle, b) {
			return -column.Weight, true
		}
	}
	return float64(excess >> 16), true
}

func compareCandidates[N Number[N]](a, b candidate[N]) int {
	if a.rank != b.rank {
		return cmp.Compare(a.rank, b.rank)
	}
	if sign := a.slack.sub(b.slack).sign(); sign != 0 {
		return sign
	}
	return len(a.bundle) - len(b.bundle)
}

// fingerprint spells out the stock in full, in scratch space: the bundles
// left, then each count in unary.
func (c *completion[N]) fingerprint() []byte {
	c.key = binary.AppendUvarint(c.key[:0], uint64(c.k))
	start := len(c.key)
	c.key = append(c.key, make([]byte, (len(c.counts)+len(c.s.v))/8+1)...)
	at := 0
	for _, count := range c.counts {
		at += count
		c.key[start+at>>3] |= 1 << (at & 7)
		at++
	}
	return c.key
}
