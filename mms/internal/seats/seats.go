// Package seats looks for a feasible allocation whose least bundle is worth much
// to one agent. [Beat] is an exact branch and bound.
//
// [Search] is a local search in floating point, so it only proposes. It never breaks a capacity or a conflict. It pays a penalty for each
// seat by which a minimum is missed, and the square of what each bundle lacks.
// By threshold accepting, it takes the moves that cost less than a falling allowance.
package seats

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/certify-fair/certify/internal/kernel/share"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

const (
	// penalty outweighs any lack, since the sizes of the values sum to 1.
	penalty = 16
	// nearly is the rounding error under which a bundle lacks nothing.
	nearly = 1e-13
	// nobody stands for the free seats, and nothing for no item.
	nobody, nothing = -1, -1
)

// Search returns the best feasible allocation that it finds before the meter runs
// out, or nil. It stops early once every bundle seems to be worth enough.
func Search(meter *effort.Meter, p share.Problem, enough *big.Rat) [][]int {
	s := newSearch(p, enough)
	start, span := meter.Used(), float64(meter.Limit()-meter.Used())
	var best [][]int
	bestLeast := math.Inf(-1)
	for moved := true; ; {
		if moved && s.missing == 0 && slices.Min(s.worth) > bestLeast {
			best, bestLeast = lists.Map(s.bundles, slices.Clone), slices.Min(s.worth)
		}
		if bestLeast >= s.enough-nearly || len(s.values) == 0 || !meter.Spend(s.stepCost) {
			return best
		}
		left := 1 - float64(meter.Used()-start)/span
		step := float64(s.largest*left) / 8
		moved = s.tryMove(float64(float64(step*step) * s.rng.Float64()))
	}
}

type search struct {
	*share.Limits
	rng             *rand.Rand
	values          []float64
	rank            []int // of each item, from the best
	counted         int
	enough, largest float64
	stepCost        int // in about nanoseconds

	bundles [][]int // each by rank
	worth   []float64
	holders [][]int // of each item
	missing int     // the seats by which minimums are missed
}

func newSearch(p share.Problem, enough *big.Rat) *search {
	n, m := len(p.Weights), len(p.Values)
	s := &search{
		Limits: p.Limits, rng: rand.New(rand.NewPCG(1, 2)), counted: p.Counted(),
		values: make([]float64, m), rank: make([]int, m), bundles: make([][]int, n), worth: make([]float64, n), holders: make([][]int, m),
	}
	size := rational.Add(rational.Abs(enough), arith.Size(p.Values))
	if size.Sign() == 0 {
		size.SetInt64(1)
	}
	s.enough, _ = rational.Quo(enough, size).Float64()
	for rank, j := range p.FallingItems() {
		s.values[j], _ = rational.Quo(p.ItemWorth(j), size).Float64()
		s.rank[j], s.largest = rank, max(s.largest, math.Abs(s.values[j]))
		s.missing += min(s.ItemMinimums[j], n+1)
	}
	for _, minimum := range s.AgentMinimums {
		s.missing += min(minimum, m+1)
	}
	s.stepCost = 200 + n + 10*min(m, slices.Max(s.AgentCapacities), 2*m/n+2)
	return s
}

// tryMove lets an agent take a seat, from the free ones or from a holder. She may
// give up an item for it, which that holder then takes if she can. It reports whether it moved.
func (s *search) tryMove(allowance float64) bool {
	a, item := s.needy(), s.rng.IntN(len(s.values))
	b, given := nobody, nothing
	if holders := s.holders[item]; len(holders) > 0 && (len(holders) >= s.ItemCapacities[item] || s.rng.IntN(2) == 0) {
		b = holders[s.rng.IntN(len(holders))]
	}
	if own := s.bundles[a]; len(own) > 0 && (len(own) >= s.Capacity(a) || s.rng.IntN(3) > 0) {
		given = own[s.rng.IntN(len(own))]
	}
	if slices.Contains(s.bundles[a], item) {
		b, item, given = nobody, nothing, item // she only gives it up
	}
	before := s.cost(a, b)
	s.remove(a, given)
	s.remove(b, item)
	taken := s.add(a, item)
	passed := taken && s.rng.IntN(8) > 0 && s.add(b, given)
	if (taken || item == nothing) && s.cost(a, b) <= before+allowance {
		return true
	}
	if passed {
		s.remove(b, given)
	}
	if taken {
		s.remove(a, item)
	}
	s.add(b, item)
	s.add(a, given)
	return false
}

// needy picks an agent: half the time, the next one who lacks something.
func (s *search) needy() int {
	start := s.rng.IntN(len(s.bundles))
	if s.rng.IntN(2) == 0 {
		return start
	}
	for k := range s.bundles {
		if a := (start + k) % len(s.bundles); s.worth[a] < s.enough-nearly || len(s.bundles[a]) < s.AgentMinimums[a] {
			return a
		}
	}
	return start
}

// cost is the part of the whole cost that a move between two agents can change.
func (s *search) cost(a, b int) float64 {
	cost := float64(penalty * s.missing)
	for _, k := range []int{a, b} {
		if k != nobody {
			lack := max(0, s.enough-s.worth[k])
			cost += float64(lack * lack)
		}
	}
	return cost
}

// add gives an agent a seat if the limits allow, and reports whether they do.
func (s *search) add(k, item int) bool {
	if k == nobody || item == nothing || len(s.holders[item]) >= s.ItemCapacities[item] || !s.MayAdd(k, s.bundles[k], item) {
		return false
	}
	s.missing -= s.minimumsMissed(k, item)
	at, _ := slices.BinarySearchFunc(s.bundles[k], item, func(a, b int) int { return s.rank[a] - s.rank[b] })
	s.bundles[k], s.holders[item] = slices.Insert(s.bundles[k], at, item), append(s.holders[item], k)
	s.revalue(k)
	return true
}

func (s *search) remove(k, item int) {
	if k == nobody || item == nothing {
		return
	}
	s.bundles[k] = slices.DeleteFunc(s.bundles[k], func(j int) bool { return j == item })
	s.holders[item] = slices.DeleteFunc(s.holders[item], func(holder int) bool { return holder == k })
	s.missing += s.minimumsMissed(k, item)
	s.revalue(k)
}

// minimumsMissed counts which of an agent's and an item's minimums are not met.
func (s *search) minimumsMissed(k, item int) (count int) {
	if len(s.bundles[k]) < s.AgentMinimums[k] {
		count++
	}
	if len(s.holders[item]) < s.ItemMinimums[item] {
		count++
	}
	return count
}

func (s *search) revalue(k int) {
	s.worth[k] = 0
	for _, j := range s.bundles[k][:min(s.counted, len(s.bundles[k]))] {
		s.worth[k] += s.values[j]
	}
}
