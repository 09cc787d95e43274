package partition

import (
	"math"
	"math/bits"
	"sync"

	"github.com/certify-fair/certify/internal/solve/effort"
)

const maxTinyItems = 16

// tiny is a branch and bound for a few items that needs no set-up. It takes a
// bundle at a time, found by meeting in the middle, and raises its need with
// each partition that it finds.
type tiny struct {
	values     []int64
	repeats    uint64
	need, most int64 // the search is for a least sum from need to most
	work       int   // left to spend
	found      bool
	path, best [maxTinyItems + 1]uint64 // the bundles, by how many are left
	space      [maxTinyItems + 1][2][1 << (maxTinyItems / 2)]subset
}

var tinyPool = sync.Pool{New: func() any { return new(tiny) }}

// solveTiny tries to settle a row of few items at once.
func (s *solver[N]) solveTiny(meter *effort.Meter) {
	if len(s.v) > maxTinyItems || s.k > maxTinyItems {
		return
	}
	t := tinyPool.Get().(*tiny)
	defer tinyPool.Put(t)
	work := int(min(100_000, meter.Limit()))
	most := s.scaleUp(s.upper)
	if s.Goal != nil {
		most = s.scaleUp(s.wanted())
	}
	finished := t.solve(s.scaled, s.repeats(), s.k, s.scaleUp(s.wanted()), most, work)
	if t.found {
		var owner [maxTinyItems]int
		t.owners(owner[:], s.k)
		s.offer(owner[:len(s.v)])
	}
	if finished && t.need <= most {
		s.refuteScaled(t.need)
	}
	meter.Spend(work - t.work)
}

// solve looks for the best partition that reaches need, but is content with
// most. It reports whether the work sufficed.
func (t *tiny) solve(values []int64, repeats uint64, k int, need, most int64, work int) bool {
	t.values, t.repeats, t.need, t.most, t.work, t.found = values, repeats, need, most, work, false
	var total int64
	for _, v := range values {
		total += v
	}
	t.split(1<<len(values)-1, k, total, math.MaxInt64)
	return t.work > 0
}

// owners writes each item's bundle in the best partition.
func (t *tiny) owners(owner []int, k int) {
	for b, set := range t.best[1 : k+1] {
		for ; set != 0; set &= set - 1 {
			owner[bits.TrailingZeros64(set)] = b
		}
	}
}

// split divides the stock into k bundles; least is the least sum of those before.
func (t *tiny) split(stock uint64, k int, total, least int64) {
	if k == 1 || stock == 0 {
		if least = min(least, total); least >= t.need {
			clear(t.path[:k])
			t.path[k] = stock
			t.best, t.need, t.found = t.path, least+1, true
		}
		return
	}
	var items [maxTinyItems]subset
	n := 0
	for set := stock; set != 0; set &= set - 1 {
		items[n] = subset{t.values[bits.TrailingZeros64(set)], set & -set}
		n++
	}
	first, half := items[0], (n+1)/2
	left, right := subsetsOf(items[1:half], t.space[k][0][:]), subsetsOf(items[half:n], t.space[k][1][:])
	t.work -= 30 + 6*(len(left)+len(right))
	from := len(right)
	for _, l := range left {
		base := first.sum + l.sum
		for from > 0 && base+right[from-1].sum >= t.need {
			from--
		}
		for _, r := range right[from:] {
			sum, set := base+r.sum, first.items|l.items|r.items
			if total-sum < int64(k-1)*t.need {
				break
			}
			if t.work -= 3; sum < t.need || skipsCopy(set, stock, t.repeats) {
				continue
			}
			t.path[k] = set
			t.split(stock&^set, k-1, total-sum, min(least, sum))
			if least < t.need || t.need > t.most || t.work <= 0 {
				return
			}
		}
	}
}
