package recheck

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/rational"
)

var zero = new(big.Int)

// RegroupingExists reports whether the base of an epistemic notion holds for an agent
// in some complete allocation that gives her this bundle.
func RegroupingExists(step Step, in *fair.Instance, reading *numbers.Reading, agent int, own []int) (bool, error) {
	return newRegroupSearch(step, in, reading, agent).exists(own)
}

// LeastShareBelow reports whether the base of a least share holds for an agent in some
// complete allocation that gives her less than the bound.
func LeastShareBelow(step Step, in *fair.Instance, reading *numbers.Reading, agent int, bound *big.Rat) (bool, error) {
	return newRegroupSearch(step, in, reading, agent).existsBelow(bound)
}

// A regroupSearch looks for an allocation in which the base holds for an agent. It
// places the items one by one, largest first, and reads the base at each leaf. It
// prunes by one fact: her bundle sets a ceiling on each other one, which that bundle
// can pass only by the value of one good.
type regroupSearch struct {
	step    Step
	in      *fair.Instance
	reading *numbers.Reading
	base    *notion.Definition
	kind    fair.Kind
	view    notion.View // its bundles are those placed so far
	values  []*big.Int
	unit    *big.Rat
	order   []int // all the items, in falling order of absolute value

	others []int
	rest   []int      // those outside her bundle, in that order
	rooms  []*big.Int // by agent: the ceiling, less what is placed and not excused
	goods  []*big.Int // goods[k] sums the positive values of rest[k:]
	chores []*big.Int // and chores[k] the negative ones
}

func newRegroupSearch(step Step, in *fair.Instance, reading *numbers.Reading, agent int) *regroupSearch {
	s := &regroupSearch{step: step, in: in, reading: reading, base: reading.Definition.Base, kind: fair.Kind(reading.Setting.Kind)}
	s.view = reading.View(agent, nil).In(make([][]int, in.N()))
	s.values, s.unit = rational.Integers(in.Values[agent])
	s.others, s.order = s.view.Others(), slices.Clone(s.view.Items)
	slices.SortStableFunc(s.order, func(a, b int) int {
		return cmp.Or(s.values[b].CmpAbs(s.values[a]), s.values[b].Cmp(s.values[a]))
	})
	return s
}

// existsBelow tries each bundle of her own that is worth less than the bound.
// With one more good or one chore less the base still holds for her, so among
// values of one sign she need only try bundles that no such step keeps below it.
func (s *regroupSearch) existsBelow(bound *big.Rat) (bool, error) {
	limit := rational.Ceil(rational.Quo(bound, s.unit))
	ps := fair.WeightedPS(s.in.Values[s.view.Agent], s.view.Weights[s.view.Agent])
	if s.base == notion.EF && limit.Cmp(rational.Ceil(rational.Quo(ps, s.unit))) <= 0 {
		return false, nil // whoever envies nobody has her PS
	}
	_, choresAhead := s.sumsAhead(s.order)
	var choose func(at int, own []int, sum *big.Int) (bool, error)
	choose = func(at int, own []int, sum *big.Int) (bool, error) {
		if err := s.step(8); err != nil || new(big.Int).Add(sum, choresAhead[at]).Cmp(limit) >= 0 {
			return false, err
		}
		if at == len(s.order) {
			if s.improvable(own, new(big.Int).Sub(limit, sum)) {
				return false, nil
			}
			return s.exists(own)
		}
		v := s.values[s.order[at]]
		if found, err := choose(at+1, append(slices.Clip(own), s.order[at]), new(big.Int).Add(sum, v)); found || err != nil {
			return found, err
		}
		for at < len(s.order) && s.values[s.order[at]].Cmp(v) == 0 {
			at++ // of equal items she takes the first ones
		}
		return choose(at, own, sum)
	}
	return choose(0, nil, new(big.Int))
}

// improvable reports whether a good can join her bundle, or a chore can leave it, for less than the gap.
func (s *regroupSearch) improvable(own []int, gap *big.Int) bool {
	if s.kind == fair.Mixed || len(s.others) == 0 {
		return false
	}
	return slices.ContainsFunc(s.order, func(j int) bool {
		movable := slices.Contains(own, j) == (s.kind == fair.Chores)
		return movable && s.values[j].CmpAbs(gap) < 0
	})
}

