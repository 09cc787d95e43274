package existence

import (
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// ratioBits bounds the terms of a machine ratio.
const ratioBits = 20

func fitsMachine(x *big.Rat) bool {
	return x.Num().BitLen() <= ratioBits && x.Denom().BitLen() <= ratioBits
}

// An excuse is what a notion of envy forgives.
type excuse int

const (
	noItem excuse = iota
	oneItem
	anyItem
	anyNonzeroItem
	oneMoreOneLess
	loneItem
	partsOfItem
)

var excuses = map[*notion.Definition]excuse{
	notion.EF: noItem, notion.EF1: oneItem, notion.EFX: anyItem, notion.EFXPlus: anyNonzeroItem,
	notion.EF11: oneMoreOneLess, notion.HalfFair: loneItem, notion.EFxy: partsOfItem,
}

// equities are the notions that compare as envy does, with each bundle valued by its holder.
var equities = map[*notion.Definition]excuse{notion.EQ: noItem, notion.EQ1: oneItem, notion.EQX: anyItem}

// An envyRule says that, after its excuse, an agent values her own bundle at no
// less than a ratio times any other.
type envyRule struct {
	excuse   excuse
	num, den int64 // at most the ratio, and equal to it unless rounded
	rounded  bool
	strict   bool
	byHolder bool // it is one of the equities, and has rates
	summed   bool // [judge.summedNeed] applies
	// rates is nil, or has a rate of its own for each agent toward each other.
	rates [][]rate
}

// A rate turns the value of a bundle into (whole·value − part·its best item)/den.
type rate struct{ whole, part, den int64 }

// newEnvyRule reports false unless a requirement is one of envy or equitability whose numbers fit machine words.
func newEnvyRule(t *table, r requirement) (envyRule, bool) {
	excuse, isEnvy := excuses[r.definition]
	if !isEnvy {
		var isEquity bool
		if excuse, isEquity = equities[r.definition]; !isEquity || t.rounded {
			return envyRule{}, false
		}
	}
	ratio := r.ratio
	if excuse == loneItem {
		ratio = big.NewRat(1, 2)
	}
	rule := envyRule{excuse: excuse, strict: r.strict, byHolder: !isEnvy}
	if fitsMachine(ratio) {
		rule.num, rule.den = ratio.Num().Int64(), ratio.Denom().Int64()
	} else {
		rule.rounded, rule.num, rule.den = true, 1<<ratioBits, 1<<(ratioBits-4)
		if num := rational.Floor(rational.Mul(ratio, rational.Int(rule.den))); num.BitLen() <= ratioBits {
			rule.num = num.Int64()
		}
	}
	if isEnvy && !t.weighted && excuse != partsOfItem {
		rule.summed = rule.num > rule.den && !t.rounded // only EF, EF1, EFX and EFX+ take a ratio, and only for goods
		return rule, true
	}
	parameters, err := r.claim.Parameters(t.in.N(), t.in.M())
	if err != nil || excuse == partsOfItem && t.rounded {
		return envyRule{}, false
	}
	rule.rates = lists.Matrix[rate](t.n, t.n)
	for i, rates := range rule.rates {
		for k := range rates {
			whole, part := rational.Mul(ratio, t.relative(i, k)), new(big.Rat)
			if rule.byHolder {
				whole = rational.Mul(whole, rational.Quo(t.unit[k], t.unit[i]))
			}
			if excuse == partsOfItem {
				part = rational.Add(rational.Mul(parameters[0], whole), parameters[1])
			}
			terms, _ := rational.Integers([]*big.Rat{whole, part, rational.Int(1)})
			if max(terms[0].BitLen(), terms[1].BitLen(), terms[2].BitLen()) > ratioBits {
				return envyRule{}, false
			}
			rates[k] = rate{terms[0].Int64(), terms[1].Int64(), terms[2].Int64()}
		}
	}
	return rule, true
}

// envyNeed is as [judge.need], for one rule. Outside bounds the best good that agent i will not hold.
func (g *judge) envyNeed(rule *envyRule, p *position, i, placed int, outside int64) int64 {
	own, envied := &p.views[i][i], int64(-beyond)
	for k := range p.views {
		if k == i {
			continue
		}
		other := &p.views[k][i]
		spare := other // the bundle from which EFX removes an item
		if g.kind != fair.Goods {
			spare = own
		}
		var allowance int64
		switch rule.excuse {
		case oneItem:
			allowance = max(other.high, -own.low)
		case anyItem:
			allowance = spare.least
		case anyNonzeroItem:
			allowance = spare.leastNonzero
		case oneMoreOneLess:
			allowance = other.high + outside
		case loneItem:
			if p.count[k] < 2 {
				continue
			}
		case noItem, partsOfItem:
		}
		envied = max(envied, other.sum-allowance)
	}
	envied += g.choresLeft[placed][i]
	if envied > 0 && (rule.num != rule.den || rule.strict) { // only goods take a ratio
		envied = min(leastAbove(envied*rule.num, rule.den, rule.strict), beyond)
	}
	return envied
}

// summedNeed adds up agent i's comparisons with all the others, who will hold the rest
// of the goods. It is for a ratio above 1, where it binds long before any one of them does.
func (g *judge) summedNeed(rule *envyRule, p *position, i, placed int) int64 {
	rest, top := g.goodsLeft[0][i], g.top[placed][i]
	for k := range p.views {
		other := &p.views[k][i]
		switch {
		case k == i || rule.excuse == noItem:
		case rule.excuse == oneItem:
			rest -= max(other.high, top)
		case rule.excuse == anyItem && other.least < beyond:
			rest -= other.least
		case rule.excuse == anyNonzeroItem && other.leastNonzero < beyond:
			rest -= other.leastNonzero
		default:
			rest -= top
		}
	}
	return ceilDiv(max(rest, 0)*rule.num, rule.num+int64(g.n-1)*rule.den)
}

// ratedNeed is [judge.envyNeed] for a rule with rates. An item that leaves the
// other's bundle counts at the rate, and one that joins or leaves her own counts whole.
func (g *judge) ratedNeed(rule *envyRule, p *position, i, placed int, outside int64) int64 {
	own, need := &p.views[i][i], int64(-beyond)
	for k, rate := range rule.rates[i] {
		if k == i {
			continue
		}
		viewer := i
		if rule.byHolder {
			viewer = k
		}
		other := &p.views[k][viewer]
		rated := func(removed int64) int64 {
			envied := max(other.sum-removed+g.choresLeft[placed][viewer], -beyond)
			scaled := rate.whole*envied - rate.part*max(other.high, g.top[placed][i])
			return leastAbove(scaled, rate.den, rule.strict && envied > 0)
		}
		least := func(v *view) int64 {
			if rule.excuse == anyItem {
				return v.least
			}
			return v.leastNonzero
		}
		switch rule.excuse {
		case oneItem:
			need = max(need, min(rated(other.high), rated(0)+own.low))
		case anyItem, anyNonzeroItem:
			if g.kind == fair.Goods {
				need = max(need, rated(least(other)))
			} else {
				need = max(need, rated(0)-least(own))
			}
		case oneMoreOneLess:
			need = max(need, rated(other.high)-outside)
		case noItem, partsOfItem:
			need = max(need, rated(0))
		case loneItem: // it is not defined with entitlements
		}
	}
	return min(need, beyond)
}
