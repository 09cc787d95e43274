package regroup

import (
	"encoding/binary"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/rational"
)

// A ceiling is what her bundle lets another be worth, in her values.
type ceiling struct {
	whole   int64 // with all its items
	excused int64 // without the one good that the base excuses
	par     int64 // her own value, at the other's entitlement
}

// setCeilings works out the ceilings for her bundle. For PMMS they are only
// necessary: moving the least item that matters must not help both sides.
func (s *Solver) setCeilings() {
	value := s.sum(s.own)
	var worst, lightest int64 // among her chores
	hasZero := false
	for _, sort := range s.own {
		v := s.values[sort]
		worst, hasZero = min(worst, v), hasZero || v == 0
		if v < 0 {
			lightest = v
		}
	}
	for at := range s.classes {
		c := &s.classes[at]
		scaled := func(v int64) int64 { return s.floor(rational.Mul(rational.Int(v), c.relative)) }
		par := scaled(value)
		c.ceiling = ceiling{par, par, par}
		switch {
		case s.base == notion.EF || s.kind == fair.Goods:
		case s.base == notion.EF1:
			c.whole = scaled(value - worst)
		case s.base == notion.PMMS && s.kind == fair.Mixed:
			c.whole = s.beyond
		case s.base == notion.PMMS:
			c.whole = par - lightest
		case s.base == notion.EFX && hasZero:
		default: // EFX or EFX+, for chores
			c.whole = scaled(value - lightest)
		}
	}
}

// excusesLeast reports whether the base excuses a bundle's least good.
func (s *Solver) excusesLeast() bool {
	return s.kind == fair.Goods && s.base != notion.EF && s.base != notion.EF1
}

// accepts reports whether the base holds for her toward an agent of the class with this bundle.
func (s *Solver) accepts(class int, b bundle) bool {
	s.meter.Spend(4 + len(b))
	c, sum := s.classes[class].ceiling, s.sum(b)
	var excuse int64
	for _, sort := range b {
		switch v := s.values[sort]; {
		case s.base == notion.EF1:
			excuse = max(excuse, v)
		case s.excusesLeast() && (v > 0 || s.base == notion.EFX):
			excuse = v
		}
	}
	if sum > c.whole && sum-excuse > c.excused {
		return false
	}
	return s.base != notion.PMMS || s.isMaximin(class, b)
}

// isMaximin reports whether no way to split the two bundles again puts both sides above par.
func (s *Solver) isMaximin(class int, b bundle) bool {
	own, total := s.sum(s.own), s.sum(s.own)+s.sum(b)
	least, most := own+1, total-s.classes[class].par-1
	if least > most {
		return true
	}
	key := keyOf([]int{class}, b)
	if known, ok := s.paired[key]; ok {
		return known
	}
	pool := slices.Concat(s.own, b)
	slices.Sort(pool)
	var goods, chores int64
	for _, sort := range pool {
		goods, chores = goods+max(0, s.values[sort]), chores+min(0, s.values[sort])
	}
	holds := !s.hasSubsetWithin(pool, least, most, goods, chores)
	if s.meter.Out() {
		return false
	}
	remember(s.paired, key, holds)
	return holds
}

// hasSubsetWithin takes the sums of the pool's goods and of its chores.
func (s *Solver) hasSubsetWithin(pool bundle, least, most, goods, chores int64) bool {
	switch {
	case least <= 0 && 0 <= most:
		return true
	case goods < least || chores > most || !s.meter.Spend(4):
		return false
	}
	v := s.values[pool[0]]
	if s.hasSubsetWithin(pool[1:], least-v, most-v, goods-max(0, v), chores-min(0, v)) {
		return true
	}
	for first := pool[0]; len(pool) > 0 && pool[0] == first; pool = pool[1:] {
		goods, chores = goods-max(0, v), chores-min(0, v)
	}
	return s.hasSubsetWithin(pool, least, most, goods, chores)
}

func keyOf(first, second []int) string {
	key := make([]byte, 0, len(first)+len(second))
	for _, list := range [][]int{first, second} {
		for _, x := range list {
			key = binary.AppendUvarint(key, uint64(x))
		}
	}
	return string(key)
}

// mostRemembered bounds the memory of a table.
const mostRemembered = 1 << 19

func remember(table map[string]bool, key string, answer bool) {
	if len(table) >= mostRemembered {
		clear(table)
	}
	table[key] = answer
}
