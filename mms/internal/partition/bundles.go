package partition

import (
	"slices"
	"sort"
)

// lister lists the undominated bundles that hold one copy of a given item, the anchor.
//
// A bundle's slack is its worth beyond the need. It is dominated when it can
// pass value to another bundle and still meet the need: by giving up a good,
// taking on a chore, or trading one or two items for one worth less. Each such
// move that a choice makes possible caps the slack, and the caps prune the search.
type lister[N Number[N]] struct {
	slots   []slot[N]
	picked  []int // positions in slots
	anchor  int32
	one     N
	cost    int
	work    int
	spend   budget
	visit   func(b bundle, slack N) bool
	scratch bundle
}

// A slot is a kind in stock.
type slot[N Number[N]] struct {
	value         N
	goods, chores N // the sums from this slot on
	kind          int32
	good          bool
	count, taken  int
}

// list calls visit, which must copy what it keeps, until that or spend returns
// false. It reports whether it got through the list. The stock must have two or
// more bundles to make, and visit must leave it as it was.
func (l *lister[N]) list(st *stock[N], anchor int, need N, spend budget, visit func(b bundle, slack N) bool) bool {
	zero := st.s.zero
	l.slots, l.picked = l.slots[:0], l.picked[:0]
	l.anchor, l.one, l.cost, l.spend, l.visit = int32(anchor), zero.of(1), stepCost(st.s.total), spend, visit
	for kind, count := range st.counts {
		if kind == anchor {
			count--
		}
		if v := st.values[kind]; count > 0 {
			l.slots = append(l.slots, slot[N]{value: v, kind: int32(kind), good: v.sign() > 0, count: count})
		}
	}
	goods, chores := zero, zero
	l.slots = append(l.slots, slot[N]{value: zero})
	for i := len(l.slots) - 1; i >= 0; i-- {
		sh := &l.slots[i]
		if all := sh.value.times(int64(sh.count)); sh.good {
			goods = goods.add(all)
		} else {
			chores = chores.add(all)
		}
		sh.goods, sh.chores = goods, chores
	}
	l.work = len(l.slots)*l.cost + len(st.counts)
	return l.extend(0, st.values[anchor].sub(need), st.spare(need).add(l.one), -1, -1) && spend(l.work)
}

// extend chooses from slot i on. The slack must end under limit. The last
// good taken is in slot good, and the last chore left in slot chore, or -1.
func (l *lister[N]) extend(i int, slack, limit N, good, chore int) bool {
	for ; ; i++ {
		sh := &l.slots[i]
		if l.work += l.cost; l.work > 2000 {
			if !l.spend(l.work) {
				return false
			}
			l.work = 0
		}
		if slack.add(sh.goods).sign() < 0 || !slack.add(sh.chores).less(limit) {
			return true
		}
		if sh.count == 0 {
			return l.emit(slack)
		}
		if sh.good && slack.sign() >= 0 && sh.chores.sign() == 0 {
			// Any further good could be spared.
			return good >= 0 && !slack.less(l.slots[good].value.sub(sh.value)) || l.emit(slack)
		}
		// all caps the slack when every copy is taken, some when only some are, and none when none is.
		var all, some, none N
		if sh.good {
			if none = limit; good >= 0 {
				none = lesser(limit, l.slots[good].value.sub(sh.value))
			}
			all, some = lesser(limit, sh.value), lesser(none, sh.value)
		} else {
			if all = limit; chore >= 0 {
				all = lesser(limit, sh.value.sub(l.slots[chore].value))
			}
			size := abs(sh.value)
			some, none = lesser(all, size), lesser(limit, size)
		}
		if !l.takeCopies(i, slack, all, some, good, chore) {
			return false
		}
		if limit = none; sh.good {
			good = -1
		} else {
			chore = i
		}
	}
}

// takeCopies tries each positive number of copies from slot i, the most first.
func (l *lister[N]) takeCopies(i int, slack, all, some N, good, chore int) bool {
	sh, next := &l.slots[i], &l.slots[i+1]
	mark := len(l.picked)
	for sh.taken < sh.count {
		more := slack.add(sh.value)
		if sh.good && !more.add(next.chores).less(all) || !sh.good && more.add(next.goods).sign() < 0 {
			break
		}
		slack, l.picked = more, append(l.picked, i)
		sh.taken++
	}
	l.work += sh.taken * l.cost
	if sh.good {
		good = i
	}
	for ; sh.taken > 0; sh.taken-- {
		limit, left := all, chore
		if sh.taken < sh.count {
			if limit = some; !sh.good {
				left = i
			}
		}
		l.picked = l.picked[:mark+sh.taken]
		if !l.extend(i+1, slack, limit, good, left) {
			return false
		}
		slack = slack.sub(sh.value)
	}
	l.picked = l.picked[:mark]
	return true
}

func (l *lister[N]) emit(slack N) bool {
	if len(l.picked) <= 8 && l.tradesPair(slack) {
		return true
	}
	l.scratch = append(l.scratch[:0], l.anchor)
	for _, i := range l.picked {
		l.scratch = append(l.scratch, l.slots[i].kind)
	}
	slices.Sort(l.scratch)
	return l.visit(l.scratch, slack)
}

// tradesPair reports whether two items of the bundle can be traded for one
// left in stock that is worth no more, and less by at most the slack.
func (l *lister[N]) tradesPair(slack N) bool {
	for n, a := range slices.Backward(l.picked) {
		for _, b := range l.picked[:n] {
			x, y := &l.slots[a], &l.slots[b]
			if x.good != y.good {
				continue
			}
			l.work += 2 * l.cost
			// The sizes that would do run from low to high.
			high := abs(x.value.add(y.value))
			low := high.sub(slack)
			if !x.good {
				low, high = high, high.add(slack)
			}
			i := sort.Search(b, func(i int) bool { return !high.less(abs(l.slots[i].value)) })
			for ; i < b && !abs(l.slots[i].value).less(low); i++ {
				if sh := &l.slots[i]; sh.good == x.good && sh.taken < sh.count {
					return true
				}
			}
		}
	}
	return false
}
