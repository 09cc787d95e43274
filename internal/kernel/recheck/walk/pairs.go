package walk

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/recheck"
	"github.com/certify-fair/certify/rational"
)

// hasPairShares reports whether a notion owes each agent her PS or her MMS within each
// pair. For two equally entitled agents the APS is the MMS: a cover's bundles average
// half of the whole, so one of them leaves as much as it is worth.
func (b *shortfallBounds) hasPairShares(d *notion.Definition) bool {
	if d.Family != notion.PairwiseFamily && d.Family != notion.GroupwiseFamily {
		return false
	}
	return d.Base == notion.PS || d.Base == notion.MMS || d.Base == notion.APS && !b.In.Has(fair.FeatureEntitlements)
}

// mostPools bounds the memory of the shares that a pairRule keeps.
const mostPools = 1 << 20

// pairRule rests on this: when a good joins the items of a pair her share does not fall,
// and when a chore does it falls by at most the cost. A set of items is known by its count
// of each run of equal ones, in a mixed radix. It reports false if that does not fit a word.
func (b *shortfallBounds) pairRule(r Requirement) (rule needRule, fits bool) {
	radix, codes := make([]uint64, len(b.order)), uint64(1)
	for at, j := range b.order {
		radix[at] = codes
		if at > 0 && b.compareItems(j, b.order[at-1]) == 0 {
			radix[at] = radix[at-1]
		}
		if codes += radix[at]; codes > 1<<62 {
			return nil, false
		}
	}
	type pool struct {
		agent, sort, placed int
		code                uint64
	}
	sorts := make([]int, b.In.N()) // the first agent with the same entitlement
	for k, weight := range b.weights {
		sorts[k] = slices.IndexFunc(b.weights, func(other *big.Rat) bool { return rational.Cmp(other, weight) == 0 })
	}
	known, held := map[pool]*big.Int{}, make([]uint64, b.In.N())
	return func(i int, need *big.Int) (err error) {
		clear(held)
		for at, owner := range b.owners {
			held[owner] += radix[at]
		}
		for k := range held {
			if k == i {
				continue
			}
			key := pool{i, sorts[k], 0, held[i] + held[k]}
			if b.kind != fair.Goods {
				key.placed = len(b.owners)
			}
			if known[key] == nil {
				if len(known) > mostPools {
					clear(known)
				}
				if known[key], err = b.pairNeed(r, i, k); err != nil {
					return err
				}
			}
			raiseTo(need, known[key])
		}
		return nil
	}, true
}

func (b *shortfallBounds) pairNeed(r Requirement, i, k int) (*big.Int, error) {
	var values []*big.Int
	for at, owner := range b.owners {
		if owner == i || owner == k {
			values = append(values, b.values[i][at])
		}
	}
	total, relative := new(big.Int).Add(b.views[i][i].Sum, b.views[k][i].Sum), b.relative(i, k)
	mine, theirs := relative.Num(), relative.Denom()
	share := new(big.Rat).SetFrac(new(big.Int).Mul(total, mine), new(big.Int).Add(mine, theirs))
	if r.Definition.Base != notion.PS {
		sums, err := recheck.SubsetSums(b.Step, values)
		if err != nil {
			return nil, err
		}
		var best, left, right big.Int // each times theirs
		for s, sum := range sums {
			worse := left.Mul(sum, theirs)
			if right.Mul(right.Sub(total, sum), mine).Cmp(worse) < 0 {
				worse = &right
			}
			if s == 0 || worse.Cmp(&best) > 0 {
				best.Set(worse)
			}
		}
		share.SetFrac(&best, theirs)
	}
	chores := b.rest[i][len(b.owners)].chores
	owed := rational.Mul(r.Least, rational.Add(share, new(big.Rat).SetInt(chores)))
	return divideUp(owed.Num(), owed.Denom(), r.isStrict() && share.Sign() != 0 && chores.Sign() == 0), nil
}
