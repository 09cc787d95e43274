package partition

import (
	"math"
	"math/bits"
)

// coverSearch looks for disjoint subsets, from a list, that use every item.
// Its stock holds the first copies of equal items, as the subsets do.
type coverSearch struct {
	n       int
	repeats uint64
	need    int64
	sharp   bool // the sums are exact, so that one subset can dominate another
	// found takes a partition, and returns the next need, or math.MaxInt64 to stop.
	found    func(owner []int) int64
	spend    budget
	itemCost int // of valuing an item in found
	work     int // not yet reported
	stopped  bool
	path     []subset // the bundles, by how many are left
	levels   []coverLevel
}

// coverLevel is the scratch space of one depth of the search.
type coverLevel struct {
	index
	live, child []uint64
	tried       []subset
	nogoods     []uint64
}

// run searches the subsets, and reports whether it got to the end.
func (c *coverSearch) run(subsets []subset, k int, total int64) bool {
	root := &c.levels[0]
	root.subsets = subsets[upTo(subsets, c.need-1):]
	root.subsets = root.subsets[:upTo(root.subsets, total-int64(k-1)*c.need)]
	root.live = root.build(c.n, root.live)
	c.work += 5*len(root.subsets) + 200
	c.search(&root.index, root.live, 1<<c.n-1, k, total, math.MaxInt64)
	return !c.stopped
}

// search divides the stock into k bundles, from the live subsets of x, all of
// which are in stock. The least sum of the bundles before is least.
func (c *coverSearch) search(x *index, live []uint64, stock uint64, k int, total, least int64) {
	if k == 1 || stock == 0 {
		c.report(k)
		return
	}
	lv, n := &c.levels[k], bits.OnesCount64(stock)
	for more := true; more && least >= c.need; {
		if c.work += 120 + 8*len(live); c.work > 2000 {
			c.stopped, c.work = c.stopped || !c.spend(c.work), 0
		}
		if c.stopped || !c.limitSizes(x, live, stock, k) {
			return
		}
		item, choices := c.scarcest(x, live, stock)
		if choices == 0 {
			return
		}
		// Every partition has a subset with that item. But subsets with fewer
		// items than the average are often scarcer still, and once they have
		// been tried, none can have many more than the average.
		small, few := scarceSize(x, live, (n-1)/k, choices/c.scarcity())
		if more = few > 0; more {
			choices = few
		}
		if x != &lv.index && k > 3 && len(live) > 2 && lv.compact(x, live, choices) {
			x, live = &lv.index, lv.live
			c.work += 8 * len(x.subsets)
		}
		class := x.holding(item)
		if more {
			class = x.atMost(small)
		}
		c.branch(x, live, class, stock, k, total, least)
	}
}

// branch tries each live subset of a class as the next bundle, and strikes it out.
func (c *coverSearch) branch(x *index, live, class []uint64, stock uint64, k int, total, least int64) {
	lv, words := &c.levels[k], len(live)
	lv.child, lv.tried = resized(lv.child, words), lv.tried[:0]
	for w, marked := range class[:len(live)] {
		for set := marked & live[w]; set != 0 && !c.stopped && least >= c.need; set &= set - 1 {
			chosen := x.subsets[64*w+bits.TrailingZeros64(set)]
			// The bundle after it is worth top at most.
			top := total - chosen.sum - int64(k-2)*c.need
			if top >= c.need && chosen.sum >= c.need && c.findNogoods(chosen, lv) {
				for x.subsets[64*(words-1)].sum > top && words > 1 {
					words--
				}
				child, gone := lv.child[:words], c.lastCopies(chosen.items, stock)
				copy(child, live)
				child[words-1] &= 1<<upTo(x.subsets[64*(words-1):min(64*words, len(x.subsets))], top) - 1
				x.strike(child, gone, lv.nogoods)
				c.work += words * len(lv.nogoods)
				c.path[k] = subset{chosen.sum, gone}
				c.search(x, child, stock&^gone, k-1, total-chosen.sum, min(least, chosen.sum))
			}
			if live[w] &^= set & -set; c.sharp && len(lv.tried) < 128 && top >= c.need {
				lv.tried = append(lv.tried, chosen)
			}
		}
	}
}

