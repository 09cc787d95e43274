package nashwelfare

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/rational"
)

// welfare is the number of agents with a positive value, and the product of those values to whole powers.
func welfare(in *fair.Instance, a fair.Allocation) (served int, product *big.Rat) {
	product = rational.Int(1)
	powers := exponents(in)
	for i, value := range a.Expected(in) {
		if value.Sign() == 0 {
			continue
		}
		served++
		for range powers[i].Int64() {
			product.Mul(product, value)
		}
	}
	return served, product
}

func TestSolveAgreesWithBruteForce(t *testing.T) {
	random, crowded := rand.New(rand.NewPCG(1, 1)), 0
	for range 600 {
		n, m := 1+random.IntN(4), random.IntN(6)
		zeros, top, base := random.IntN(3), []int64{1, 3, 100, 1 << 62}[random.IntN(4)], []int64{0, 0, 1 << 60}[random.IntN(3)]
		rows := make([][]int64, n)
		for i := range rows {
			rows[i] = make([]int64, m)
			for j := range m {
				if random.IntN(3) >= zeros {
					rows[i][j] = base + 1 + random.Int64N(top)
				}
			}
			if random.IntN(4) == 0 {
				rows[i] = rows[0]
			}
		}
		in := fair.FromInts(rows)
		for i := 0; i < n && m%2 == 1; i++ {
			in.Entitlements = append(in.Entitlements, rational.Int(1+random.IntN(3)))
			in.Values[i][0] = rational.Quo(in.Values[i][0], rational.Int(7))
		}
		a, err := Solve(t.Context(), in)
		if err != nil || a.Validate(in) != nil || !in.Bounds().Complete(a) {
			t.Fatalf("%v: got %v, %v", rows, a, err)
		}
		served, product := welfare(in, a)
		if 1 < served && served < n {
			crowded++
		}
		for other := range in.Bounds().Allocations() {
			if len(slices.Concat(other...)) < m {
				continue
			}
			if count, better := welfare(in, other); count > served || count == served && better.Cmp(product) > 0 {
				t.Fatalf("%v with %v: %v is better than %v", in.Values, in.Entitlements, other, a)
			}
		}
	}
	if crowded < 30 {
		t.Errorf("only %d instances had agents who compete", crowded)
	}
}

// Small instances end before prices move, so this moves them first.
func TestBetterPricesKeepTheOptimum(t *testing.T) {
	random, lowered := rand.New(rand.NewPCG(3, 3)), 0
	for range 20 {
		rows := make([][]int64, 4)
		for k := range 4 * 10 {
			rows[k%4] = append(rows[k%4], 1+random.Int64N(50))
		}
		var found [2]*division
		for k := range found {
			d, err := newDivision(t.Context(), fair.FromInts(rows))
			if err != nil {
				t.Fatal(err)
			}
			before := d.price(d.prices)
			if d.descend(1 + 50*k); k == 1 && d.price(d.prices) < before {
				lowered++
			}
			d.search()
			found[k] = d
		}
		if gap := found[0].bestLog - found[1].bestLog; max(gap, -gap) > 4*logError {
			t.Errorf("%v: the values are %v, and after the descent %v", rows, found[0].bestValues, found[1].bestValues)
		}
	}
	if lowered < 10 {
		t.Errorf("the descent lowered only %d bounds", lowered)
	}
}

func TestLogarithmsErrBelowAndLittle(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		x := new(big.Int).Lsh(big.NewInt(1+random.Int64N(1<<random.IntN(63))), uint(random.IntN(2)*random.IntN(3000)))
		weight := big.NewRat(1, 1+random.Int64N(3))
		truth, err := rational.Log(new(big.Rat).SetInt(x), 100)
		if err != nil {
			t.Fatal(err)
		}
		scale, got := rational.Mul(weight, rational.Int(int64(1)<<point)), newLogScale(weight).log(x)
		if rational.Int(got).Cmp(rational.Mul(scale, truth.Hi)) > 0 || rational.Int(got+logError).Cmp(rational.Mul(scale, truth.Hi)) <= 0 {
			t.Errorf("%v·ln %v is not %d", weight, x, got)
		}
	}
}

// No power with these exponents could be written out.
func TestLongExponentsAreComparedExactly(t *testing.T) {
	const e = 1 << 60
	of := func(base, exponent int64) power { return power{big.NewInt(base), big.NewInt(exponent)} }
	for want, powers := range map[int][]power{
		0:  {of(12, e), of(18, e), of(6, -3*e)},
		+1: {of(12, e+1), of(18, e), of(6, -3*e-1)},
		-1: {of(e+1, e), of(e-1, e), of(e, -2*e)},
	} {
		if got, err := compareWithOne(powers); got != want || err != nil {
			t.Errorf("got %d, %v, want %d", got, err, want)
		}
	}
}

// A power of a product is on the same side of 1, and is too long to multiply out.
func TestShortAndLongProductsAgree(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	signs := map[int]bool{}
	for range 300 {
		var short, long []power
		for range 3 {
			base, exponent := 1+random.Int64N(6), random.Int64N(5)-2
			short = append(short, power{big.NewInt(base), big.NewInt(exponent)})
			long = append(long, power{big.NewInt(base), big.NewInt(exponent << 40)})
		}
		got := multiplyOut(short)
		if want, err := compareWithOne(long); got != want || err != nil {
			t.Errorf("%v: got %d, and by logarithms %d, %v", short, got, want, err)
		}
		signs[got] = true
	}
	if len(signs) != 3 {
		t.Errorf("only the signs %v came up", signs)
	}
}

func BenchmarkSolve(b *testing.B) {
	sets := map[string][]*fair.Instance{}
	paths, _ := filepath.Glob(filepath.Join(sharedtest.Path(b, "data/real"), "spliddit_*"))
	for _, path := range paths {
		doc, _, err := document.ReadFile(path, document.Options{})
		if err != nil {
			b.Fatal(err)
		}
		sets["spliddit"] = append(sets["spliddit"], doc.Instance)
	}
	for rows := range slices.Chunk(sharedtest.Household(b)[:1000], 10) {
		weighted := fair.FromInts(rows)
		for i := range rows {
			weighted.Entitlements = append(weighted.Entitlements, rational.Int(1+i%3))
		}
		sets["household"], sets["weighted"] = append(sets["household"], fair.FromInts(rows)), append(sets["weighted"], weighted)
	}
	for _, name := range []string{"spliddit", "household", "weighted"} {
		b.Run(name, func(b *testing.B) {
			var slowest time.Duration
			for b.Loop() {
				for _, in := range sets[name] {
					start := time.Now()
					if _, err := Solve(b.Context(), in); err != nil {
						b.Fatal(err)
					}
					slowest = max(slowest, time.Since(start))
				}
			}
			b.ReportMetric(slowest.Seconds(), "slowest-s")
		})
	}
}

func Example() {
	a, _ := Solve(context.Background(), fair.FromInts([][]int64{{8, 7, 1}, {5, 3, 3}}))
	fmt.Println(a)
	// Output: [[1] [0 2]]
}
