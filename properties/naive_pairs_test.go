package properties_test

import (
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// Item m is in no bundle, so removing it stands for removing nothing.
func less(s set, j int) set { return s &^ (1 << j) }

// scaled brings a value on agent k's side to agent i's entitlement.
func (r *referee) scaled(value *big.Rat, i, k int) *big.Rat {
	if r.weights[i].Cmp(r.weights[k]) == 0 {
		return value
	}
	return rational.Mul(value, rational.Quo(r.weights[i], r.weights[k]))
}

// toward decides a notion for agent i, who holds mine, toward agent k, who holds theirs.
func (r *referee) toward(notion fair.Notion, i, k int, mine, theirs set, enough standard) bool {
	v, valuer := r.worth, i
	if notion == "EQ" || notion == "EQ1" || notion == "EQX" {
		valuer = k
	}
	matches := func(mine, theirs set) bool { return enough(v[i][mine], r.scaled(v[valuer][theirs], i, k)) }
	switch notion {
	case "EF", "EQ":
		return matches(mine, theirs)
	case "EF1", "EQ1":
		return some(r.m+1, func(j int) bool { return matches(less(mine, j), less(theirs, j)) })
	case "EFX", "EFX+", "EQX":
		from := theirs
		if r.chores {
			from = mine
		}
		return every(r.m, func(j int) bool {
			skipped := !from.has(j) || notion == "EFX+" && r.in.Values[i][j].Sign() == 0
			return skipped || matches(less(mine, j), less(theirs, j))
		})
	case "EF11":
		return some(r.m+1, func(added int) bool {
			return some(r.m+1, func(removed int) bool { return matches(less(mine|1<<added, r.m), less(theirs, removed)) })
		})
	case "EF(x,y)":
		return theirs == 0 || some(r.m, func(j int) bool {
			taken, copied := rational.Mul(r.parameters[0], r.in.Values[i][j]), rational.Mul(r.parameters[1], r.in.Values[i][j])
			return theirs.has(j) && inFull(rational.Add(v[i][mine], copied), r.scaled(rational.Sub(v[i][theirs], taken), i, k))
		})
	case "half-fair":
		return theirs&(theirs-1) == 0 || atLeast(big.NewRat(1, 2))(v[i][mine], v[i][theirs])
	case "SD-EF":
		return r.dominates(i, k, r.indicator(mine), r.indicator(theirs), 0)
	case "SD-EF1":
		return r.dominates(i, k, r.indicator(mine), r.indicator(theirs), 1)
	case "PPROP", "PMMS", "PAPS":
		return enough(v[i][mine], r.shareIn(division{pairwiseBases[notion], i, 1<<i | 1<<k, mine | theirs}))
	}
	panic("the referee has no ex-post definition of " + notion)
}

func (r *referee) indicator(s set) []*big.Rat {
	parts := zeros(r.m)
	for j := range parts {
		parts[j] = rational.Int(int(s >> j & 1))
	}
	return parts
}

// dominates tries each value of hers that is not 0 as the threshold.
func (r *referee) dominates(i, k int, mine, theirs []*big.Rat, excused int) bool {
	row := r.in.Values[i]
	return every(r.m, func(t int) bool {
		held := func(parts []*big.Rat) *big.Rat {
			sum := new(big.Rat)
			for j, part := range parts {
				if rational.Abs(row[j]).Cmp(rational.Abs(row[t])) >= 0 {
					sum.Add(sum, part)
				}
			}
			return sum
		}
		switch row[t].Sign() {
		case +1:
			return inFull(held(mine), r.scaled(rational.Sub(held(theirs), rational.Int(excused)), i, k))
		case -1:
			return inFull(r.scaled(held(theirs), i, k), rational.Sub(held(mine), rational.Int(excused)))
		}
		return true
	})
}

// leastItems has, for each other agent, her value for the least item of that bundle, or 0 if it is empty.
func (r *referee) leastItems(i int, a []set) []*big.Rat {
	var least []*big.Rat
	for k, bundle := range a {
		var values []*big.Rat
		for j, v := range r.in.Values[i] {
			if bundle.has(j) {
				values = append(values, v)
			}
		}
		if len(values) == 0 {
			values = zeros(1)
		}
		if k != i {
			least = append(least, rational.Min(values[0], values...))
		}
	}
	return least
}
