package regroup

import (
	"cmp"
	"iter"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
)

// shareOut looks for placements of all that is outside her bundle.
func (s *Solver) shareOut(own bundle) bool {
	const setUp = 300 // steps for each class, spent in fractions
	s.meter.Spend(setUp * len(s.classes))
	s.own, s.chosen = own, nil
	s.setCeilings()
	clear(s.failed)
	clear(s.paired)
	var open []int // the class of each other agent
	for at, c := range s.classes {
		open = append(open, slices.Repeat([]int{at}, len(c.agents))...)
	}
	stock := s.stock(own)
	if s.base != notion.EF1 || s.kind != fair.Goods {
		return s.pack(stock, open)
	}
	// The goods excused may as well be the largest, one in each bundle. The rest is as for EF.
	rest := all(stock)
	largest := rest[:min(len(open), len(rest))]
	plain := *s
	plain.base = notion.EF
	if !plain.pack(less(stock, largest), open) {
		return false
	}
	s.chosen = plain.chosen
	for k, sort := range largest {
		s.chosen[k].bundle = append(bundle{sort}, s.chosen[k].bundle...)
	}
	return true
}

func (s *Solver) pack(stock, open []int) bool {
	if s.cannotFit(all(stock), open) {
		return false
	}
	return s.greedy(stock, open, true) || s.greedy(stock, open, false) || s.complete(stock, open)
}

// greedy hands out the items, largest first, each to the agent who has the most
// room for it or, for goods that are not to be spread, the least that will do.
func (s *Solver) greedy(stock, open []int, spread bool) bool {
	placements := make([]placement, len(open))
	rooms := make([]int64, len(open))
	for k, class := range open {
		placements[k].class, rooms[k] = class, s.classes[class].whole
	}
	for _, sort := range all(stock) {
		best, v := -1, s.values[sort]
		wantsRoom := spread && v >= 0
		for k, p := range placements {
			if best >= 0 && (wantsRoom && rooms[k] <= rooms[best] || !wantsRoom && rooms[k] >= rooms[best]) {
				continue
			}
			if s.kind != fair.Goods || s.accepts(p.class, append(slices.Clip(p.bundle), sort)) {
				best = k
			}
		}
		if !s.meter.Spend(len(open)) || best < 0 {
			return false
		}
		placements[best].bundle = append(placements[best].bundle, sort)
		rooms[best] -= v
	}
	if slices.ContainsFunc(placements, func(p placement) bool { return !s.accepts(p.class, p.bundle) }) {
		return false
	}
	s.chosen = placements
	return true
}

// batch is how many bundles are ranked at a time, the fullest first.
const batch = 256

// complete gives some agent the bundle that holds the largest item, and goes on with the rest.
func (s *Solver) complete(stock, open []int) bool {
	rest := all(stock)
	if len(open) == 0 {
		return len(rest) == 0
	}
	if len(open) == 1 || len(rest) == 0 {
		return s.accepts(open[0], rest) && s.place(placement{open[0], rest}, stock, open)
	}
	key := keyOf(stock, open)
	if !s.meter.Spend(100+4*len(rest)) || s.failed[key] || s.cannotFit(rest, open) {
		return false
	}
	var candidates []placement
	tryAll := func() bool {
		slack := func(p placement) int64 { return s.classes[p.class].whole - s.sum(p.bundle) }
		slices.SortStableFunc(candidates, func(a, b placement) int { return cmp.Compare(slack(a), slack(b)) })
		found := slices.ContainsFunc(candidates, func(p placement) bool { return s.place(p, stock, open) })
		candidates = candidates[:0]
		return found
	}
	for _, class := range slices.Compact(slices.Clone(open)) {
		for b := range s.undominated(stock, rest[:1], func(b bundle) bool { return s.accepts(class, b) }) {
			candidates = append(candidates, placement{class, b})
			if len(candidates) == batch && tryAll() {
				return true
			}
		}
	}
	if tryAll() {
		return true
	}
	remember(s.failed, key, true)
	return false
}

