package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/recheck"
	"github.com/certify-fair/certify/rational"
)

// The rules here read some notions on a partial allocation. Each takes the best that
// can still happen to the agent: no other bundle gets another good, and each gets every
// chore. On a complete allocation it is the notion itself, and tests compare it with the statement.

func raiseTo(need, least *big.Int) {
	if least.Cmp(need) > 0 {
		need.Set(least)
	}
}

// bestGoodOutside bounds the best good that an agent will not hold.
func (b *shortfallBounds) bestGoodOutside(agent int) *big.Int {
	best := b.rest[agent][len(b.owners)].best
	for k, views := range b.views {
		if k != agent {
			best = greaterOf(best, views[agent].bestGood)
		}
	}
	return best
}

// entitled returns an agent's part of all the items less a number, rounded up.
func (b *shortfallBounds) entitled(agent int, less *big.Int) *big.Int {
	whole := new(big.Int).Add(b.rest[agent][0].goods, b.rest[agent][0].chores)
	return rational.Ceil(rational.Mul(b.weights[agent], new(big.Rat).SetInt(whole.Sub(whole, less))))
}

func (b *shortfallBounds) prop1Rule() needRule {
	shares := make([]*big.Int, b.in.N())
	for i := range shares {
		shares[i] = b.entitled(i, zero)
	}
	var relief, least big.Int
	return func(i int, need *big.Int) error {
		relief.Neg(b.views[i][i].worstChore)
		raiseTo(need, least.Sub(shares[i], greaterOf(&relief, b.bestGoodOutside(i))))
		return nil
	}
}

func isEnvy(d *notion.Definition) bool {
	return slices.Contains([]*notion.Definition{notion.EF, notion.EF1, notion.EFX, notion.EFXPlus, notion.EF11, notion.EFxy, notion.HalfFair}, d)
}

// envyLike has the notion of envy that each notion of equitability follows, with each bundle valued by its holder.
var envyLike = map[*notion.Definition]*notion.Definition{notion.EQ: notion.EF, notion.EQ1: notion.EF1, notion.EQX: notion.EFX}

func excusesOneItem(d *notion.Definition) bool {
	return d == notion.EF1 || d == notion.EFX || d == notion.EFXPlus
}

// implyShares adds up an agent's comparisons with all the others. Under EF she has her
// part of everything, and under EF1 or EFX for goods, of all but n − 1 goods.
func (b *shortfallBounds) implyShares(d *notion.Definition, ratio *big.Rat) {
	upToOne := b.kind == fair.Goods && excusesOneItem(d)
	if ratio.Cmp(rational.Int(1)) < 0 || d != notion.EF && !upToOne {
		return
	}
	for i, rest := range b.rest {
		excused := new(big.Int)
		if upToOne {
			excused.Mul(big.NewInt(int64(b.in.N()-1)), rest[0].best)
		}
		b.least[i] = greaterOf(b.least[i], b.entitled(i, excused))
	}
}

// summedRule adds up the comparisons of EF, EF1, EFX or EFX+ for goods at a ratio r > 0.
// The others hold all that she does not, and each at most (w_k/w_i)·v_i(A_i)/r and one excused good.
func (b *shortfallBounds) summedRule(r requirement) needRule {
	parts := make([]*big.Rat, b.in.N())
	for i, w := range b.weights {
		weighted := rational.Mul(r.least, w)
		parts[i] = rational.Quo(weighted, rational.Add(weighted, rational.Sub(rational.Int(1), w)))
	}
	var unexcused big.Int
	return func(i int, need *big.Int) error {
		unexcused.Set(b.rest[i][0].goods)
		for k, views := range b.views {
			if k == i || r.Definition == notion.EF {
				continue
			}
			excused := b.rest[i][len(b.owners)].best
			if r.Definition == notion.EF1 {
				excused = greaterOf(excused, views[i].bestGood)
			} else if least := views[i].leastRemoval(r.Definition == notion.EFX); least != nil {
				excused = least
			}
			unexcused.Sub(&unexcused, excused)
		}
		raiseTo(need, divideUp(unexcused.Mul(&unexcused, parts[i].Num()), parts[i].Denom(), false))
		return nil
	}
}

// An envyBound is the [needRule] of a notion of envy or of equitability.
type envyBound struct {
	*shortfallBounds
	requirement
	form            *notion.Definition // the notion of envy
	byHolder        bool               // another's bundle counts by that agent's values
	envied, product big.Int
}

func (b *shortfallBounds) envyRule(r requirement) needRule {
	e := &envyBound{shortfallBounds: b, requirement: r, form: r.Definition}
	if form, ok := envyLike[r.Definition]; ok {
		e.form, e.byHolder = form, true
	}
	rivalries := make([][]rivalry, b.in.N())
	return func(i int, need *big.Int) error {
		if rivalries[i] == nil {
			rivalries[i] = e.rivalriesOf(i)
		}
		for k, rivalry := range rivalries[i] {
			if k == i {
				continue
			}
			if least := e.toward(i, k, rivalry); least != nil {
				raiseTo(need, least)
			}
		}
		return nil
	}
}

