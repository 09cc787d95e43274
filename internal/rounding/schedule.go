package rounding

import (
	"container/heap"
	"math/big"
)

// A schedule is a heap of the unsettled edges, the earliest deadline first.
type schedule struct {
	edges []edge
	end   *big.Int
	order []int32
	place []int // of each edge in order
}

func newSchedule(edges []edge, end *big.Int) *schedule {
	s := &schedule{edges: edges, end: end, order: make([]int32, len(edges)), place: make([]int, len(edges))}
	for k := range edges {
		s.order[k], s.place[k] = int32(k), k
	}
	heap.Init(s)
	return s
}

// next is the earliest deadline, or the end of time.
func (s *schedule) next() *big.Int {
	if len(s.order) == 0 {
		return s.end
	}
	return s.edges[s.order[0]].deadline
}

// turn records that edge k changed sides just now. It owes its new side all the
// time that lay beyond its old deadline.
func (s *schedule) turn(k int32, now *big.Int) {
	deadline := s.edges[k].deadline
	deadline.Sub(s.end, deadline).Add(deadline, now)
	heap.Fix(s, s.place[k])
}

func (s *schedule) pop() int32 {
	k := s.order[0]
	heap.Pop(s)
	return k
}

func (s *schedule) Len() int { return len(s.order) }

func (s *schedule) Less(a, b int) bool {
	return s.edges[s.order[a]].deadline.Cmp(s.edges[s.order[b]].deadline) < 0
}

func (s *schedule) Swap(a, b int) {
	s.order[a], s.order[b] = s.order[b], s.order[a]
	s.place[s.order[a]], s.place[s.order[b]] = a, b
}

// Push completes heap.Interface; edges only ever leave.
func (s *schedule) Push(any) {}

// Pop drops the last edge, which pop has already read.
func (s *schedule) Pop() any {
	s.order = s.order[:len(s.order)-1]
	return nil
}
