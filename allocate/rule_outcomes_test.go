package allocate_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

func TestRulesOnWorkedInstances(t *testing.T) {
	alike := func(n int, row ...int64) [][]int64 { return slices.Repeat([][]int64{row}, n) }
	for _, c := range []struct {
		rule   string
		values [][]int64
		want   string
		reason string
	}{
		{"round-robin", alike(2, 5, 3, 1), "1/2 [[0 2] [1]]; 1/2 [[1] [0 2]]", "each starts once"},
		{"round-robin", alike(2, 2, -3), "1/2 [[] [0 1]]; 1/2 [[0 1] []]", "the good must go with the chore, or envy survives dropping either"},
		{"round-robin", [][]int64{{1, 1}, {-1, -1}}, "1 [[0 1] []]", "an agent passes on what she dislikes"},
		{"sesqui", alike(2, -4, -3, -2, -1), "1/2 [[0 3] [1 2]]; 1/2 [[1 2] [0 3]]", "from the costliest, the places are 1, 2, 2, 1"},
		{"envy-cycle", alike(2, 1, 1, 10), "1/2 [[2] [0 1]]; 1/2 [[0 1] [2]]", "the first pick is the best item"},
		{"envy-cycle", [][]int64{{4, 3, 3, 0}, {9, 1, 1, 0}}, "1/2 [[1 2 3] [0]]; 1/2 [[1 2] [0 3]]", "when the first agent starts, the two trade"},
		{"envy-cycle", alike(2, 1<<62+1, 1<<62, 1<<62, 1), "1/2 [[0 3] [1 2]]; 1/2 [[1 2] [0 3]]", "a bundle worth 2^63 is envied"},
		{"cut-and-choose", alike(2, 1, 3, 0), "1/2 [[0 2] [1]]; 1/2 [[1] [0 2]]", "the worthless item is on the lesser side"},
		{"bag-filling", alike(2, 2, 6, 2, 2, 2, 2), "1 [[1 5] [0 2 3 4]]", "each bag is worth 3/4 of 8, and two items are left over"},
		{"first-fit", alike(2, -5, -4, -4, -3, -2), "1 [[0 2 4] [1 3]]", "a bag holds 11/9 of 9"},
		{"nash", [][]int64{{2, 1}, {0, 0}, {1, 2}}, "1 [[0] [] [1]]", "an agent who values nothing has no budget"},
		{"nash-matching", [][]int64{{2, 1}, {1, 2}}, "1 [[0] [1]]", "each gets her best"},
	} {
		var entries []string
		for _, e := range runRule(t, c.rule, fair.FromInts(c.values), allocate.Options{}).Lottery {
			entries = append(entries, fmt.Sprint(e.Probability.RatString(), " ", e.Allocation))
		}
		if got := strings.Join(entries, "; "); got != c.want {
			t.Errorf("%s on %v gives %s, want %s: %s", c.rule, c.values, got, c.want, c.reason)
		}
	}
}

func TestExpectedValuesOnWorkedInstances(t *testing.T) {
	for _, c := range []struct {
		rule   string
		values [][]int64
		want   string
		reason string
	}{
		{"uniform", [][]int64{{5, 2}, {0, 3}}, "[7/2 3/2]", "half of everything"},
		{"eating", [][]int64{{100, 10, 1}, {100, 1, 10}, {10, 100, 1}}, "[211/4 55/1 301/4]", "the items are gone at the times 1/2, 3/4 and 1"},
		{"efficient-chores", [][]int64{{-1, -1}, {-2, -6}}, "[-1/1 -2/1]", "the first does all that her share allows, where it saves most"},
		{"nash-matching", [][]int64{{4, 1, 1}, {7, 1, 1}, {1, 1, 1}}, "[9/4 9/2 1/1]", "(1 + 3x)(7 − 6x) is greatest at x = 5/12"},
		{"nash-matching", [][]int64{{1, 1, 1, 1}, {0, 0, 0, 0}, {1, 1, 1, 1}, {0, 0, 0, 0}}, "[2/1 0/1 2/1 0/1]", "agents who value nothing hold no place"},
	} {
		in := fair.FromInts(c.values)
		if got := fmt.Sprint(runRule(t, c.rule, in, allocate.Options{}).Lottery.Expected(in)); got != c.want {
			t.Errorf("%s on %v gives %s, want %s: %s", c.rule, c.values, got, c.want, c.reason)
		}
	}
}

