package market

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// check tests the conditions of an equilibrium one by one. They are the optimality
// conditions of the Eisenberg–Gale program.
func check(in *fair.Instance, eq Equilibrium) error {
	if err := eq.Allocation.Validate(in); err != nil {
		return err
	}
	one := rational.Int(1)
	for j, price := range eq.Prices {
		wanted := false
		for _, row := range in.Values {
			wanted = wanted || row[j].Sign() > 0
		}
		if price.Sign() < 0 || wanted != (price.Sign() > 0) || eq.Allocation.Allocated(j).Cmp(one) != 0 {
			return fmt.Errorf("item %d has price %v and is allocated to %v", j, price, eq.Allocation.Allocated(j))
		}
	}
	claims := in.Weights()
	for i, row := range in.Values {
		claims[i] = rational.Mul(claims[i], rational.Int(rational.Sum(row).Sign()))
	}
	budgets, _ := rational.Integers(claims)
	for i, utility := range eq.Allocation.Expected(in) {
		budget := new(big.Rat).SetInt(budgets[i])
		if spent := rational.Dot(eq.Allocation[i], eq.Prices); spent.Cmp(budget) != 0 {
			return fmt.Errorf("agent %d spends %v", i, spent)
		}
		for j, v := range in.Values[i] {
			if rational.Mul(v, budget).Cmp(rational.Mul(utility, eq.Prices[j])) > 0 {
				return fmt.Errorf("agent %d would do better with item %d", i, j)
			}
		}
	}
	return nil
}

// A family draws a value for an item, given a quality from 0 to 999 that all agents see.
type family struct {
	name string
	draw func(r *rand.Rand, quality int64) *big.Rat
}

var families = []family{
	{"independent", func(r *rand.Rand, _ int64) *big.Rat { return rational.Int(r.Int64N(1001)) }},
	{"correlated", func(r *rand.Rand, quality int64) *big.Rat { return rational.Int(quality + r.Int64N(100)) }},
	{"ties", func(r *rand.Rand, _ int64) *big.Rat { return rational.Int(r.Int64N(4)) }},
	{"sparse", func(r *rand.Rand, _ int64) *big.Rat { return rational.Int(max(0, r.Int64N(12)-8)) }},
	{"identical", func(_ *rand.Rand, quality int64) *big.Rat { return rational.Int(quality) }},
	{"fractions", func(r *rand.Rand, _ int64) *big.Rat { return big.NewRat(r.Int64N(9), 1+r.Int64N(13)) }},
	{"near ties", func(r *rand.Rand, quality int64) *big.Rat {
		return rational.Add(rational.Mul(rational.Int(quality%3), power(100)), rational.Int(r.Int64N(5)))
	}},
	{"rounded", func(r *rand.Rand, quality int64) *big.Rat {
		return rational.Int((1+quality)<<50 + r.Int64N(9))
	}},
	{"far apart", func(r *rand.Rand, _ int64) *big.Rat {
		return rational.Mul(rational.Int(r.Int64N(4)), power(700*r.UintN(3)))
	}},
}

func power(k uint) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), k)) }

func (f family) instance(r *rand.Rand, n, m int) *fair.Instance {
	values := make([][]*big.Rat, n)
	for range m {
		quality := r.Int64N(1000)
		for i := range values {
			values[i] = append(values[i], f.draw(r, quality))
		}
	}
	return fair.NewInstance(values)
}

func (f family) entitlements(r *rand.Rand, n int) []*big.Rat {
	entitlements := make([]*big.Rat, n)
	for i := range entitlements {
		entitlements[i] = rational.Add(rational.Int(1), f.draw(r, r.Int64N(1000)))
	}
	return entitlements
}

func TestSolveFindsAnEquilibrium(t *testing.T) {
	for _, f := range families {
		r := rand.New(rand.NewPCG(1, 2))
		for try := range 150 {
			in := f.instance(r, 1+r.IntN(6), r.IntN(9))
			if try == 0 {
				in = f.instance(r, 12, 20)
			}
			if try%2 == 1 {
				in.Entitlements = families[try/2%len(families)].entitlements(r, in.N())
			}
			eq, err := Solve(t.Context(), in)
			if err == nil {
				err = check(in, eq)
			}
			if err != nil {
				t.Fatalf("%s, %v: %v", f.name, in.Values, err)
			}
		}
	}
}

func TestTheExactClimbNeedsNoProposal(t *testing.T) {
	for _, f := range families {
		r := rand.New(rand.NewPCG(3, 4))
		for range 60 {
			in := f.instance(r, 1+r.IntN(6), r.IntN(9))
			mk, err := newMarket(t.Context(), in)
			if err != nil {
				t.Fatal(err)
			}
			optimum, _, err := mk.repair(t.Context(), nil, math.MaxInt)
			if err == nil {
				err = check(in, mk.equilibrium(in, optimum))
			}
			if err != nil {
				t.Fatalf("%s, %v: %v", f.name, in.Values, err)
			}
		}
	}
}

func TestCheckRejectsOtherAllocations(t *testing.T) {
	in := fair.FromInts([][]int64{{2, 1}, {1, 2}})
	eq, err := Solve(t.Context(), in)
	if err != nil {
		t.Fatal(err)
	}
	eq.Allocation[0], eq.Allocation[1] = eq.Allocation[1], eq.Allocation[0]
	if check(in, eq) == nil {
		t.Error("each agent has her worse item, and that passes as an equilibrium")
	}
}

func TestSolveRefusals(t *testing.T) {
	if _, err := Solve(t.Context(), fair.FromInts([][]int64{{1, -1}})); err == nil {
		t.Error("a chore was accepted")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Solve(ctx, fair.FromInts([][]int64{{1, 2}, {2, 1}})); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancellation: %v", err)
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, size := range [][2]int{{3, 6}, {50, 50}, {200, 50}, {100, 1000}} {
		for _, f := range families {
			b.Run(fmt.Sprintf("%dx%d/%s", size[0], size[1], f.name), func(b *testing.B) {
				in := f.instance(rand.New(rand.NewPCG(5, 6)), size[0], size[1])
				for b.Loop() {
					if _, err := Solve(b.Context(), in); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
