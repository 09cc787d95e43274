package partition

import (
	"math"
	"sync"
)

const maxCoverItems = 64

// expectedGap estimates, to four bits, how far under the average the best
// least sum of the scaled row lies. Taking the sums of a random partition as
// normal, it is the gap within which one of the k^n/k! partitions is expected.
// It only steers the search.
func (s *solver[N]) expectedGap() int64 {
	squares := 1.0
	for _, v := range s.scaled {
		squares += float64(float64(v) * float64(v))
	}
	k := float64(s.k)
	factorial, _ := math.Lgamma(k + 1)
	partitions := (float64(float64(len(s.v))*math.Log(k)) - factorial) / (k - 1)
	simplex := math.Log(k) - (factorial-float64(1.5*math.Log(k)))/(k-1)
	logGap := float64(math.Log(2*math.Pi*squares/k)/2) - partitions - simplex
	if logGap < 0 {
		return 0
	}
	eighths := min(8*56, int(8*logGap/math.Ln2))
	return int64(8+eighths%8) << (eighths / 8) / 8
}

// coverSpace is scratch space. Fresh memory would cost a short search more than the search does.
type coverSpace struct {
	window window
	levels [maxCoverItems + 2]coverLevel
}

var coverPool = sync.Pool{New: func() any { return new(coverSpace) }}

// cover follows Schreiber and Korf's cached iterative weakening. It lists
// every subset that could be a bundle if the least sum is within some gap of
// the upper bound, searches that list for a partition, and widens the gap
// until there is one. A gap that is too wide costs little, as each partition
// found narrows it, so the first is wider than the one expected.
func (s *solver[N]) cover(spend budget) {
	space := coverPool.Get().(*coverSpace)
	defer coverPool.Put(space)
	c := coverSearch{n: len(s.v), repeats: s.repeats(), sharp: !s.rounded(), spend: spend, itemCost: stepCost(s.total), path: make([]subset, s.k+1), levels: space.levels[:]}
	w := &space.window
	w.values, w.repeats, w.limit, w.spend = s.scaled, c.repeats, int(min(s.Memory/256, 1<<21)), spend
	c.found = func(owner []int) int64 {
		if s.offer(owner); s.settled() {
			return math.MaxInt64
		}
		return s.scaleUp(s.wanted())
	}
	var total int64
	for _, v := range s.scaled {
		total += v
	}
	var cached []subset
	start, listed := s.scaleUp(s.upper), int64(math.MaxInt64)
	for gap := s.expectedGap() * 9 / 4; !s.settled(); gap += gap/2 + 1 {
		wanted := s.scaleUp(s.wanted())
		need := max(wanted, min(start-gap, s.scaleUp(s.upper)))
		if need < listed {
			// Few bundles have short lists that are slow to make, so those are made with room to spare.
			listed = max(wanted, need-min(gap, 1<<55)*int64(max(1, 128>>s.k)-1)/2)
			w.low, w.high = listed, total-int64(s.k-1)*listed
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
