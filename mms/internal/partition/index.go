package partition

import "math/bits"

// sizes is how many sizes of subset an index tells apart.
const sizes = 9

// An index is a list of subsets in ascending order of sum, with bitsets over
// that list, so that 64 subsets are tested at a time.
type index struct {
	subsets      []subset
	items, words int
	marks        []uint64
}

// holding marks the subsets that hold an item.
func (x *index) holding(item int) []uint64 { return x.marks[item*x.words : (item+1)*x.words] }

// atMost marks the subsets of at most size items, for size < sizes.
func (x *index) atMost(size int) []uint64 { return x.holding(x.items + size) }

// build indexes x.subsets, of n items, and returns a bitset of them all, in space.
func (x *index) build(n int, space []uint64) (all []uint64) {
	x.items, x.words = n, (len(x.subsets)+63)/64
	x.marks = resized(x.marks, (n+sizes)*x.words)
	all = space[:0]
	for w := range x.words {
		var block [64]uint64
		var ofSize [sizes + 1]uint64
		chunk := x.subsets[64*w : min(64*w+64, len(x.subsets))]
		for i, s := range chunk {
			block[i] = s.items
			ofSize[min(sizes, bits.OnesCount64(s.items))] |= 1 << (i & 63)
		}
		transpose(&block)
		for item, word := range block[:n] {
			x.marks[item*x.words+w] = word
		}
		for size := range sizes {
			x.marks[(n+size)*x.words+w] = ofSize[size]
			ofSize[size+1] |= ofSize[size]
		}
		all = append(all, ofSize[sizes])
	}
	return all
}

// transpose turns a square of bits about its diagonal: first eight rows that
// lie eight apart, then eight adjacent ones, each in registers.
func transpose(a *[64]uint64) {
	for i := range 8 {
		transposeRows(a[i:], 8, 0x00000000ffffffff, 0x0000ffff0000ffff, 0x00ff00ff00ff00ff)
	}
	for i := 0; i < 64; i += 8 {
		transposeRows(a[i:], 1, 0x0f0f0f0f0f0f0f0f, 0x3333333333333333, 0x5555555555555555)
	}
}

func transposeRows(a []uint64, step uint, coarse, middle, fine uint64) {
	swap := func(x, y uint64, shift uint, mask uint64) (uint64, uint64) {
		t := (x>>(shift&63) ^ y) & mask
		return x ^ t<<(shift&63), y ^ t
	}
	r0, r4 := swap(a[0], a[4*step], 4*step, coarse)
	r1, r5 := swap(a[step], a[5*step], 4*step, coarse)
	r2, r6 := swap(a[2*step], a[6*step], 4*step, coarse)
	r3, r7 := swap(a[3*step], a[7*step], 4*step, coarse)
	r0, r2 = swap(r0, r2, 2*step, middle)
	r1, r3 = swap(r1, r3, 2*step, middle)
	r4, r6 = swap(r4, r6, 2*step, middle)
	r5, r7 = swap(r5, r7, 2*step, middle)
	a[0], a[step] = swap(r0, r1, step, fine)
	a[2*step], a[3*step] = swap(r2, r3, step, fine)
	a[4*step], a[5*step] = swap(r4, r5, step, fine)
	a[6*step], a[7*step] = swap(r6, r7, step, fine)
}

// strike unmarks the subsets that hold any item that is gone, or both items of a nogood.
func (x *index) strike(live []uint64, gone uint64, nogoods []uint64) {
	first := func(items uint64) []uint64 { return x.holding(bits.TrailingZeros64(items))[:len(live)] }
	for ; gone != 0; gone &= gone - 1 {
		for w, holding := range first(gone) {
			live[w] &^= holding
		}
	}
	for _, items := range nogoods {
		a, b := first(items), first(items&(items-1))
		for w := range live {
			live[w] &^= a[w] & b[w]
		}
	}
}

// common counts the subsets that both bitsets mark.
func common(live, marked []uint64) (n int) {
	for w, word := range marked[:len(live)] {
		n += bits.OnesCount64(word & live[w])
	}
	return n
}

// upTo counts the subsets whose sum is at most limit.
func upTo(subsets []subset, limit int64) int {
	at := 0
	for n := len(subsets); n > 0; n /= 2 {
		at += (n + 1) / 2 & int((subsets[at+n/2].sum-limit-1)>>63)
	}
	return at
}

// mostDisjoint bounds, by limit at most, how many of the live and marked
// subsets can be disjoint: by the size of a set of items that meets them all.
// Items that have an equal are twins, and do not count, as a subset may stand for either.
func (x *index) mostDisjoint(live, marked []uint64, twins uint64, limit int) (n int) {
	if common(live, marked) > 5*limit {
		return limit
	}
	var met uint64
	for w, word := range marked[:len(live)] {
		for set := word & live[w]; set != 0; set &= set - 1 {
			items := x.subsets[64*w+bits.TrailingZeros64(set)].items
			if items&met != 0 {
				continue
			}
			items &^= twins
			if met, n = met|items&-items, n+1; n == limit || items == 0 {
				return limit
			}
		}
	}
	return n
}
