package partition

import (
	"math"
	"math/bits"
	"slices"
	"sort"
)

const maxCoverItems = 64

// expectedGap estimates, as a power of two, how far under the average the best
// least sum of the shadow lies. Taking the sums of a random partition as
// normal, it is the gap within which one of the k^n/k! partitions is expected.
// It only steers the search.
func (s *solver[N]) expectedGap() int64 {
	squares := 1.0
	for _, v := range s.shadow {
		squares += float64(float64(v) * float64(v))
	}
	k := float64(s.k)
	factorial, _ := math.Lgamma(k + 1)
	partitions := (float64(len(s.v))*math.Log(k) - factorial) / (k - 1)
	simplex := math.Log(k) - (factorial-1.5*math.Log(k))/(k-1)
	logGap := math.Log(2*math.Pi*squares/k)/2 - partitions - simplex
	if logGap < 0 {
		return 0
	}
	return 1 << min(60, int(logGap/math.Ln2+0.5))
}

// cover follows Schreiber and Korf's cached iterative weakening. It lists
// every subset that could be a bundle if the least sum is within some gap of
// the upper bound, searches that list for a partition, and widens the gap
// until there is one.
func (s *solver[N]) cover(spend budget) {
	c := coverSearch{n: len(s.v), repeats: s.repeats(), spend: spend, path: make([]subset, s.k+1), levels: make([]coverLevel, s.k+1)}
	c.found = func(owner []int) int64 {
		if s.offer(owner); s.settled() {
			return math.MaxInt64
		}
		return s.shade(s.wanted())
	}
	var total int64
	for _, v := range s.shadow {
		total += v
	}
	var cached []subset
	start, listed := s.shade(s.upper), int64(math.MaxInt64)
	for gap := s.expectedGap(); !s.settled(); gap += gap/int64(max(1, s.k-3)) + 1 {
		wanted := s.shade(s.wanted())
		need := max(wanted, min(start-gap, s.shade(s.upper)))
		if need < listed {
			// Few bundles have short lists that are slow to make, so those are made with room to spare.
			listed = max(wanted, need-min(gap, 1<<55)*int64(max(1, 128>>s.k))/2)
			w := window{values: s.shadow, repeats: c.repeats, low: listed, high: total - int64(s.k-1)*listed, limit: int(min(s.Memory/256, 1<<22)), spend: spend}
			var ok bool
			if cached, ok = w.list(); !ok {
				return
			}
		}
		if c.need = need; !c.run(cached, s.k, total) {
			return
		}
		// Every partition that reaches c.need has been offered.
		bound := s.unit.times(c.need - 1)
		if bound.less(s.lower) {
			bound = s.lower
		}
		s.tighten(bound)
	}
}

// coverSearch looks for disjoint subsets, from a list, that use every item.
// Its stock holds the first copies of equal items, as the subsets do.
type coverSearch struct {
	n       int
	repeats uint64
	need    int64
	// found takes a partition, and returns the next need, or math.MaxInt64 to stop.
	found   func(owner []int) int64
	spend   budget
	stopped bool
	path    []subset // the bundles, by how many are left
	levels  []coverLevel
}

// An index is a list of subsets in ascending order of sum, with a bitset for
// each item that marks the subsets that hold it.
type index struct {
	subsets []subset
	words   int
	holding []uint64
}

type coverLevel struct {
	index
	live, child []uint64
}

func (x *index) of(item int) []uint64 { return x.holding[item*x.words : (item+1)*x.words] }

// build indexes lv.subsets, and marks them all live.
func (lv *coverLevel) build(n int) {
	lv.words = (len(lv.subsets) + 63) / 64
	lv.holding = slices.Grow(lv.holding[:0], n*lv.words)[:n*lv.words]
	lv.live = slices.Grow(lv.live[:0], lv.words)[:lv.words]
	for w := range lv.words {
		var block [64]uint64
		chunk := lv.subsets[64*w : min(64*w+64, len(lv.subsets))]
		for i, s := range chunk {
			block[i] = s.items
		}
		transpose(&block)
		for item, word := range block[:n] {
			lv.holding[item*lv.words+w] = word
		}
		lv.live[w] = 1<<len(chunk) - 1
	}
}

