package assign

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/solve/lists"
)

// bundleValues returns what each agent has. Items without an owner count for nobody.
func (s *search) bundleValues(owners []int) []*big.Int {
	own := lists.Of(s.n, func(int) *big.Int { return new(big.Int) })
	for j, i := range owners {
		if i >= 0 {
			own[i].Add(own[i], s.values[i][j])
		}
	}
	return own
}

// complete gives each good without an owner to the agent whose value it raises by the
// greatest factor, and returns owners.
func (s *search) complete(owners []int) []int {
	own := s.bundleValues(owners)
	var left, right big.Int
	for j, owner := range owners {
		if owner >= 0 {
			continue
		}
		best := j % s.n
		for i, row := range s.values {
			incumbent := s.values[best][j]
			if row[j].Sign() > 0 && (incumbent.Sign() <= 0 || left.Mul(row[j], own[best]).Cmp(right.Mul(incumbent, own[i])) > 0) {
				best = i
			}
		}
		owners[j] = best
		own[best].Add(own[best], s.values[best][j])
	}
	return owners
}

// trade improves an allocation of goods in which no wanted item is wasted, if nobody has
// two of those, and then reports that it is Pareto optimal. Each holder needs an item and
// none is over, so the only improvements are cycles of one item for one.
func (s *search) trade(owners []int) (optimal bool) {
	var items []int
	holds := make([]bool, s.n)
	for j, i := range owners {
		if s.values[i][j].Sign() > 0 {
			if holds[i] {
				return false
			}
			holds[i], items = true, append(items, j)
		}
	}
	// An agent who cannot gain now cannot later, when the others ask for more.
	for agent := range holds {
		if !s.meter.Spend(len(items) * len(items)) {
			return false
		}
		if k := slices.IndexFunc(items, func(j int) bool { return owners[j] == agent }); k >= 0 {
			s.tradeUp(owners, items, items[k])
		}
	}
	return true
}

// tradeUp gets the holder of an item the best of the items that she can have while no
// other holder loses.
func (s *search) tradeUp(owners, items []int, start int) {
	// next[j] is the item that the holder of j takes if she gives up j.
	next := slices.Repeat([]int{nobody}, s.m)
	next[start] = start
	row, best := s.values[owners[start]], start
	for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
		for _, j := range items {
			if theirs := s.values[owners[j]]; next[j] == nobody && theirs[queue[0]].Cmp(theirs[j]) >= 0 {
				next[j], queue = queue[0], append(queue, j)
				if row[j].Cmp(row[best]) > 0 {
					best = j
				}
			}
		}
	}
	taker := owners[start]
	for j := best; j != start; j = next[j] {
		owners[j], taker = taker, owners[j]
	}
	owners[start] = taker
}
