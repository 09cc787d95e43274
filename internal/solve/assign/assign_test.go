package assign

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/rational"
)

// A family draws a value for an item, given a quality from 0 to 999 that all agents see.
type family struct {
	name string
	draw func(r *rand.Rand, quality int64) *big.Int
}

var families = []family{
	{"independent", func(r *rand.Rand, _ int64) *big.Int { return big.NewInt(r.Int64N(1001)) }},
	{"correlated", func(r *rand.Rand, quality int64) *big.Int { return big.NewInt(quality + r.Int64N(200)) }},
	{"ties", func(r *rand.Rand, _ int64) *big.Int { return big.NewInt(r.Int64N(4)) }},
	{"sparse", func(r *rand.Rand, _ int64) *big.Int { return big.NewInt(max(0, r.Int64N(12)-6)) }},
	{"identical", func(_ *rand.Rand, quality int64) *big.Int { return big.NewInt(quality % 7) }},
	{"twins", func(r *rand.Rand, quality int64) *big.Int { return big.NewInt(1 + quality%3 + r.Int64N(8)/7) }},
	{"near ties", func(r *rand.Rand, quality int64) *big.Int {
		v := new(big.Int).Lsh(big.NewInt(quality%4), 80)
		return v.Add(v, big.NewInt(r.Int64N(5)))
	}},
	{"far apart", func(r *rand.Rand, _ int64) *big.Int { return new(big.Int).Lsh(big.NewInt(r.Int64N(9)), 30*r.UintN(4)) }},
}

func (f family) values(r *rand.Rand, n, m int, sign int64) [][]*big.Int {
	values := make([][]*big.Int, n)
	for range m {
		quality := r.Int64N(1000)
		for i := range values {
			values[i] = append(values[i], new(big.Int).Mul(f.draw(r, quality), big.NewInt(sign)))
		}
	}
	return values
}

// worths returns each agent's value, and panics unless every item has an owner.
func worths(values [][]*big.Int, owners []int) []*big.Int {
	own := make([]*big.Int, len(values))
	for i := range own {
		own[i] = new(big.Int)
	}
	for j := range values[0] {
		own[owners[j]].Add(own[owners[j]], values[owners[j]][j])
	}
	return own
}

// everyAllocation calls visit with the agents' values under each of the n^m allocations.
func everyAllocation(values [][]*big.Int, visit func(own []*big.Int)) {
	owners := make([]int, len(values[0]))
	own := worths(values, owners)
	for j := 0; ; j = 0 {
		visit(own)
		for carry := true; carry; j++ {
			if j == len(owners) {
				return
			}
			from, to := owners[j], (owners[j]+1)%len(values)
			own[from].Sub(own[from], values[from][j])
			own[to].Add(own[to], values[to][j])
			owners[j], carry = to, to == 0
		}
	}
}

// smallSize draws n and m with n^m at most 4,096.
func smallSize(r *rand.Rand) (n, m int) {
	n = 1 + r.IntN(5)
	return n, max(r.IntN([]int{3, 11, 8, 7, 6}[n-1]), r.IntN(6))
}

// proportional returns shares that are near the proportional ones.
func proportional(values [][]*big.Int) []*big.Int {
	shares := make([]*big.Int, len(values))
	for i, row := range values {
		shares[i] = new(big.Int).Div(arith.Sum(row), big.NewInt(int64(len(values))))
	}
	return shares
}

func worstRatio(own, shares []*big.Int) *big.Rat {
	worst := -1
	cross := func(a, b int) *big.Int { return new(big.Int).Mul(own[a], new(big.Int).Abs(shares[b])) }
	for i, share := range shares {
		if share.Sign() != 0 && (worst < 0 || cross(i, worst).Cmp(cross(worst, i)) < 0) {
			worst = i
		}
	}
	if worst < 0 {
		return nil
	}
	return new(big.Rat).SetFrac(own[worst], new(big.Int).Abs(shares[worst]))
}

func TestBestRatioAgreesWithBruteForce(t *testing.T) {
	for _, f := range families {
		r := rand.New(rand.NewPCG(1, 2))
		for try := range 120 {
			n, m := smallSize(r)
			values := f.values(r, n, m, int64(1-try%2*2))
			shares := proportional(values)
			owners, ratio, err := BestRatio(t.Context(), values, shares)
			if err != nil {
				t.Fatal(err)
			}
			var best *big.Rat
			everyAllocation(values, func(own []*big.Int) {
				if worst := worstRatio(own, shares); best == nil || rational.Cmp(worst, best) > 0 {
					best = worst
				}
			})
			reached := worstRatio(worths(values, owners), shares)
			if fmt.Sprint(ratio) != fmt.Sprint(best) || fmt.Sprint(reached) != fmt.Sprint(best) {
				t.Fatalf("%s, %v: %v reaches %v and is said to reach %v; the best is %v", f.name, values, owners, reached, ratio, best)
			}
		}
	}
}

func atLeast(a, b []*big.Int) bool {
	return slices.EqualFunc(a, b, func(x, y *big.Int) bool { return x.Cmp(y) >= 0 })
}

func dominated(values [][]*big.Int, owners []int) (found bool) {
	have := worths(values, owners)
	everyAllocation(values, func(own []*big.Int) { found = found || atLeast(own, have) && !atLeast(have, own) })
	return found
}

func TestParetoOptimumAgreesWithBruteForce(t *testing.T) {
	improved := 0
	for _, f := range families {
		r := rand.New(rand.NewPCG(3, 4))
		for try := range 200 {
			n, m := smallSize(r)
			values, start := f.values(r, n, m, 1), r.Perm(m)
			for j := range start {
				start[j] = (start[j] + try%2*r.IntN(n)) % n
			}
			owners, err := ParetoOptimum(t.Context(), values, start)
			if err != nil {
				t.Fatal(err)
			}
			changed := !slices.Equal(owners, start)
			if !atLeast(worths(values, owners), worths(values, start)) || dominated(values, owners) || changed != dominated(values, start) {
				t.Fatalf("%s, %v: %v became %v", f.name, values, start, owners)
			}
			if changed {
				improved++
			}
		}
	}
	if improved < 400 {
		t.Errorf("only %d allocations could be improved", improved)
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	values := families[0].values(rand.New(rand.NewPCG(5, 6)), 3, 6, 1)
	if _, _, err := BestRatio(ctx, values, proportional(values)); !errors.Is(err, context.Canceled) {
		t.Errorf("BestRatio: %v", err)
	}
	if _, err := ParetoOptimum(ctx, values, make([]int, 6)); !errors.Is(err, context.Canceled) {
		t.Errorf("ParetoOptimum: %v", err)
	}
}