// transpose turns a square of bits about its diagonal.
func transpose(a *[64]uint64) {
	for size, mask := 32, uint64(1<<32-1); size > 0; size, mask = size/2, mask^mask<<(size/2) {
		for i := 0; i < 64; i = (i + size + 1) &^ size {
			t := (a[i&63]>>(size&63) ^ a[(i+size)&63]) & mask
			a[i&63] ^= t << (size & 63)
			a[(i+size)&63] ^= t
		}
	}
}

// run searches the subsets, and reports whether it got to the end.
func (c *coverSearch) run(subsets []subset, k int, total int64) bool {
	root := coverLevel{index: index{subsets: subsets[upTo(subsets, c.need-1):]}}
	root.subsets = root.subsets[:upTo(root.subsets, total-int64(k-1)*c.need)]
	root.build(c.n)
	c.stopped = !c.spend(5*len(root.subsets) + 200)
	c.search(&root.index, root.live, 1<<c.n-1, k, total, math.MaxInt64)
	return !c.stopped
}

// upTo counts the subsets whose sum is at most limit.
func upTo(subsets []subset, limit int64) int {
	return sort.Search(len(subsets), func(i int) bool { return subsets[i].sum > limit })
}

// search divides the stock into k bundles, from the live subsets of x, all of
// which are in stock. The least sum of the bundles before is least.
func (c *coverSearch) search(x *index, live []uint64, stock uint64, k int, total, least int64) {
	if k == 1 || stock == 0 {
		c.report(k)
		return
	}
	item, choices, work := scarcest(x, live, stock&^c.repeats)
	if c.stopped = !c.spend(work); choices == 0 || c.stopped {
		return
	}
	lv := &c.levels[k]
	if k > 3 && len(live) > 2 && lv.compact(x, live, choices, c.n) {
		x, live = &lv.index, lv.live
		c.stopped = !c.spend(8 * len(x.subsets))
	}
	lv.child = slices.Grow(lv.child[:0], len(live))
	words := len(live)
	for w, holding := range x.of(item)[:len(live)] {
		for set := holding & live[w]; set != 0; set &= set - 1 {
			chosen := x.subsets[64*w+bits.TrailingZeros64(set)]
			if c.stopped || least < c.need {
				return
			}
			// The next bundle is worth top at most.
			top := total - chosen.sum - int64(k-2)*c.need
			if top < c.need {
				return
			}
			if chosen.sum < c.need {
				continue
			}
			for x.subsets[64*(words-1)].sum > top && words > 1 {
				words--
			}
			child, gone := lv.child[:words], c.lastCopies(chosen.items, stock)
			copy(child, live)
			child[words-1] &= 1<<upTo(x.subsets[64*(words-1):min(64*words, len(x.subsets))], top) - 1
			for items := gone; items != 0; items &= items - 1 {
				for i, holding := range x.of(bits.TrailingZeros64(items))[:words] {
					child[i] &^= holding
				}
			}
			c.path[k] = subset{chosen.sum, gone}
			c.search(x, child, stock&^gone, k-1, total-chosen.sum, min(least, chosen.sum))
		}
	}
}

// scarcest picks, of the largest items in stock, the one in the fewest live subsets.
func scarcest(x *index, live []uint64, stock uint64) (item, choices, work int) {
	choices, work = math.MaxInt, 40+3*len(live)
	for tried := 0; stock != 0 && tried < 8 && choices > 0; stock, tried = stock&(stock-1), tried+1 {
		i, count := bits.TrailingZeros64(stock), 0
		for w, holding := range x.of(i)[:len(live)] {
			count += bits.OnesCount64(holding & live[w])
		}
		if work += len(live)/2 + 3; count < choices {
			item, choices = i, count
		}
	}
	return item, choices, work
}

// compact indexes the live subsets afresh, if the children will repay that.
func (lv *coverLevel) compact(x *index, live []uint64, children, n int) bool {
	count := 0
	for _, word := range live {
		count += bits.OnesCount64(word)
	}
	if children*(len(live)-count/64-1) < count+32 {
		return false
	}
	lv.subsets = lv.subsets[:0]
	for w, word := range live {
		for ; word != 0; word &= word - 1 {
			lv.subsets = append(lv.subsets, x.subsets[64*w+bits.TrailingZeros64(word)])
		}
	}
	lv.build(n)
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
	if c.stopped = !c.spend(20*c.n) || need == math.MaxInt64; !c.stopped {
		c.need = max(c.need, need)
	}
}
