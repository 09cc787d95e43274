package walk

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/rational"
)

// shortfallBounds tell when the items left cannot give every agent what she must have.
// Each agent's numbers are in her own unit.
type shortfallBounds struct {
	*partitionWalk
	rest   [][]remainder // by agent, then the number of items placed
	floors []*big.Int    // what each agent gets in any admissible allocation
	rules  []needRule
	sums   []weightedSum
	needs  []big.Int
}

// A remainder sums up the items from some place on.
type remainder struct {
	goods, chores *big.Int
	best          *big.Int // the greatest value, or 0 if that is greater
	lightest      *big.Int // the least absolute value; nil if there is no item
}

// A needRule raises need to a value that an agent's bundle, with all the goods that she
// may still get, must reach. Among goods, her bundle must reach it in the end.
type needRule func(agent int, need *big.Int) error

// A weightedSum has a weight for each agent and, for each number of items placed,
// the most weighted value that the others can bring.
type weightedSum struct{ weights, most []*big.Int }

func newShortfallBounds(w *partitionWalk, weights [][]*big.Rat) (*shortfallBounds, error) {
	b := &shortfallBounds{partitionWalk: w, floors: slices.Clone(w.Floors), needs: make([]big.Int, w.In.N())}
	for i, values := range w.values {
		rest := make([]remainder, len(values)+1)
		rest[len(values)] = remainder{goods: zero, chores: zero, best: zero}
		for at := len(values) - 1; at >= 0; at-- {
			v, r := values[at], rest[at+1]
			if v.Sign() > 0 {
				r.goods, r.best = new(big.Int).Add(r.goods, v), greaterOf(r.best, v)
			} else {
				r.chores = new(big.Int).Add(r.chores, v)
			}
			if r.lightest == nil || v.CmpAbs(r.lightest) < 0 {
				r.lightest = new(big.Int).Abs(v)
			}
			rest[at] = r
		}
		b.rest, b.floors[i] = append(b.rest, rest), greaterOf(b.floors[i], rest[0].chores)
	}
	const mostVectors = 8
	if len(weights) > mostVectors {
		return nil, reject("a search has more than %d vectors of weights", mostVectors)
	}
	for _, vector := range weights {
		b.addWeights(vector)
	}
	if !w.guided {
		b.addWeights(w.evenWeights())
	}
	return b, nil
}

// evenWeights make the whole of the items count the same for each agent.
func (l *leaf) evenWeights() []*big.Rat {
	weights := make([]*big.Rat, l.In.N())
	for i, row := range l.In.Values {
		weights[i] = new(big.Rat)
		for _, v := range row {
			weights[i].Add(weights[i], rational.Abs(v))
		}
		if weights[i].Sign() > 0 {
			weights[i].Inv(weights[i])
		}
	}
	return weights
}

func (b *shortfallBounds) addWeights(perValue []*big.Rat) {
	perUnit := make([]*big.Rat, len(perValue))
	for i, weight := range perValue {
		perUnit[i] = rational.Mul(weight, b.units[i])
	}
	weights, _ := rational.Integers(perUnit)
	most := make([]*big.Int, len(b.order)+1)
	most[len(b.order)] = zero
	for at := len(b.order) - 1; at >= 0; at-- {
		var best *big.Int
		for i, weight := range weights {
			if b.allowed[b.order[at]][i] {
				best = greaterOf(best, new(big.Int).Mul(weight, b.values[i][at]))
			}
		}
		most[at] = most[at+1] // if nobody may hold the item there is no allocation, and any bound is right
		if best != nil {
			most[at] = best.Add(best, most[at+1])
		}
	}
	b.sums = append(b.sums, weightedSum{weights, most})
}