func TestUniformGivesEveryItemWithEqualProbability(t *testing.T) {
	r := rand.New(rand.NewPCG(13, 14))
	for try := range 200 {
		in := fair.FromInts(drawValues(r, everyKind[try%2], 1+r.IntN(9), r.IntN(30), 9))
		lottery := runRule(t, "uniform", in, allocate.Options{}).Lottery
		if len(lottery) > in.N() || fmt.Sprint(lottery.Marginals(in)) != fmt.Sprint(withEqualParts(in).Fractional) {
			t.Fatalf("%v: %v", in.Values, lottery)
		}
	}
}

func TestFaithfulStatesItsSupport(t *testing.T) {
	in, third := fair.FromInts([][]int64{{1, 2}, {3, 4}}), big.NewRat(1, 3)
	x := fair.Fractional{{third, rational.Int(1)}, {third, rational.Int(0)}}
	result := runRule(t, "faithful", in, allocate.Options{Fractional: x})
	if got, want := fmt.Sprint(result.Claims, result.Lottery.Marginals(in)), fmt.Sprint("[faithful support <= 3] ", x); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// eachDivision calls visit with the agents' values under each of the n^m allocations.
func eachDivision(values [][]int64, visit func(own []int64)) {
	own := make([]int64, len(values))
	var place func(j int)
	place = func(j int) {
		if j == len(values[0]) {
			visit(own)
			return
		}
		for i, row := range values {
			own[i] += row[j]
			place(j + 1)
			own[i] -= row[j]
		}
	}
	place(0)
}

func TestMMSStatesTheBestRatio(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for try := range 400 {
		n := 1 + r.IntN(3)
		values := drawValues(r, everyKind[try%2], n, r.IntN(7), 1+r.Int64N(12))
		if try%7 == 0 {
			values[n-1] = values[0]
		}
		shares := slices.Repeat([]int64{math.MinInt64}, n)
		for i, row := range values {
			eachDivision(slices.Repeat([][]int64{row}, n), func(own []int64) { shares[i] = max(shares[i], slices.Min(own)) })
		}
		worst := func(own []int64) *big.Rat {
			var ratios []*big.Rat
			for i, share := range shares {
				if share != 0 {
					ratios = append(ratios, big.NewRat(own[i], max(share, -share)))
				}
			}
			if ratios == nil {
				return rational.Int(1)
			}
			return slices.MinFunc(ratios, rational.Cmp)
		}
		in := fair.FromInts(values)
		result := runRule(t, "mms", in, allocate.Options{})
		var own []int64
		for _, v := range result.Lottery.Expected(in) {
			own = append(own, v.Num().Int64())
		}
		reached := worst(own)
		eachDivision(values, func(other []int64) {
			if worst(other).Cmp(reached) > 0 {
				t.Fatalf("%v: the values %v are better than %v", values, other, own)
			}
		})
		want := strings.TrimPrefix(rational.Abs(reached).RatString()+"-MMS", "1-")
		if got := result.Claims[0].String(); got != want {
			t.Fatalf("%v: the claim is %s, want %s", values, got, want)
		}
	}
}

func TestMosselTamuzIsTruthfulForEachSeed(t *testing.T) {
	r, lies := rand.New(rand.NewPCG(7, 8)), 0
	for seed := range uint64(600) {
		kind, n, m := everyKind[seed%2], 2+r.IntN(2), 1+r.IntN(4)
		values := drawValues(r, kind, n, m, 3)
		truth, opts := fair.FromInts(values), allocate.Options{Seed: seed}
		honest := runRule(t, "mossel-tamuz", truth, opts).Lottery.Expected(truth)[0]
		for range 4 {
			values[0] = drawValues(r, kind, 1, m, 3)[0]
			switch runRule(t, "mossel-tamuz", fair.FromInts(values), opts).Lottery.Expected(truth)[0].Cmp(honest) {
			case 1:
				t.Fatalf("seed %d, %v: it pays to report %v", seed, truth.Values, values[0])
			case -1:
				lies++
			}
		}
	}
	if lies < 50 {
		t.Errorf("only %d lies did harm; the random split is hardly ever used", lies)
	}
}

// With positive values every Pareto optimal outcome is a matching, so the lottery must be
// as good as each proportional doubly stochastic matrix on a grid.
func TestNashMatchingBeatsAGrid(t *testing.T) {
	const steps = 12
	r := rand.New(rand.NewPCG(9, 10))
	for range 25 {
		values := drawValues(r, fair.Goods, 3, 3, 20)
		for _, row := range values {
			row[0], row[1], row[2] = 3*row[0]+1, row[1]+1, row[2]+1
		}
		in := fair.FromInts(values)
		product := big.NewRat(1_000_010, 1_000_000) // the stated precision, for three agents
		for _, v := range runRule(t, "nash-matching", in, allocate.Options{}).Lottery.Expected(in) {
			product.Mul(product, rational.Mul(v, rational.Int(steps)))
		}
		reached := rational.Floor(product).Int64()
		for code := range int64((steps + 1) * (steps + 1) * (steps + 1) * (steps + 1)) {
			const base = steps + 1
			a, b, c, d := code%base, code/base%base, code/base/base%base, code/base/base/base
			rival := int64(1)
			for i, x := range [][3]int64{{a, b, steps - a - b}, {c, d, steps - c - d}, {steps - a - c, steps - b - d, a + b + c + d - steps}} {
				v := values[i]
				u := x[0]*v[0] + x[1]*v[1] + x[2]*v[2]
				if rival *= u; min(x[0], x[1], x[2]) < 0 || 3*u < steps*(v[0]+v[1]+v[2]) {
					rival = 0
				}
			}
			if rival > reached {
				t.Fatalf("%v: the matrix that starts %d, %d; %d, %d (over %d) is better", values, a, b, c, d, steps)
			}
		}
	}
}

func BenchmarkRules(b *testing.B) {
	sizes := map[string][2]int{
		"cut-and-choose": {2, 1000}, "nash-matching": {50, 50}, "mms": {5, 30}, "bobw-po": {5, 30}, "max-nash": {10, 50},
	}
	for _, rule := range allocate.Rules() {
		size, ok := sizes[rule.Name()]
		if !ok {
			size = [2]int{100, 1000}
		}
		kind := fair.Goods
		if rule.Guarantees(kind) == nil {
			kind = fair.Chores
		}
		b.Run(fmt.Sprintf("%s/%dx%d", rule.Name(), size[0], size[1]), func(b *testing.B) {
			in := fair.FromInts(drawValues(rand.New(rand.NewPCG(1, 2)), kind, size[0], size[1], 1000))
			opts := withEqualParts(in)
			for b.Loop() {
				runRule(b, rule.Name(), in, opts)
			}
		})
	}
}

// The envy graph keeps 64 bundles in a word.
func TestEnvyCycleIsEF1WithMoreThan64Agents(t *testing.T) {
	values := drawValues(rand.New(rand.NewPCG(11, 12)), fair.Goods, 70, 200, 30)
	for _, row := range values {
		for j := range row {
			row[j] += int64(j)
		}
	}
	for _, entry := range runRule(t, "envy-cycle", fair.FromInts(values), allocate.Options{}).Lottery {
		for i, row := range values {
			worth := func(bundle []int) (total, best int64) {
				for _, j := range bundle {
					total, best = total+row[j], max(best, row[j])
				}
				return total, best
			}
			own, _ := worth(entry.Allocation[i])
			for k, bundle := range entry.Allocation {
				if total, best := worth(bundle); own < total-best {
					t.Fatalf("agent %d envies agent %d by more than one item in %v", i, k, entry.Allocation)
				}
			}
		}
	}
}
