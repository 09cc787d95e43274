package existence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
)

// fairExactly is judge.fair in math/big, for when machine values are rounded.
func (g *judge) fairExactly(owner []int) bool {
	for i := range g.n {
		own := g.worth(owner, i, i)
		if g.floor[i] != nil && own.Cmp(g.floor[i]) < 0 {
			return false
		}
		bundles := make([][]*big.Int, g.n)
		outside := new(big.Int) // the best item that is not hers, if it is a good
		for j, k := range owner {
			v := g.exact[j][i]
			bundles[k] = append(bundles[k], v)
			if k != i {
				outside = greater(outside, v)
			}
		}
		burden := new(big.Int).Neg(extreme(bundles[i], -1))
		if g.prop1 {
			helped := new(big.Int).Add(own, greater(outside, burden))
			if helped.Mul(helped, big.NewInt(int64(g.n))).Cmp(g.total[i]) < 0 {
				return false
			}
		}
		for k, other := range bundles {
			if k == i {
				continue
			}
			theirs := g.worth(owner, i, k)
			for _, rule := range g.envy {
				allowance := g.allowance(rule.notion, bundles[i], other, outside, burden)
				if allowance == nil {
					continue
				}
				envied := new(big.Int).Sub(theirs, allowance)
				if new(big.Int).Mul(own, rule.ratio.Denom()).Cmp(envied.Mul(envied, rule.ratio.Num())) < 0 {
					return false
				}
			}
		}
	}
	return true
}

// allowance returns how much envy of the other bundle a notion excuses, or nil if it excuses any.
func (g *judge) allowance(notion fair.Notion, own, other []*big.Int, outside, burden *big.Int) *big.Int {
	switch notion {
	case fair.NotionEF1:
		return greater(extreme(other, +1), burden)
	case fair.NotionEF11:
		return new(big.Int).Add(extreme(other, +1), outside)
	case fair.NotionEFX, fair.NotionEFXPlus:
		spare := other
		if g.kind != fair.Goods {
			spare = own
		}
		if notion == fair.NotionEFXPlus {
			spare = slices.DeleteFunc(slices.Clone(spare), func(v *big.Int) bool { return v.Sign() == 0 })
		}
		if len(spare) == 0 {
			return nil
		}
		return new(big.Int).Abs(slices.MinFunc(spare, (*big.Int).CmpAbs))
	case fair.NotionHalfFair:
		if len(other) < 2 {
			return nil
		}
	}
	return new(big.Int)
}

// extreme returns the greatest (side +1) or least (side −1) of 0 and the values.
func extreme(values []*big.Int, side int) *big.Int {
	best := new(big.Int)
	for _, v := range values {
		if v.Cmp(best) == side {
			best = v
		}
	}
	return best
}

func greater(a, b *big.Int) *big.Int {
	if a.Cmp(b) < 0 {
		return b
	}
	return a
}