// take uses a requirement for bounds if it can, and reports whether they then say all of it.
func (b *shortfallBounds) take(r Requirement) bool {
	_, isRational := r.Ratio.Rat()
	switch d := r.Definition; {
	case d == notion.Complete, d == notion.Feasible, d == notion.FPO:
		return true
	case d == notion.Prop1:
		b.rules = append(b.rules, b.prop1Rule())
		return true
	case isEnvy(d):
		b.rules = append(b.rules, b.envyRule(r))
		b.implyShares(d, r.Least)
		if b.kind == fair.Goods && r.Least.Cmp(rational.Int(1)) > 0 && (d == notion.EF || excusesOneItem(d)) {
			b.rules = append(b.rules, b.summedRule(r))
		}
		return isRational
	case envyLike[d] != nil:
		b.rules = append(b.rules, b.envyRule(r))
		return true
	case d.Family == notion.EpistemicFamily:
		b.implyShares(d.Base, rational.Int(1))
	case isRational && b.hasPairShares(d):
		rule, fits := b.pairRule(r)
		if fits {
			b.rules = append(b.rules, rule)
		}
		return fits && d.Family == notion.PairwiseFamily
	}
	return false
}

// fallShort reports whether no way to place the items left gives every agent what she needs.
func (b *shortfallBounds) fallShort() (bool, error) {
	var most big.Int
	for i := range b.needs {
		need := b.needs[i].Set(b.floors[i])
		for _, raise := range b.rules {
			if err := raise(i, need); err != nil {
				return false, err
			}
		}
		if most.Add(b.views[i][i].Sum, b.rest[i][b.firstOpen(i)].goods).Cmp(need) < 0 {
			return true, nil
		}
	}
	switch b.kind {
	case fair.Goods:
		return b.lackValue() || b.lackGoods(), nil
	case fair.Chores:
		return b.lackValue() || b.lackRoom(), nil
	}
	return b.lackValue(), nil
}

// lack sets z to the least that the items left must be worth to an agent who gets them.
func (b *shortfallBounds) lack(z *big.Int, agent int) *big.Int {
	own := b.views[agent][agent].Sum
	if b.kind != fair.Goods {
		return z.Sub(b.floors[agent], own)
	}
	if own.Cmp(&b.needs[agent]) >= 0 {
		return z.SetInt64(0)
	}
	return z.Sub(&b.needs[agent], own)
}

// lackValue reports whether, under some weights, the agents lack more than the items left can bring.
func (b *shortfallBounds) lackValue() bool {
	var total, lack, weighted big.Int
	for _, sum := range b.sums {
		total.SetInt64(0)
		for i, weight := range sum.weights {
			total.Add(&total, weighted.Mul(weight, b.lack(&lack, i)))
		}
		if total.Cmp(sum.most[len(b.owners)]) > 0 {
			return true
		}
	}
	return false
}

// lackGoods reports whether the agents need more goods than are left, even if each were their best.
func (b *shortfallBounds) lackGoods() bool {
	var wanted, lack big.Int
	for i := range b.needs {
		if b.lack(&lack, i).Sign() > 0 {
			wanted.Add(&wanted, divideUp(&lack, b.rest[i][b.firstOpen(i)].best, false))
		}
	}
	return wanted.Cmp(big.NewInt(int64(len(b.order)-len(b.owners)))) > 0
}

// lackRoom reports whether the agents can bear fewer chores than are left, even if each were their lightest.
func (b *shortfallBounds) lackRoom() bool {
	var room, lack big.Int
	for i := range b.needs {
		lightest := b.rest[i][len(b.owners)].lightest
		if lightest == nil || lightest.Sign() == 0 {
			return false
		}
		spare := lack.Neg(b.lack(&lack, i))
		room.Add(&room, spare.Div(spare, lightest))
	}
	return room.Cmp(big.NewInt(int64(len(b.order)-len(b.owners)))) < 0
}

// The need rules read some notions on a partial allocation. Each takes the best that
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
			best = greaterOf(best, views[agent].BestGood)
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
	shares := make([]*big.Int, b.In.N())
	for i := range shares {
		shares[i] = b.entitled(i, zero)
	}
	var relief, least big.Int
	return func(i int, need *big.Int) error {
		relief.Neg(b.views[i][i].WorstChore)
		raiseTo(need, least.Sub(shares[i], greaterOf(&relief, b.bestGoodOutside(i))))
		return nil
	}
}
