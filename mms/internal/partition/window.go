package partition

import (
	"math"
	"math/bits"
	"slices"
	"sort"
)

// window lists the subsets whose sums lie from low to high.
//
// As in Schroeppel and Shamir's method, each half of the items is a pair of
// short sorted lists, so n items take time 2^(n/2) and little memory. The sums
// of a half are not put in order, though: they are made a slab of the number
// line at a time, and the two halves' slabs are joined through a table that
// fits in the cache.
type window struct {
	values    []int64
	repeats   uint64
	low, high int64
	limit     int // the most subsets that any list may hold
	spend     budget

	slab         []subset
	head, chain  []int32
	found, spare []subset
}

// slabSize is about the number of subsets in a slab.
const slabSize = 1 << 13

// list returns the subsets in ascending order of sum; of sets that differ only
// in which equal items they take, the one that takes the first. It reports
// whether work and memory sufficed.
func (w *window) list() ([]subset, bool) {
	w.found = w.found[:0]
	var parts [4][]subset // for each half, a short list and a long one
	for i, items := range w.quarters() {
		var ok bool
		if parts[i], ok = w.subsets(items); !ok {
			return nil, false
		}
	}
	if !w.join(parts[0], parts[1], parts[2], parts[3]) {
		return nil, false
	}
	return w.sorted()
}

// sorted is a radix sort of the subsets found.
func (w *window) sorted() ([]subset, bool) {
	w.spare = resized(w.spare, len(w.found))
	from, to := w.found, w.spare
	for shift := 0; shift < bits.Len64(uint64(w.high-w.low)); shift += 8 {
		if !w.spend(300 + 4*len(from)) {
			return nil, false
		}
		var starts [256]int
		for _, s := range from {
			starts[uint8((s.sum-w.low)>>shift)]++
		}
		at := 0
		for digit, count := range starts {
			starts[digit], at = at, at+count
		}
		for _, s := range from {
			digit := uint8((s.sum - w.low) >> shift)
			to[starts[digit]] = s
			starts[digit]++
		}
		from, to = to, from
	}
	return from, true
}

// quarters deals the items to the halves in turn, equal ones together, and
// gives the largest third of each half to its short list.
func (w *window) quarters() (parts [4]uint64) {
	length := [4]float64{1, 1, 1, 1}
	short := float64(int(1) << max(min(8, len(w.values)/6), len(w.values)/2-19))
	for i := 0; i < len(w.values); {
		copies := 1 + bits.TrailingZeros64(^(w.repeats >> (i + 1)))
		part := 0
		if length[2]*length[3] < length[0]*length[1] {
			part = 2
		}
		if length[part] >= short {
			part++
		}
		parts[part] |= (1<<copies - 1) << i
		length[part] *= float64(copies + 1)
		i += copies
	}
	return parts
}

// subsets lists the subsets of the items that the other items can bring into the window.
func (w *window) subsets(items uint64) ([]subset, bool) {
	low, high := w.low, w.high
	for _, v := range w.values {
		low, high = low-max(v, 0), high-min(v, 0)
	}
	list := []subset{{}}
	for ; items != 0; items &= items - 1 {
		v, item := w.values[bits.TrailingZeros64(items)], items&-items
		if 2*len(list) > w.limit || !w.spend(10*len(list)) {
			return nil, false
		}
		low, high = low+max(v, 0), high+min(v, 0)
		list = slices.DeleteFunc(withItem(slices.Grow(list, len(list)), subset{v, item}), func(s subset) bool {
			return s.sum < low || s.sum > high || skipsCopy(s.items, math.MaxUint64, w.repeats)
		})
	}
	return list, true
}

// join finds every a+b+c+d in the window, going up through the sums a+b.
func (w *window) join(a, b, c, d []subset) bool {
	if len(a) == 0 || len(b) == 0 || len(c) == 0 || len(d) == 0 {
		return true
	}
	from := max(a[0].sum+b[0].sum, w.low-c[len(c)-1].sum-d[len(d)-1].sum)
	end := min(a[len(a)-1].sum+b[len(b)-1].sum, w.high-c[0].sum-d[0].sum) + 1
	// at[i] is the first of b that a[i] has not met, and top[i] the end of those of d that c[i] still can.
	at, next, top := make([]int, len(a)), make([]int, len(a)), make([]int, len(c))
	for i := range a {
		at[i] = sort.Search(len(b), func(j int) bool { return a[i].sum+b[j].sum >= from })
	}
	for i := range c {
		top[i] = sort.Search(len(d), func(j int) bool { return c[i].sum+d[j].sum > w.high-from })
	}
	for width := (end-from)/64 + 1; from < end; {
		to := min(end, from+width)
		room := 4 * slabSize
		if width == 1 {
			room = w.limit
		}
		fits := w.fill(a, b, at, next, to, room)
		if !w.spend(4*len(w.slab)+4*len(a)) || !fits && width == 1 {
			return false
		}
		if !fits {
			width = (width + 3) / 4
			continue
		}
		if len(w.slab) > 0 && !w.probe(c, d, top, from, to) {
			return false
		}
		at, next, from = next, at, to
		if len(w.slab) < slabSize/2 {
			width = min(2*width, end-from)
		} else if len(w.slab) > 2*slabSize {
			width = (width + 1) / 2
		}
	}
	return true
}

// fill puts the sums a+b under to in the slab, and reports whether there was room.
func (w *window) fill(a, b []subset, at, next []int, to int64, room int) bool {
	slab := resized(w.slab, min(2*slabSize, len(a)*len(b)))[:0]
	for i, x := range a {
		j := at[i]
		for limit := to - x.sum; j < len(b) && b[j].sum < limit && len(slab) <= room; j++ {
			slab = append(slab, subset{x.sum + b[j].sum, x.items | b[j].items})
		}
		next[i] = j
	}
	w.slab = slab
	return len(slab) <= room
}

// probe matches the slab, whose sums lie in [from, to), with the sums c+d.
func (w *window) probe(c, d []subset, top []int, from, to int64) bool {
	// Buckets are sparse, so that most probes end at once, but no narrower than the window.
	span, breadth := to-from-1, w.high-w.low
	shift := uint(max(bits.Len64(uint64(span/int64(8*len(w.slab)))), bits.Len64(uint64(breadth))-1)) & 63
	buckets := int(span>>shift) + 1
	head, chain := resized(w.head, buckets), resized(w.chain, len(w.slab))
	w.head, w.chain = head, chain
	clear(head)
	for i, x := range w.slab {
		bucket := (x.sum - from) >> shift
		chain[i], head[bucket] = head[bucket], int32(i+1)
	}
	for i, y := range c {
		high := w.high - from - y.sum // less a sum of d, the greatest offset in the slab that fits
		j := top[i]
		for j > 0 && d[j-1].sum > high {
			j--
		}
		work := 10 + top[i] - j
		top[i] = j
		for ; j > 0; j-- {
			last := high - d[j-1].sum
			first := last - breadth
			if first > span {
				break
			}
			work += 5
			for bucket := max(first, 0) >> shift; bucket <= min(last, span)>>shift; bucket++ {
				for e := head[bucket]; e != 0; e = chain[e-1] {
					work += 8
					if x := w.slab[e-1]; x.sum-from >= first && x.sum-from <= last {
						w.found = append(w.found, subset{x.sum + y.sum + d[j-1].sum, x.items | y.items | d[j-1].items})
					}
				}
			}
			if len(w.found) > w.limit {
				return false
			}
		}
		if !w.spend(work) {
			return false
		}
	}
	return true
}
