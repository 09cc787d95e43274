package assign

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/effort"
)

// The goals are what a random allocation gives, with one row asked for 1 more, so that
// they are near the border of the possible. Every node is priced.
func TestMeetWithPricingAgreesWithBruteForce(t *testing.T) {
	outcomes := map[bool]int{}
	for _, f := range families {
		r := rand.New(rand.NewPCG(7, 8))
		for try := range 480 {
			n := 2 + r.IntN(3)
			m, chores, mixed, welfare := 13-2*n, try%3 == 0, try%3 == 1, try%2 == 1
			values := f.values(r, n, m, map[bool]int64{false: 1, true: -1}[chores])
			for _, row := range values {
				for _, v := range row {
					if mixed && r.IntN(2) == 0 {
						v.Neg(v)
					}
				}
			}
			s := newSearch(effort.NewMeter(t.Context(), 0), values, welfare)
			owners := make([]int, m)
			for j := range owners {
				owners[j] = r.IntN(n)
			}
			for owners != nil {
				g := goal{least: worths(values, owners)}
				if welfare {
					g.welfare = new(big.Int).Add(arith.Sum(g.least), big.NewInt(1))
				} else {
					raised := g.least[r.IntN(n)]
					raised.Add(raised, big.NewInt(1))
				}
				meets := func(own []*big.Int) bool {
					return atLeast(own, g.least) && (!welfare || arith.Sum(own).Cmp(g.welfare) >= 0)
				}
				s.credit = 1000
				owners = s.meet(g, unlimited)
				outcomes[owners != nil]++
				if owners == nil {
					everyAllocation(values, func(own []*big.Int) {
						if meets(own) {
							t.Fatalf("%s, %v: %v is said to be impossible, but %v meets it", f.name, values, g, own)
						}
					})
				} else if !meets(worths(values, owners)) {
					t.Fatalf("%s, %v: %v does not meet %v", f.name, values, owners, g)
				}
			}
		}
	}
	if outcomes[true] < 1000 || outcomes[false] < 1000 {
		t.Errorf("too few goals were met, or too few missed: %v", outcomes)
	}
}

func TestKnapsackAgreesWithBruteForce(t *testing.T) {
	r, dear := rand.New(rand.NewPCG(9, 10)), 0
	for range 3000 {
		var k knapsack
		m, lack, slack := r.IntN(8), r.Int64N(30)-10, r.Int64N(4)
		costs, sizes := make([]int64, m), make([]int64, m)
		k.reset(lack)
		for j := range m {
			costs[j], sizes[j] = r.Int64N(16)-5, r.Int64N(16)-5
			k.offer(j, costs[j], sizes[j])
		}
		cost := func(set int) (total int64) {
			var size int64
			for j := range m {
				total, size = total+costs[j]*int64(set>>j&1), size+sizes[j]*int64(set>>j&1)
			}
			if size < lack {
				return insufficient
			}
			return total
		}
		leastWith := func(required int) int64 {
			least := int64(insufficient)
			for set := range 1 << m {
				least = min(least, cost(set|required))
			}
			return least
		}
		got, known := k.cheapest()
		if !known || got != leastWith(0) {
			t.Fatalf("costs %v, sizes %v, need %d: got %d, want %d", costs, sizes, lack, got, leastWith(0))
		}
		if got == insufficient {
			continue
		}
		bought := 0
		k.eachBought(func(j int) { bought |= 1 << j })
		if cost(bought) != got {
			t.Fatalf("costs %v, sizes %v, need %d: the bundle %b does not cost %d", costs, sizes, lack, bought, got)
		}
		k.eachTooDear(slack, func(j int) {
			if dear++; leastWith(1<<j) <= got+slack {
				t.Fatalf("costs %v, sizes %v, need %d: item %d is within %d of the cheapest", costs, sizes, lack, j, slack)
			}
		})
	}
	if dear < 1000 {
		t.Errorf("only %d items were too dear", dear)
	}
}
