package partition

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/certify-fair/certify/internal/solve/arith"
)

// rebalancer is a local search on the scaled row. It splits two or three bundles
// anew, as evenly as it can, and takes equally even splits too, which lets
// surplus wander to where it is needed.
type rebalancer struct {
	values  []int64
	bundles [][]int
	sums    []int64
	twoWay
	items []int
	sizes []int64
	move  []bool
}

// newRand returns a generator whose stream is the same in every run.
func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func (s *solver[N]) rebalance(spend budget) {
	r := rebalancer{values: s.scaled, bundles: make([][]int, s.k), sums: make([]int64, s.k)}
	r.rng = newRand()
	owner := slices.Clone(s.owner)
	for i, b := range owner {
		r.put(i, b)
	}
	t := tinyPool.Get().(*tiny)
	defer tinyPool.Put(t)
	// A table of 2^level subsets takes 32 bytes for each.
	level, topLevel := 7, max(7, min(18, bits.Len64(uint64(s.Memory/256))))
	best, stalled := slices.Min(r.sums), 0
	for work := 0; !s.settled() && spend(work); {
		a := r.poorest()
		if r.sums[a] > best {
			for b, items := range r.bundles {
				for _, i := range items {
					owner[i] = b
				}
			}
			s.offer(owner)
			best, stalled, work = r.sums[a], 0, len(owner)*stepCost(s.total)/3
			continue
		}
		if stalled++; stalled > 8*s.k && level < topLevel {
			level, stalled = level+1, 0
		}
		if r.rng.IntN(3) == 0 {
			a = r.rng.IntN(s.k)
		}
		b, c := r.partner(a), r.partner(a)
		if b != c && len(r.bundles[a])+len(r.bundles[b])+len(r.bundles[c]) <= 12 && r.rng.IntN(4) == 0 {
			work = r.splitThree(t, [3]int{a, b, c})
		} else {
			work = r.splitTwo(a, b, level)
		}
		work += s.k + 50
	}
}

func (r *rebalancer) put(item, bundle int) {
	r.bundles[bundle] = append(r.bundles[bundle], item)
	r.sums[bundle] += r.values[item]
}

// poorest picks one of the least bundles.
func (r *rebalancer) poorest() int {
	least, start := slices.Min(r.sums), r.rng.IntN(len(r.sums))
	if i := slices.Index(r.sums[start:], least); i >= 0 {
		return start + i
	}
	return slices.Index(r.sums, least)
}

// partner picks another bundle, by preference one whose sum differs much.
func (r *rebalancer) partner(a int) int {
	k := len(r.sums)
	b, c := (a+1+r.rng.IntN(k-1))%k, (a+1+r.rng.IntN(k-1))%k
	if arith.Abs(r.sums[c]-r.sums[a]) > arith.Abs(r.sums[b]-r.sums[a]) {
		return c
	}
	return b
}

// gather lists the items of some bundles, and their values.
func (r *rebalancer) gather(bundles ...int) {
	r.items, r.sizes = r.items[:0], r.sizes[:0]
	for _, b := range bundles {
		r.items = append(r.items, r.bundles[b]...)
	}
	for _, i := range r.items {
		r.sizes = append(r.sizes, r.values[i])
	}
}

func (r *rebalancer) empty(bundles ...int) {
	for _, b := range bundles {
		r.bundles[b], r.sums[b] = r.bundles[b][:0], 0
	}
}

func (r *rebalancer) splitTwo(a, b, level int) (work int) {
	r.gather(a, b)
	inA := len(r.bundles[a])
	for i := inA; i < len(r.sizes); i++ {
		r.sizes[i] = -r.sizes[i]
	}
	r.move = resized(r.move, len(r.items))
	if r.split(r.sizes, r.move, level) <= arith.Abs(r.sums[a]-r.sums[b]) {
		r.empty(a, b)
		for i, item := range r.items {
			if (i < inA) != r.move[i] {
				r.put(item, a)
			} else {
				r.put(item, b)
			}
		}
	}
	return r.work
}

func (r *rebalancer) splitThree(t *tiny, bundles [3]int) (work int) {
	const allowed = 20_000
	r.gather(bundles[:]...)
	x, y, z := r.sums[bundles[0]], r.sums[bundles[1]], r.sums[bundles[2]]
	t.solve(r.sizes, 0, 3, min(x, y, z), int64(share(Word(x+y+z), 3)), allowed)
	if t.found {
		var owner [maxTinyItems]int
		t.owners(owner[:], 3)
		r.empty(bundles[:]...)
		for i, item := range r.items {
			r.put(item, bundles[owner[i]])
		}
	}
	return 100 + allowed - t.work
}
