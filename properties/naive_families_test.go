package properties_test

import (
	"math/big"
	"math/bits"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// The members of each family, with their bases.
var (
	epistemicBases  = map[fair.Notion]fair.Notion{"EEF": "EF", "EEF1": "EF1", "EEFX": "EFX", "EEFX+": "EFX+", "EPMMS": "PMMS"}
	leastShareBases = map[fair.Notion]fair.Notion{"MEFS": "EF", "M1S": "EF1", "MXS": "EFX", "MXS+": "EFX+"}
	pairwiseBases   = map[fair.Notion]fair.Notion{"PPROP": "PS", "PMMS": "MMS", "PAPS": "APS"}
	groupwiseBases  = map[fair.Notion]fair.Notion{"GPROP": "PS", "GMMS": "MMS", "GAPS": "APS"}
)

// A division is a share of one agent, when a group divides a pool of items.
type division struct {
	notion      fair.Notion
	agent       int
	group, pool set
}

func (r *referee) share(notion fair.Notion, agent int) *big.Rat {
	return r.shareIn(division{notion, agent, 1<<r.n - 1, 1<<r.m - 1})
}

func (r *referee) shareIn(d division) *big.Rat {
	if r.shares[d] == nil {
		r.shares[d] = r.computeShare(d)
	}
	return r.shares[d]
}

func (r *referee) computeShare(d division) *big.Rat {
	var row, weights []*big.Rat
	for j, v := range r.in.Values[d.agent] {
		if d.pool.has(j) {
			row = append(row, v)
		}
	}
	for k, w := range r.weights {
		if d.group.has(k) {
			weights = append(weights, w)
		}
	}
	w := rational.Quo(r.weights[d.agent], total(weights))
	switch d.notion {
	case fair.NotionPS:
		return rational.Mul(w, total(row))
	case fair.NotionTPS:
		return naiveWeightedTPS(row, w)
	case fair.NotionMMS:
		return rational.Mul(r.weights[d.agent], naiveWeightedMaximin(row, weights))
	case fair.NotionAPS:
		return naiveWeightedAPS(row, w)
	}
	var least *big.Rat
	for own, value := range r.worth[d.agent] {
		if (least == nil || value.Cmp(least) < 0) && r.regroups(leastShareBases[d.notion], d.agent, set(own)) {
			least = value
		}
	}
	return least
}

// regroups reports whether all that is outside her bundle can go to the others so that the base holds for her.
func (r *referee) regroups(base fair.Notion, i int, own set) bool {
	var give func(k int, left set) bool
	give = func(k int, left set) bool {
		switch k {
		case r.n:
			return left == 0
		case i:
			return give(k+1, left)
		}
		return some(1<<r.m, func(bundle int) bool {
			return set(bundle)&^left == 0 && give(k+1, left&^set(bundle)) && r.toward(base, i, k, own, set(bundle), inFull)
		})
	}
	return give(0, (1<<r.m-1)&^own)
}

// inEveryGroup reports whether she has a share in every group of two or more that includes her.
func (r *referee) inEveryGroup(base fair.Notion, i int, a []set, enough standard) bool {
	return every(1<<r.n, func(group int) bool {
		if !set(group).has(i) || bits.OnesCount(uint(group)) < 2 {
			return true
		}
		var pool set
		for k, bundle := range a {
			if set(group).has(k) {
				pool |= bundle
			}
		}
		return enough(r.worth[i][a[i]], r.shareIn(division{base, i, set(group), pool}))
	})
}