func (s *regroupSearch) sumsAhead(items []int) (goods, chores []*big.Int) {
	goods, chores = slices.Repeat([]*big.Int{zero}, len(items)+1), slices.Repeat([]*big.Int{zero}, len(items)+1)
	for at, j := range slices.Backward(items) {
		goods[at], chores[at] = goods[at+1], chores[at+1]
		if v := s.values[j]; v.Sign() > 0 {
			goods[at] = new(big.Int).Add(goods[at], v)
		} else {
			chores[at] = new(big.Int).Add(chores[at], v)
		}
	}
	return goods, chores
}

// exists tries each way to share out the items outside her bundle.
func (s *regroupSearch) exists(own []int) (bool, error) {
	s.view.Bundles[s.view.Agent] = own
	s.rest = slices.DeleteFunc(slices.Clone(s.order), func(j int) bool { return slices.Contains(own, j) })
	s.goods, s.chores = s.sumsAhead(s.rest)
	s.rooms = make([]*big.Int, s.in.N())
	for _, k := range s.others {
		ceiling, err := s.ceiling(own, k)
		if err != nil {
			return false, err
		}
		s.rooms[k] = ceiling
	}
	if s.excusesLast() && s.overflowsInPairs() {
		return false, nil
	}
	return s.place(0, 0)
}

// overflowsInPairs reports that the goods g_1 ≥ g_2 ≥ … outside her bundle cannot fit under
// the ceilings c_1 ≥ … ≥ c_k, where each bundle B needs v(B) − min(B) ≤ its ceiling.
//
// Let s < k bundles hold at most one good; they may as well hold g_1, …, g_s. Each other
// bundle has a good beside its least, so the t-th greatest of these least goods is at most
// g_{s+2t}. Summing the k − s conditions, g_{s+1} ≤ c_1 and
//
//	Σ_{j > s} g_j ≤ Σ_{t ≤ k−s} (c_t + g_{s+2t}).
//
// If that fails for every s, and s = k leaves a positive good over, nothing fits.
func (s *regroupSearch) overflowsInPairs() bool {
	var ceilings []*big.Int
	for _, k := range s.others {
		ceilings = append(ceilings, s.rooms[k])
	}
	slices.SortFunc(ceilings, func(a, b *big.Int) int { return b.Cmp(a) })
	if len(s.rest) <= len(ceilings) {
		return false
	}
	for singles := range ceilings {
		excess := new(big.Int).Set(s.goods[singles])
		for k, ceiling := range ceilings[:len(ceilings)-singles] {
			excess.Sub(excess, ceiling)
			if second := singles + 2*k + 1; second < len(s.rest) {
				excess.Sub(excess, s.values[s.rest[second]])
			}
		}
		if excess.Sign() <= 0 && s.values[s.rest[singles]].Cmp(ceilings[0]) <= 0 {
			return false
		}
	}
	return s.goods[len(ceilings)].Sign() > 0
}

// ceiling bounds what the other's bundle is worth to her, without any good that the base excuses.
func (s *regroupSearch) ceiling(own []int, other int) (*big.Int, error) {
	sum, worstChore := new(big.Int), zero
	var lightest *big.Int // of her chores, where all the items are chores; only EFX counts one that costs 0
	for _, j := range own {
		v := s.values[j]
		sum.Add(sum, v)
		if v.Cmp(worstChore) < 0 {
			worstChore = v
		}
		counts := s.kind == fair.Chores && (v.Sign() < 0 || s.base == notion.EFX)
		if counts && (lightest == nil || v.Cmp(lightest) > 0) {
			lightest = v
		}
	}
	lightest = cmp.Or(lightest, zero)
	scaled := func(dropped *big.Int) *big.Int {
		value := new(big.Rat).SetInt(new(big.Int).Sub(sum, dropped))
		return rational.Floor(rational.Mul(value, rational.Quo(s.view.Weights[other], s.view.Weights[s.view.Agent])))
	}
	switch s.base {
	case notion.EF:
		return scaled(zero), nil
	case notion.EF1:
		return scaled(worstChore), nil
	case notion.EFX, notion.EFXPlus:
		return scaled(lightest), nil
	case notion.PMMS:
		if s.kind == fair.Mixed {
			return new(big.Int).Set(s.goods[0]), nil
		}
		// Or else moving the other's least good to her, or her lightest chore to the other, would beat her value.
		return new(big.Int).Sub(scaled(zero), lightest), nil
	}
	return nil, fmt.Errorf("the search for regroupings does not know %s", s.base.Name)
}

