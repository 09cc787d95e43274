package rounding

import "math/big"

// A schedule is a heap of the unsettled edges, the earliest deadline first. It
// keeps each deadline's leading bits at hand, which settle nearly every comparison.
type schedule struct {
	edges   []edge
	end     *big.Int
	dropped uint // the bits of a deadline that its key leaves out
	heap    []slot
	place   []int32 // of each edge in heap
	scratch big.Int
}

type slot struct {
	key  uint64
	edge int32
}

const fanOut = 4

func newSchedule(edges []edge, end *big.Int) *schedule {
	s := &schedule{
		edges: edges, end: end, dropped: uint(max(0, end.BitLen()-64)),
		heap: make([]slot, 0, len(edges)), place: make([]int32, len(edges)),
	}
	for k := range edges {
		s.heap = append(s.heap, slot{})
		s.sift(k, s.slotOf(int32(k)))
	}
	return s
}

// next is the earliest deadline, or the end of time.
func (s *schedule) next() *big.Int {
	if len(s.heap) == 0 {
		return s.end
	}
	return s.edges[s.heap[0].edge].deadline
}

// turn records that edge k changed sides just now. It owes its new side all the
// time that lay beyond its old deadline.
func (s *schedule) turn(k int32, now *big.Int) {
	deadline := s.edges[k].deadline
	deadline.Sub(s.end, deadline).Add(deadline, now)
	s.sift(int(s.place[k]), s.slotOf(k))
}

// pop removes the edge whose deadline is next.
func (s *schedule) pop() int32 {
	first, last := s.heap[0], s.heap[len(s.heap)-1]
	if s.heap = s.heap[:len(s.heap)-1]; len(s.heap) > 0 {
		s.sift(0, last)
	}
	return first.edge
}

func (s *schedule) slotOf(k int32) slot {
	return slot{s.scratch.Rsh(s.edges[k].deadline, s.dropped).Uint64(), k}
}

func (s *schedule) before(a, b slot) bool {
	if a.key != b.key || s.dropped == 0 {
		return a.key < b.key
	}
	return s.edges[a.edge].deadline.Cmp(s.edges[b.edge].deadline) < 0
}

// sift moves the vacancy at a place up or down until x fits it.
func (s *schedule) sift(at int, x slot) {
	for parent := (at - 1) / fanOut; at > 0 && s.before(x, s.heap[parent]); parent = (at - 1) / fanOut {
		s.put(at, s.heap[parent])
		at = parent
	}
	for first := fanOut*at + 1; first < len(s.heap); first = fanOut*at + 1 {
		least := first
		for child := first + 1; child < min(first+fanOut, len(s.heap)); child++ {
			if s.before(s.heap[child], s.heap[least]) {
				least = child
			}
		}
		if !s.before(s.heap[least], x) {
			break
		}
		s.put(at, s.heap[least])
		at = least
	}
	s.put(at, x)
}

func (s *schedule) put(at int, x slot) { s.heap[at], s.place[x.edge] = x, int32(at) }