// rivalriesOf returns an agent's rivalry with each other, with the ratio in it.
func (e *envyBound) rivalriesOf(agent int) []rivalry {
	rivalries := make([]rivalry, e.in.N())
	for k := range rivalries {
		if k > 0 && !e.byHolder && rational.Cmp(e.weights[k], e.weights[k-1]) == 0 {
			rivalries[k] = rivalries[k-1]
			continue
		}
		rate, allowance := rational.Mul(e.requirement.least, e.relative(agent, k)), new(big.Rat)
		if e.byHolder {
			rate = rational.Mul(rate, rational.Quo(e.units[k], e.units[agent]))
		}
		switch e.form {
		case notion.HalfFair:
			rate = big.NewRat(1, 2)
		case notion.EFxy:
			allowance = rational.Add(rational.Mul(e.Setting.Parameters[0], rate), e.Setting.Parameters[1])
		}
		whole, _ := rational.Integers([]*big.Rat{rational.Int(1), rate, allowance})
		rivalries[k] = rivalry{own: whole[0], other: whole[1], allowance: whole[2]}
	}
	return rivalries
}

// toward returns what agent i needs on account of k's bundle, or nil for nothing.
func (e *envyBound) toward(i, k int, r rivalry) *big.Int {
	viewer := i
	if e.byHolder {
		viewer = k
	}
	own, other, rest := &e.views[i][i], &e.views[k][viewer], &e.rest[viewer][len(e.owners)]
	// What leaves each bundle; a good that joins her own counts as a negative.
	fromOwn, fromOther := zero, zero
	switch e.form {
	case notion.HalfFair:
		if e.counts[k] < 2 {
			return nil
		}
	case notion.EF11:
		fromOwn, fromOther = new(big.Int).Neg(e.bestGoodOutside(i)), other.bestGood
	case notion.EF1:
		fromOther = other.bestGood
		if own.worstChore.Sign() < 0 && e.envied.Mul(r.own, own.worstChore).CmpAbs(e.product.Mul(r.other, other.bestGood)) > 0 {
			fromOwn, fromOther = own.worstChore, zero
		}
	case notion.EFX, notion.EFXPlus:
		if e.kind == fair.Chores {
			fromOwn = own.leastRemoval(e.form == notion.EFX)
		} else {
			fromOther = other.leastRemoval(e.form == notion.EFX)
		}
	}
	if fromOwn == nil || fromOther == nil {
		return nil
	}
	envied := e.envied.Sub(other.sum, fromOther)
	envied.Add(envied, rest.chores)
	strict := e.strict && envied.Sign() > 0
	envied.Mul(envied, r.other)
	if r.allowance.Sign() != 0 {
		envied.Sub(envied, e.product.Mul(r.allowance, greaterOf(other.bestGood, rest.best)))
	}
	return envied.Add(divideUp(envied, r.own, strict), fromOwn)
}

// hasPairShares reports whether a notion owes each agent her PS or her MMS within each
// pair. For two equally entitled agents the APS is the MMS: a cover's bundles average
// half of the whole, so one of them leaves as much as it is worth.
func (b *shortfallBounds) hasPairShares(d *notion.Definition) bool {
	if d.Family != notion.PairwiseFamily && d.Family != notion.GroupwiseFamily {
		return false
	}
	return d.Base == notion.PS || d.Base == notion.MMS || d.Base == notion.APS && !b.in.Has(fair.FeatureEntitlements)
}

// mostPools bounds the memory of the shares that a pairRule keeps.
const mostPools = 1 << 20

// pairRule rests on this: when a good joins the items of a pair her share does not fall,
// and when a chore does it falls by at most the cost. A set of items is known by its count
// of each run of equal ones, in a mixed radix. It reports false if that does not fit a word.
func (b *shortfallBounds) pairRule(r requirement) (rule needRule, fits bool) {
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
	sorts := make([]int, b.in.N()) // the first agent with the same entitlement
	for k, weight := range b.weights {
		sorts[k] = slices.IndexFunc(b.weights, func(other *big.Rat) bool { return rational.Cmp(other, weight) == 0 })
	}
	known, held := map[pool]*big.Int{}, make([]uint64, b.in.N())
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

func (b *shortfallBounds) pairNeed(r requirement, i, k int) (*big.Int, error) {
	var values []*big.Int
	for at, owner := range b.owners {
		if owner == i || owner == k {
			values = append(values, b.values[i][at])
		}
	}
	total, relative := new(big.Int).Add(b.views[i][i].sum, b.views[k][i].sum), b.relative(i, k)
	mine, theirs := relative.Num(), relative.Denom()
	share := new(big.Rat).SetFrac(new(big.Int).Mul(total, mine), new(big.Int).Add(mine, theirs))
	if r.Definition.Base != notion.PS {
		sums, err := recheck.SubsetSums(b.step, values)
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
	owed := rational.Mul(r.least, rational.Add(share, new(big.Rat).SetInt(chores)))
	return debt{value: owed, strict: r.strict && share.Sign() != 0 && chores.Sign() == 0}.inUnits(rational.Int(1)), nil
}