func (s *Solver) place(p placement, stock, open []int) bool {
	at := slices.Index(open, p.class)
	if !s.complete(less(stock, p.bundle), slices.Delete(slices.Clone(open), at, at+1)) {
		return false
	}
	s.chosen = append(s.chosen, p)
	return true
}

// undominated returns the bundles that pass a test and begin with these items.
// A part of a bundle of goods passes if the whole does, and so does one with a
// smaller item in place of a larger. So only bundles that can neither grow nor trade
// up are needed. Chores are the mirror image; among mixed values every bundle is.
func (s *Solver) undominated(stock []int, start bundle, passes func(bundle) bool) iter.Seq[bundle] {
	return func(yield func(bundle) bool) {
		left := less(stock, start)
		var extend func(b bundle) bool
		extend = func(b bundle) bool {
			if !s.meter.Spend(8) {
				return false
			}
			ok := passes(b)
			if s.kind == fair.Goods && !ok {
				return true
			}
			from := 0
			if len(b) > 0 {
				from = b[len(b)-1]
			}
			for sort := from; sort < len(left) && (s.kind != fair.Chores || !ok); sort++ {
				if left[sort] == 0 {
					continue
				}
				left[sort]--
				if !extend(append(b, sort)) {
					return false
				}
				left[sort]++
			}
			return !ok || s.dominated(b, len(start), left, passes) || yield(slices.Clone(b))
		}
		extend(append(make(bundle, 0, len(s.sortOf)), start...))
	}
}

// dominated reports whether a bundle still passes after a step that leaves the
// others an easier stock. Its first items are fixed.
func (s *Solver) dominated(b bundle, fixed int, left []int, passes func(bundle) bool) bool {
	if s.kind == fair.Mixed {
		return false
	}
	trial := make(bundle, 0, len(b)+1)
	passesWith := func(dropped, added int) bool {
		trial = append(trial[:0], b...)
		if dropped >= 0 {
			trial = slices.Delete(trial, dropped, dropped+1)
		}
		at, _ := slices.BinarySearch(trial, added)
		return passes(slices.Insert(trial, at, added))
	}
	direction := +1 // toward the items that are better to hold: lighter chores
	if s.kind == fair.Goods {
		direction = -1
		if smallest := nextInStock(left, len(left), -1); smallest >= 0 && passesWith(-1, smallest) {
			return true
		}
	}
	for at := len(b) - 1; at >= fixed; at-- {
		if other := nextInStock(left, b[at], direction); other >= 0 && passesWith(at, other) {
			return true
		}
	}
	return false
}

// nextInStock returns the nearest other sort in one direction of which an item is left, or −1.
func nextInStock(left []int, sort, direction int) int {
	for sort += direction; sort >= 0 && sort < len(left); sort += direction {
		if left[sort] > 0 {
			return sort
		}
	}
	return -1
}

// cannotFit compares the sum of the items with the sum of the ceilings.
func (s *Solver) cannotFit(rest bundle, open []int) bool {
	if s.excusesLeast() {
		return s.cannotFitExcusingLeast(rest, open)
	}
	total, excuses := s.sum(rest), 0
	for _, class := range open {
		total -= s.classes[class].whole
	}
	for _, sort := range rest {
		if s.base == notion.EF1 && s.values[sort] > 0 && excuses < len(open) {
			total, excuses = total-s.values[sort], excuses+1
		}
	}
	return total > 0
}

// Some agents hold at most one good, which may as well be the largest ones. Each other
// holds two or more, so the goods excused are at most the second, the fourth, … of the rest.
func (s *Solver) cannotFitExcusingLeast(rest bundle, open []int) bool {
	s.meter.Spend(len(open) * len(open))
	total := s.sum(rest)
	for singles := 0; singles <= min(len(open), len(rest)); singles++ {
		excess := total
		for k, class := range open[:len(open)-singles] {
			excess -= s.classes[class].excused
			if second := singles + 2*k + 1; second < len(rest) {
				excess -= s.values[rest[second]]
			}
		}
		if singles == len(rest) {
			return false
		}
		largest := s.values[rest[singles]]
		mustBeSingle := singles < len(open) && largest > s.classes[open[0]].excused
		if excess <= 0 && !mustBeSingle {
			return false
		}
		total -= largest
	}
	return true
}
