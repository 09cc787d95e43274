package existence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// ratioBits bounds the terms of a machine ratio.
const ratioBits = 20

// An envyRule says that, after the allowance of its notion, an agent values her
// own bundle at no less than ratio times any other.
type envyRule struct {
	notion   fair.Notion
	ratio    *big.Rat
	num, den int64 // at most ratio, and equal to it unless rounded
	rounded  bool
}

func newEnvyRule(notion fair.Notion, ratio *big.Rat) envyRule {
	if notion == fair.NotionHalfFair {
		ratio = big.NewRat(1, 2)
	}
	rule := envyRule{notion: notion, ratio: ratio}
	if ratio.Num().BitLen() <= ratioBits && ratio.Denom().BitLen() <= ratioBits {
		rule.num, rule.den = ratio.Num().Int64(), ratio.Denom().Int64()
		return rule
	}
	rule.rounded, rule.num, rule.den = true, 1<<ratioBits, 1<<(ratioBits-4)
	if num := rational.Floor(rational.Mul(ratio, rational.Int(rule.den))); num.BitLen() <= ratioBits {
		rule.num = num.Int64()
	}
	return rule
}

// A filter says which complete allocations are admissible.
type filter struct {
	floor   []*big.Int // the least that each agent may get, in her unit; nil for no limit
	envy    []envyRule
	prop1   bool
	po, fpo bool
	barred  []pair // who may not hold what
}

// A pair is an agent and an item of the table.
type pair struct{ agent, item int }

// A judge applies the floors, envy rules and Prop1 of a filter in machine values.
type judge struct {
	*table
	filter
	least        []int64 // floor, and never less than the worst that can happen
	proportional []int64
	looksOutside bool // an agent may add an item that is not hers
	approximate  bool // passing in machine values does not prove passing
}

func newJudge(t *table, f filter) *judge {
	g := &judge{table: t, filter: f, least: slices.Clone(t.harm[0]), proportional: make([]int64, t.n), looksOutside: f.prop1, approximate: t.rounded}
	for i, floor := range f.floor {
		if floor != nil {
			g.least[i] = max(g.least[i], t.machine(i, floor))
		}
		g.proportional[i] = ceilDiv(t.gain[0][i]+t.harm[0][i], int64(t.n))
	}
	for _, rule := range f.envy {
		g.approximate = g.approximate || rule.rounded
		g.looksOutside = g.looksOutside || rule.notion == fair.NotionEF11
	}
	return g
}

// implyFloors adds the floors that follow from the envy rules when every item is allocated.
func (g *judge) implyFloors() {
	for _, rule := range g.envy {
		var excused int64 // items, in all the other bundles together
		switch {
		case rule.num < rule.den || g.rounded:
			continue
		case g.kind == fair.Goods && (rule.notion == fair.NotionEF1 || rule.notion == fair.NotionEFX || rule.notion == fair.NotionEFXPlus):
			excused = int64(g.n - 1)
		case rule.notion != fair.NotionEF:
			continue
		}
		for i := range g.n {
			g.least[i] = max(g.least[i], ceilDiv(g.gain[0][i]+g.harm[0][i]-excused*g.top[0][i], int64(g.n)))
		}
	}
}

// need returns a value that agent i's bundle, with all the goods not yet placed,
// must reach if p is to be completed admissibly. When all items are placed it is
// exactly the least that she may have. For goods it never falls as items are placed.
func (g *judge) need(p *position, i, placed int) int64 {
	need, own := g.least[i], &p.views[i][i]
	var outside int64
	if g.looksOutside {
		outside = g.top[placed][i]
		for k := range p.views {
			if k != i {
				outside = max(outside, p.views[k][i].high)
			}
		}
		if g.prop1 {
			need = max(need, g.proportional[i]-max(outside, -own.low))
		}
	}
	for r := range g.envy {
		rule := &g.envy[r]
		envied := int64(-beyond)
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
			switch rule.notion {
			case fair.NotionEF1:
				allowance = max(other.high, -own.low)
			case fair.NotionEFX:
				allowance = spare.least
			case fair.NotionEFXPlus:
				allowance = spare.leastNonzero
			case fair.NotionEF11:
				allowance = other.high + outside
			case fair.NotionHalfFair:
				if p.count[k] < 2 {
					continue
				}
			}
			envied = max(envied, other.sum-allowance)
		}
		envied += g.harm[placed][i]
		if rule.num != rule.den && envied > 0 { // only goods take a ratio
			envied = min(ceilDiv(envied*rule.num, rule.den), beyond)
		}
		need = max(need, envied)
	}
	return need
}

// fair reports whether a complete position meets the floors, the envy rules and Prop1.
func (g *judge) fair(p *position) bool {
	for i := range g.n {
		if p.views[i][i].sum+g.slop[i] < g.need(p, i, g.m) {
			return false
		}
	}
	return !g.approximate || g.fairExactly(p.owner)
}

// ceilDiv returns ⌈a/b⌉ for b > 0.
func ceilDiv(a, b int64) int64 {
	if a > 0 {
		return (a + b - 1) / b
	}
	return a / b
}
