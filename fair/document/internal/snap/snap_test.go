package snap

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/certify-fair/certify/rational"
)

func Example() {
	third := big.NewRat(333, 1000)
	fmt.Println(Matrix([][]*big.Rat{{third, third, third}}, big.NewRat(1, 1000)))
	// Output: [[1/3 1/3 1/3]] true
}

// balanced mixes random permutations, and rounds each entry to a double.
func balanced(random *rand.Rand, n, permutations int) [][]*big.Rat {
	x := make([][]*big.Rat, n)
	for i := range x {
		x[i] = slices.Repeat([]*big.Rat{new(big.Rat)}, n)
	}
	weights := make([]*big.Rat, permutations)
	for k := range weights {
		weights[k] = rational.Int(1 + random.Int64N(1<<40))
	}
	for _, weight := range weights {
		for i, j := range random.Perm(n) {
			x[i][j] = rational.Add(x[i][j], weight)
		}
	}
	total := rational.Sum(weights)
	for _, row := range x {
		for j := range row {
			rounded, _ := rational.Quo(row[j], total).Float64()
			row[j] = new(big.Rat).SetFloat64(rounded)
		}
	}
	return x
}

// checkPromises restates what Matrix promises where it keeps the sums.
func checkPromises(t *testing.T, x, y [][]*big.Rat, tolerance *big.Rat) {
	t.Helper()
	n := len(x)
	before, after := slices.Repeat([]*big.Rat{new(big.Rat)}, n+len(x[0])), slices.Repeat([]*big.Rat{new(big.Rat)}, n+len(x[0]))
	for i, row := range x {
		for j, p := range row {
			q := y[i][j]
			if q.Sign() < 0 || q.Cmp(rational.Int(1)) > 0 || p.Sign() == 0 && q.Sign() != 0 || distance(p, q).Cmp(rational.Mul(tolerance, rational.Int(4))) > 0 {
				t.Fatalf("%v became %v", p, q)
			}
			for _, line := range []int{i, n + j} {
				before[line], after[line] = rational.Add(before[line], p), rational.Add(after[line], q)
			}
		}
	}
	for line, sum := range before {
		whole := nearest(sum)
		if distance(sum, whole).Cmp(tolerance) <= 0 && after[line].Cmp(whole) != 0 ||
			rational.Floor(after[line]).Cmp(rational.Floor(sum)) < 0 || rational.Ceil(after[line]).Cmp(rational.Ceil(sum)) > 0 {
			t.Fatalf("the sum %v became %v", sum, after[line])
		}
	}
}

func TestBalancedDoublesBecomeDoublyStochastic(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		n, permutations int
		inverse         int64
	}{{5, 9, 1e9}, {30, 200, 1e9}, {30, 200, 1e14}, {30, 200, 100}, {100, 2, 1e9}, {100, 3, 1e6}, {100, 300, 1e9}} {
		x, tolerance := balanced(random, c.n, c.permutations), big.NewRat(1, c.inverse)
		y, kept := Matrix(x, tolerance)
		if !kept {
			t.Fatalf("%+v: the sums are not kept", c)
		}
		checkPromises(t, x, y, tolerance)
	}
}

// With so coarse a tolerance, some sums are nearly whole by chance and others are not.
func TestAnyMatrixKeepsItsPromises(t *testing.T) {
	random, tolerance, failures := rand.New(rand.NewPCG(3, 4)), big.NewRat(1, 16), 0
	const trials = 1000
	for range trials {
		x, m := make([][]*big.Rat, 1+random.IntN(4)), 1+random.IntN(4)
		for i := range x {
			for range m {
				x[i] = append(x[i], big.NewRat(max(0, random.Int64N(1300)-299), 1000))
			}
		}
		if y, kept := Matrix(x, tolerance); kept {
			checkPromises(t, x, y, tolerance)
		} else {
			failures++
		}
	}
	if failures > trials/100 {
		t.Errorf("the sums were not kept %d times", failures)
	}
}

// Twelve rows must each sum to 1, and their one column, which sums to 10.92, to at most 11.
func TestSumsThatCannotBeKept(t *testing.T) {
	if _, kept := Matrix(slices.Repeat([][]*big.Rat{{big.NewRat(91, 100)}}, 12), big.NewRat(1, 10)); kept {
		t.Error("the sums are said to be kept")
	}
}
