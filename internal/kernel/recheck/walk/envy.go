package walk

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/rational"
)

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
			excused.Mul(big.NewInt(int64(b.In.N()-1)), rest[0].best)
		}
		b.floors[i] = greaterOf(b.floors[i], b.entitled(i, excused))
	}
}

// summedRule adds up the comparisons of EF, EF1, EFX or EFX+ for goods at a ratio r > 0.
// The others hold all that she does not, and each at most (w_k/w_i)·v_i(A_i)/r and one excused good.
func (b *shortfallBounds) summedRule(r Requirement) needRule {
	parts := make([]*big.Rat, b.In.N())
	for i, w := range b.weights {
		weighted := rational.Mul(r.Least, w)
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
				excused = greaterOf(excused, views[i].BestGood)
			} else if least := views[i].LeastRemoval(r.Definition == notion.EFX); least != nil {
				excused = least
			}
			unexcused.Sub(&unexcused, excused)
		}
		raiseTo(need, divideUp(unexcused.Mul(&unexcused, parts[i].Num()), parts[i].Denom(), false))
		return nil
	}
}

// An envyRate has whole numbers: own·v(A_i) stands against other·v(A_k), less allowance·v_j under EF(x,y).
type envyRate struct{ own, other, allowance *big.Int }

// An envyBound is the [needRule] of a notion of envy or of equitability.
type envyBound struct {
	bounds          *shortfallBounds
	requirement     Requirement
	form            *notion.Definition // the notion of envy
	byHolder        bool               // another's bundle counts by that agent's values
	envied, product big.Int
}

func (b *shortfallBounds) envyRule(r Requirement) needRule {
	e := &envyBound{bounds: b, requirement: r, form: r.Definition}
	if form, ok := envyLike[r.Definition]; ok {
		e.form, e.byHolder = form, true
	}
	rates := make([][]envyRate, b.In.N())
	return func(i int, need *big.Int) error {
		if rates[i] == nil {
			rates[i] = e.ratesOf(i)
		}
		for k, rate := range rates[i] {
			if k == i {
				continue
			}
			if least := e.toward(i, k, rate); least != nil {
				raiseTo(need, least)
			}
		}
		return nil
	}
}

// ratesOf returns an agent's rate toward each other agent, with the ratio in it.
func (e *envyBound) ratesOf(agent int) []envyRate {
	rates := make([]envyRate, e.bounds.In.N())
	for k := range rates {
		if k > 0 && !e.byHolder && rational.Cmp(e.bounds.weights[k], e.bounds.weights[k-1]) == 0 {
			rates[k] = rates[k-1]
			continue
		}
		rate, allowance := rational.Mul(e.requirement.Least, e.bounds.relative(agent, k)), new(big.Rat)
		if e.byHolder {
			rate = rational.Mul(rate, rational.Quo(e.bounds.units[k], e.bounds.units[agent]))
		}
		switch e.form {
		case notion.HalfFair:
			rate = big.NewRat(1, 2)
		case notion.EFxy:
			allowance = rational.Add(rational.Mul(e.requirement.Setting.Parameters[0], rate), e.requirement.Setting.Parameters[1])
		}
		whole, _ := rational.Integers([]*big.Rat{rational.Int(1), rate, allowance})
		rates[k] = envyRate{own: whole[0], other: whole[1], allowance: whole[2]}
	}
	return rates
}

// toward returns what agent i needs on account of k's bundle, or nil for nothing.
func (e *envyBound) toward(i, k int, r envyRate) *big.Int {
	viewer := i
	if e.byHolder {
		viewer = k
	}
	own, other, rest := &e.bounds.views[i][i], &e.bounds.views[k][viewer], &e.bounds.rest[viewer][len(e.bounds.owners)]
	// What leaves each bundle; a good that joins her own counts as a negative.
	fromOwn, fromOther := zero, zero
	switch e.form {
	case notion.HalfFair:
		if e.bounds.counts[k] < 2 {
			return nil
		}
	case notion.EF11:
		fromOwn, fromOther = new(big.Int).Neg(e.bounds.bestGoodOutside(i)), other.BestGood
	case notion.EF1:
		fromOther = other.BestGood
		if own.WorstChore.Sign() < 0 && e.envied.Mul(r.own, own.WorstChore).CmpAbs(e.product.Mul(r.other, other.BestGood)) > 0 {
			fromOwn, fromOther = own.WorstChore, zero
		}
	case notion.EFX, notion.EFXPlus:
		if e.bounds.kind == fair.Chores {
			fromOwn = own.LeastRemoval(e.form == notion.EFX)
		} else {
			fromOther = other.LeastRemoval(e.form == notion.EFX)
		}
	}
	if fromOwn == nil || fromOther == nil {
		return nil
	}
	envied := e.envied.Sub(other.Sum, fromOther)
	envied.Add(envied, rest.chores)
	strict := e.requirement.isStrict() && envied.Sign() > 0
	envied.Mul(envied, r.other)
	if r.allowance.Sign() != 0 {
		envied.Sub(envied, e.product.Mul(r.allowance, greaterOf(other.BestGood, rest.best)))
	}
	return envied.Add(divideUp(envied, r.own, strict), fromOwn)
}
