package existence

import (
	"math"
	"slices"
)

// A weightedBound adds up the agents' floors. Whatever the weights, the items
// left cannot bring more weighted value than if each went to the agent whose
// weighted value for it is greatest.
type weightedBound struct {
	weight []int64 // Σ weight·size ≤ 2^60
	rest   []int64 // that most, for the items from a given one on
	tuned  bool
}

// wholeShare is what the agents' shares of the weight sum to, at most.
const wholeShare = 1 << (60 - rowBits)

func (b *weightedBound) setEven(s *search) {
	b.weight, b.rest = make([]int64, s.n), make([]int64, s.m+1)
	b.set(s, slices.Repeat([]int64{wholeShare / int64(s.n)}, s.n), nil)
}

// set gives each agent a share of the weight. It adds to got, if that is not
// nil, what each agent receives where the weighted value is greatest.
func (b *weightedBound) set(s *search, shares, got []int64) {
	for i, share := range shares {
		b.weight[i] = share << rowBits / s.size[i]
	}
	for j := s.m - 1; j >= 0; j-- {
		best, taker := int64(0), -1
		for i, v := range s.value[j] {
			// A rounded value counts as the next above, so that exact arithmetic closes whatever this closes.
			if v = (v + min(s.roundingError[i], 1)) * b.weight[i]; s.allowed[j][i] && (taker < 0 || v > best) {
				best, taker = v, i
			}
		}
		b.rest[j] = b.rest[j+1] + best
		if got != nil && taker >= 0 {
			got[taker] += s.value[j][taker]
		}
	}
}

// tune looks for the weights that leave least to spare, by shifting weight in
// ever smaller steps to the agents who get less than their floors.
func (b *weightedBound) tune(s *search) {
	const rounds = 160
	b.tuned = true
	shares := slices.Repeat([]int64{wholeShare / int64(s.n)}, s.n)
	best, leastSpare := slices.Clone(shares), int64(math.MaxInt64)
	got, step := make([]int64, s.n), int64(1<<14) // step is in units of 2^−16
	for round := 0; round < rounds && s.meter.Spend(s.n*s.m/2); round++ {
		clear(got)
		b.set(s, shares, got)
		spare, sum := b.rest[0], int64(1)
		for i := range shares {
			spare -= b.weight[i] * min(s.least[i], s.size[i])
		}
		if spare < leastSpare {
			leastSpare = spare
			copy(best, shares)
		}
		for i, share := range shares {
			lack := (s.least[i] - got[i]) << 10 / s.size[i] * int64(s.n) // in 2^−10 of a proportional share
			shares[i] = max(share+share*step*max(-1<<10, min(1<<10, 2*lack))>>26, 64)
			sum += shares[i]
		}
		for i := range shares {
			shares[i] = shares[i] * wholeShare / sum
		}
		step -= step / 40
	}
	b.set(s, best, nil)
}