// findNogoods compares s with each subset tried before it, which is worth no
// more. A bundle that holds all that s lacks of that subset could trade with
// s, and gain, to give a partition that has been seen. So two such items are
// a nogood, which no bundle may hold. It reports whether s is still worth
// trying, which it is not if it lacks a single item.
func (c *coverSearch) findNogoods(s subset, lv *coverLevel) bool {
	twins := c.repeats | c.repeats>>1
	lv.nogoods = lv.nogoods[:0]
	c.work += 2 * len(lv.tried)
	for _, t := range lv.tried {
		lacks := t.items &^ s.items
		if n := bits.OnesCount64(lacks); n <= 2 && t.sum >= c.need {
			if n <= 1 {
				return false
			}
			if lacks&twins == 0 {
				lv.nogoods = append(lv.nogoods, lacks)
			}
		}
	}
	return true
}

// limitSizes counts the fewest items that k live subsets can hold. It reports
// whether the stock has that many, and strikes out the subsets that are too large for what is over.
func (c *coverSearch) limitSizes(x *index, live []uint64, stock uint64, k int) bool {
	n := bits.OnesCount64(stock)
	if n/k+1 >= sizes {
		return true
	}
	size := max(0, n/k-1)
	for size > 0 && common(live, x.atMost(size-1)) > 0 {
		size--
	}
	for fewest := size * k; size < sizes; size++ {
		// Each subset of more items than size adds one more.
		larger := k - x.mostDisjoint(live, x.atMost(size), c.repeats|c.repeats>>1, k)
		if fewest += larger; fewest > n {
			return false
		}
		if larger == 0 {
			if top := size + n - fewest; top < sizes {
				for w, marked := range x.atMost(top)[:len(live)] {
					live[w] &= marked
				}
			}
			break
		}
	}
	return true
}

// scarcest picks, of the largest items in stock, the one in the fewest live subsets.
func (c *coverSearch) scarcest(x *index, live []uint64, stock uint64) (item, choices int) {
	choices = math.MaxInt
	// Of equal items, only the first is sure to be in a subset as it is listed.
	for items, tried := stock&^c.repeats, 0; items != 0 && tried < 6 && choices > 0; items, tried = items&(items-1), tried+1 {
		i := bits.TrailingZeros64(items)
		if n := common(live, x.holding(i)); n < choices {
			item, choices = i, n
		}
	}
	return item, choices
}

// scarcity is how many times fewer the small subsets must be, to be branched on
// first. Where the items divide evenly a partition needs none, so they prune less.
func (c *coverSearch) scarcity() int {
	if bundles := len(c.path) - 1; c.n%bundles == 0 {
		return 7
	}
	return 3
}

// scarceSize finds the greatest size, up to a given one, that no more than limit live subsets are within, and counts those.
func scarceSize(x *index, live []uint64, size, limit int) (scarce, count int) {
	for ; 0 <= size && size < sizes; size-- {
		if count := common(live, x.atMost(size)); count <= limit {
			return size, count
		}
	}
	return 0, 0
}

// compact indexes the live subsets afresh, if the children will repay that.
func (lv *coverLevel) compact(x *index, live []uint64, children int) bool {
	count := common(live, live)
	if children*(len(live)-count/64-1) < count*3/2+24 {
		return false
	}
	lv.subsets = resized(lv.subsets, count)[:0]
	for w, word := range live {
		for ; word != 0; word &= word - 1 {
			lv.subsets = append(lv.subsets, x.subsets[64*w+bits.TrailingZeros64(word)])
		}
	}
	lv.live = lv.build(x.items, lv.live)
	return true
}

// lastCopies trades the items of a subset for the last of their equals in stock.
func (c *coverSearch) lastCopies(items, stock uint64) uint64 {
	for {
		// Each run of copies whose next equal is in stock moves up by one.
		blocked := items & ((stock & c.repeats &^ items) >> 1)
		if blocked == 0 {
			return items
		}
		items ^= blocked | blocked<<1
	}
}

// report passes on the bundles of the path, with the stock as one more.
func (c *coverSearch) report(k int) {
	owner := make([]int, c.n)
	for b := k + 1; b < len(c.path); b++ {
		for set := c.path[b].items; set != 0; set &= set - 1 {
			owner[bits.TrailingZeros64(set)] = b - 1
		}
	}
	need := c.found(owner)
	if c.stopped = !c.spend(c.n*c.itemCost) || need == math.MaxInt64; !c.stopped {
		c.need = max(c.need, need)
	}
}