// place tries each other agent, from the given one on, for the next item.
func (s *regroupSearch) place(at, from int) (bool, error) {
	if err := s.step(4 * len(s.others)); err != nil || s.overflows(at) {
		return false, err
	}
	bundles := s.view.Bundles
	if at == len(s.rest) {
		return BaseHolds(s.step, s.in, s.reading, s.view)
	}
	j := s.rest[at]
	for position := from; position < len(s.others); position++ {
		k := s.others[position]
		emptyTwin := func(e int) bool {
			return len(bundles[e]) == 0 && rational.Cmp(s.view.Weights[e], s.view.Weights[k]) == 0
		}
		if len(bundles[k]) == 0 && slices.ContainsFunc(s.others[:position], emptyTwin) || s.isFull(k, j) {
			continue
		}
		if s.kind == fair.Goods && s.base == notion.EF1 && at < len(s.others) && position != at {
			continue // the goods excused may as well be the largest, one in each bundle
		}
		room, next := s.rooms[k], 0
		if !s.excusesFirst(k) || s.values[j].Sign() < 0 {
			s.rooms[k] = new(big.Int).Sub(room, s.values[j])
		}
		if at >= len(s.others) && at+1 < len(s.rest) && s.values[s.rest[at+1]].Cmp(s.values[j]) == 0 {
			next = position // equal items go to agents in rising order
		}
		bundles[k] = append(bundles[k], j)
		if found, err := s.place(at+1, next); found || err != nil {
			return found, err
		}
		bundles[k], s.rooms[k] = bundles[k][:len(bundles[k])-1], room
	}
	return false, nil
}

// excusesFirst reports whether EF1 has yet to excuse the best good of a bundle, which is its first.
func (s *regroupSearch) excusesFirst(k int) bool {
	isGood := func(j int) bool { return s.values[j].Sign() > 0 }
	return s.base == notion.EF1 && !slices.ContainsFunc(s.view.Bundles[k], isGood)
}

// excusesLast reports whether the base excuses the least good of a bundle, which is its last.
func (s *regroupSearch) excusesLast() bool {
	return s.kind == fair.Goods && s.base != notion.EF && s.base != notion.EF1
}

// isFull reports whether a bundle has passed its ceiling by what had to be its last good.
func (s *regroupSearch) isFull(k, item int) bool {
	counts := s.values[item].Sign() > 0 || s.base == notion.EFX
	return s.excusesLast() && s.rooms[k].Sign() < 0 && counts
}

// overflows reports whether the items from here on cannot keep every bundle under its ceiling.
func (s *regroupSearch) overflows(at int) bool {
	room, deficit, excuses := new(big.Int), new(big.Int), 0
	for _, k := range s.others {
		switch {
		case s.rooms[k].Sign() >= 0:
			room.Add(room, s.rooms[k])
		case s.excusesLast():
			continue
		default:
			deficit.Add(deficit, s.rooms[k])
		}
		if s.excusesLast() || s.excusesFirst(k) {
			excuses++
		}
	}
	if deficit.Cmp(s.chores[at]) < 0 {
		return true
	}
	// At best the largest goods that are left are the excused ones.
	for ; at < len(s.rest) && excuses > 0; at++ {
		if v := s.values[s.rest[at]]; v.Sign() > 0 {
			excuses--
		} else {
			room.Sub(room, v)
		}
	}
	room.Add(room, deficit).Sub(room, s.chores[at])
	return room.Cmp(s.goods[at]) < 0
}
