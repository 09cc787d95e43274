package evidence

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/share"
)

// poolSteps is the work of setting up a pool's problem, for each of its items and members.
const poolSteps = 100

// groupShares decides a pairwise or groupwise share. One lower bound can refute
// the claim. To prove it, every pool needs an upper bound: the witness's, or else the one that needs no search.
func (d *derivation) groupShares(w Witness) error {
	pools, err := share.PoolsOf(d.in, d.lottery, d.Claim)
	if err != nil {
		return err
	}
	d.Evidence.Groups = w.Groups
	var lower, upper poolTally
	given := map[string]Share{}
	for k, g := range w.Groups {
		pool := share.Pool{Allocation: g.Allocation, Agent: g.Agent, Group: g.Group}
		if !pools.Has(pool) {
			return reject("groups[%d] is not a group that the claim speaks of", k)
		}
		problem := pools.Problem(pool)
		if err := gravest([]error{d.checkShare(problem, g.Share), d.step(poolSteps * problem.Size())}); err != nil {
			return fmt.Errorf("%w (groups[%d])", err, k)
		}
		if g.Upper.Rat != nil {
			given[pools.Key(pool)] = g.Share
		}
		if g.Lower.Rat != nil {
			lower.add(pool, pools.Gets(pool), g.Lower.Rat, g.exact())
		}
	}
	refuted := d.fails(&lower.tally)
	if refuted && len(given) == 0 {
		return d.settlePools(&lower, "lower")
	}
	for pool := range pools.All() {
		problem := pools.Problem(pool)
		if err := d.step(poolSteps * problem.Size()); err != nil {
			return err
		}
		s, found := given[pools.Key(pool)]
		if !found {
			s.Upper.Rat = problem.UpperBound()
		}
		upper.add(pool, pools.Gets(pool), s.Upper.Rat, s.exact())
	}
	// Among values of one sign, a lower share only loosens a comparison. So if the
	// tightest is with the share itself, it is the tightest among the shares too.
	if d.kind != fair.Mixed && (upper.isExact(upper.positive) || upper.isExact(upper.negative)) {
		d.Evidence.BestRatio.Rat = upper.bestRatio()
	}
	switch {
	case refuted:
		return d.settlePools(&lower, "lower")
	case d.fails(&upper.tally):
		return errUnsettled
	}
	return d.settlePools(&upper, "upper")
}

// A poolTally is a tally that remembers the pool of each comparison that it keeps.
type poolTally struct {
	tally
	added int
	kept  map[*comparison]boundedPool
}

type boundedPool struct {
	share.Pool
	exact bool // the comparison is with the share itself
}

func (t *poolTally) add(pool share.Pool, gets, against *big.Rat, exact bool) {
	if t.kept == nil {
		t.kept = map[*comparison]boundedPool{}
	}
	t.added++
	mark := place{allocation: t.added}
	t.addRats(mark, gets, against)
	for _, c := range []*comparison{t.positive, t.negative, t.zero} {
		if c != nil && c.place == mark {
			t.kept[c] = boundedPool{pool, exact}
		}
	}
}

func (t *poolTally) isExact(c *comparison) bool { return t.kept[c].exact }

// settlePools settles the claim, and names the pool of its case.
func (d *derivation) settlePools(t *poolTally, bound string) error {
	for c, pool := range t.kept {
		c.place = place{pool.Allocation, pool.Agent, none}
		if d.definition.Family == notion.PairwiseFamily {
			c.other = pool.Group[1-slices.Index(pool.Group, pool.Agent)]
		}
	}
	c, err := d.settle(&t.tally, d.ratio)
	if c == nil {
		return err
	}
	if !t.isExact(c) {
		d.Evidence.Case.Bound = bound
	}
	if d.definition.Family == notion.GroupwiseFamily {
		d.Evidence.Case.Group = d.names(t.kept[c].Group)
	}
	return nil
}
