package partition

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/certify-fair/certify/internal/solve/arith"
)

// maxDifferenced is the most items that one split sets free.
const maxDifferenced = 256

// twoWay splits numbers into two sides of nearly equal sum, and breaks ties at
// random. A few numbers, or small ones, are split exactly. Others are first
// made fewer: by tying some together as they lie, and by Karmarkar and Karp's
// differencing.
type twoWay struct {
	rng         *rand.Rand
	terms       []term
	links       []link
	left, right []subset
	reach       []uint64
	work        int
}

// A term is a group of items whose sides are fixed relative to that of its
// leader. It adds size to the difference of the sides if the leader is not moved.
type term struct {
	size   int64
	leader int
}

// A link makes an item follow another, to the same side or the opposite.
type link struct {
	item, leader int
	opposite     bool
}

// split takes each item's contribution to the difference of the sides, and
// marks in move those that should change sides. It returns the new difference,
// without sign. An exact split may cost about 2^level steps.
func (t *twoWay) split(sizes []int64, move []bool, level int) int64 {
	t.terms, t.links, t.work = t.terms[:0], t.links[:0], 50+15*len(sizes)
	for i, size := range sizes {
		t.terms = append(t.terms, term{size, i})
	}
	t.rng.Shuffle(len(t.terms), func(i, j int) { t.terms[i], t.terms[j] = t.terms[j], t.terms[i] })
	if len(t.terms) > 2*level && t.tableCost() > 8<<level {
		t.shrink(2 * level)
	}
	clear(move)
	if len(t.terms) > 2*level || t.tableCost() < 6<<(len(t.terms)/2) {
		t.byTable(move)
	} else {
		t.byHalves(move)
	}
	for _, l := range slices.Backward(t.links) {
		move[l.item] = move[l.leader] != l.opposite
	}
	var difference int64
	for i, size := range sizes {
		if move[i] {
			size = -size
		}
		difference += size
	}
	return arith.Abs(difference)
}

// shrink leaves limit terms.
func (t *twoWay) shrink(limit int) {
	free := limit
	if t.rng.IntN(4) > 0 {
		free = max(limit, min(maxDifferenced, len(t.terms)-t.rng.IntN(4)))
	}
	for _, tied := range t.terms[free:] {
		t.terms[0].size += tied.size
		t.links = append(t.links, link{tied.leader, t.terms[0].leader, false})
	}
	t.terms = t.terms[:free]
	t.work += 100 * free
	bySize := func(a, b term) int { return cmp.Compare(arith.Abs(a.size), arith.Abs(b.size)) }
	slices.SortFunc(t.terms, bySize)
	for n := free; n > limit; n-- {
		a, b := t.terms[n-1], t.terms[n-2]
		opposite := (a.size < 0) == (b.size < 0)
		if opposite {
			b.size = -b.size
		}
		a.size += b.size
		t.links = append(t.links, link{b.leader, a.leader, opposite})
		at, _ := slices.BinarySearchFunc(t.terms[:n-2], a, bySize)
		t.terms = slices.Insert(t.terms[:n-2], at, a)
	}
}

func (t *twoWay) total() (total int64) {
	for _, x := range t.terms {
		total += arith.Abs(x.size)
	}
	return total
}

// tableCost is the number of words that byTable fills.
func (t *twoWay) tableCost() int64 {
	return min(t.total()/128+1, 1<<30) * int64(len(t.terms))
}

// byTable finds, with bitsets of the sums in reach, the terms that come closest to half the total.
func (t *twoWay) byTable(move []bool) {
	half := int(t.total() / 2)
	words := half/64 + 1
	t.reach = resized(t.reach, words*(len(t.terms)+1))
	row := func(i int) []uint64 { return t.reach[i*words : (i+1)*words] }
	has := func(i, sum int) bool { return row(i)[sum/64]>>(sum%64)&1 != 0 }
	clear(row(0))
	row(0)[0] = 1
	used := 0
	for ; used < len(t.terms) && !has(used, half); used++ {
		from, to := row(used), row(used+1)
		copy(to, from)
		size := int(arith.Abs(t.terms[used].size))
		var carry uint64
		for w, shift := size/64, uint(size%64); w < words; w++ {
			x := from[w-size/64]
			to[w] |= x<<shift | carry
			carry = x >> 1 >> (63 - shift)
		}
		t.work += words + 10
	}
	sum := half
	for !has(used, sum) {
		sum--
	}
	for i, x := range slices.Backward(t.terms) {
		taken := i < used && !has(i, sum)
		if taken {
			sum -= int(arith.Abs(x.size))
		}
		move[x.leader] = taken != (x.size < 0)
	}
}

// byHalves is Horowitz and Sahni's meeting in the middle. The last term stays put.
func (t *twoWay) byHalves(move []bool) {
	if len(t.terms) == 0 {
		return
	}
	var space [64]subset
	var difference int64
	for i, x := range t.terms {
		space[i] = subset{2 * x.size, 1 << i}
		difference += x.size
	}
	items := space[:len(t.terms)-1]
	half := len(items) / 2
	t.left = subsetsOf(items[:half], resized(t.left, 1<<half))
	t.right = subsetsOf(items[half:], resized(t.right, 1<<(len(items)-half)))
	t.work += 9 * (len(t.left) + len(t.right))
	best, ties, moved := int64(math.MaxInt64), 0, uint64(0)
	for i, j := 0, len(t.right)-1; i < len(t.left) && j >= 0; {
		excess := t.left[i].sum + t.right[j].sum - difference
		if miss := arith.Abs(excess); miss <= best {
			if ties++; miss < best {
				best, ties = miss, 1
			}
			if ties == 1 || t.rng.IntN(ties) == 0 {
				moved = t.left[i].items | t.right[j].items
			}
		}
		short := int(excess >> 63)
		i, j = i-short, j-1-short
	}
	for i, x := range t.terms {
		move[x.leader] = moved>>i&1 != 0
	}
}
