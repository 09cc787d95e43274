package mms_test

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/mms"
	"github.com/certify-fair/certify/rational"
)

var rounds = flag.Int("rounds", 300, "how many random rows to try")

func solve(t *testing.T, values []*big.Rat, bundles int, opts mms.Options) mms.Result {
	t.Helper()
	r, err := mms.Solve(t.Context(), values, bundles, opts)
	if err == nil {
		err = checkPartition(values, bundles, r)
	}
	if err != nil {
		t.Fatalf("%v in %d bundles: %v", values, bundles, err)
	}
	return r
}

func TestReferenceCases(t *testing.T) {
	var cases []struct {
		Name    string
		Bundles int
		Values  []rational.Number
		MMS     rational.Number
	}
	if err := json.Unmarshal(sharedtest.Cases(t, "shares.json"), &cases); err != nil || len(cases) == 0 {
		t.Fatalf("%d cases, error %v", len(cases), err)
	}
	for _, c := range cases {
		var values []*big.Rat
		for _, v := range c.Values {
			values = append(values, v.Rat)
		}
		if r := solve(t, values, c.Bundles, mms.Options{}); !r.Exact() || r.Lower.Cmp(c.MMS.Rat) != 0 {
			t.Errorf("%s: got [%v, %v], want %v", c.Name, r.Lower, r.Upper, c.MMS)
		}
	}
}

func TestSolveAndBoundAgainstBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for round := range *rounds {
		values, bundles := randomRow(rng, 8, float64(round%3)/2), 1+rng.IntN(5)
		before, want := fmt.Sprint(values), bruteForce(values, bundles)
		if r := solve(t, values, bundles, mms.Options{}); !r.Exact() || r.Lower.Cmp(want) != 0 {
			t.Fatalf("%v in %d bundles: got [%v, %v], want %v", values, bundles, r.Lower, r.Upper, want)
		}
		for _, offset := range []float64{-1e60, -1, -1e-60, 0, 1e-60, 1, 1e60} {
			threshold := rational.Add(want, new(big.Rat).SetFloat64(offset))
			r, err := mms.Bound(t.Context(), values, bundles, threshold, mms.Options{})
			if err == nil {
				err = checkPartition(values, bundles, r)
			}
			if err != nil || r.Upper.Cmp(want) < 0 || r.Lower.Cmp(threshold) <= 0 && r.Upper.Cmp(threshold) > 0 {
				t.Fatalf("%v in %d bundles against %v: got [%v, %v], error %v; the share is %v", values, bundles, threshold, r.Lower, r.Upper, err, want)
			}
		}
		if fmt.Sprint(values) != before {
			t.Fatalf("the values changed from %s to %v", before, values)
		}
	}
}

func TestPricesProveUpper(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 0))
	proofs := 0
	for round := range *rounds {
		values, bundles := randomRow(rng, 9, float64(round%2)), 1+rng.IntN(5)
		r := solve(t, values, bundles, mms.Options{Prices: true})
		if r.Prices == nil {
			continue
		}
		if err := checkPrices(values, big.NewRat(1, int64(bundles)), r.Upper, r.Prices); err != nil {
			t.Fatalf("%v in %d bundles: %v", values, bundles, err)
		}
		proofs++
	}
	if proofs < *rounds*3/4 {
		t.Errorf("only %d of %d rows have prices", proofs, *rounds)
	}
}

// plant shuffles together bundles that are each worth exactly sum.
func plant(rng *rand.Rand, bundles, size int, sum int64) (values []*big.Rat) {
	for range bundles {
		cuts := []int64{0, sum}
		for range size - 1 {
			cuts = append(cuts, min(sum, 0)+rng.Int64N(max(sum, -sum)))
		}
		slices.Sort(cuts)
		for i := range size {
			values = append(values, big.NewRat((cuts[i+1]-cuts[i])*(sum/max(sum, -sum)), 1))
		}
	}
	rng.Shuffle(len(values), func(i, j int) { values[i], values[j] = values[j], values[i] })
	return values
}

func TestFindsPlantedPartitions(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 0))
	for _, c := range []struct {
		bundles, size int
		sum           int64
	}{{3, 11, 1 << 48}, {8, 4, -1 << 48}, {30, 3, 1000}, {60, 3, -300}, {20, 50, 1 << 30}} {
		r := solve(t, plant(rng, c.bundles, c.size, c.sum), c.bundles, mms.Options{})
		if !r.Exact() || r.Lower.Cmp(big.NewRat(c.sum, 1)) != 0 {
			t.Errorf("%+v: got [%v, %v]", c, r.Lower, r.Upper)
		}
	}
}

func TestHugeValuesThatDifferLittle(t *testing.T) {
	values := plant(rand.New(rand.NewPCG(10, 0)), 4, 8, 5000)
	huge := new(big.Rat).SetFloat64(1e50)
	for _, v := range values {
		v.Add(v, huge)
	}
	want := rational.Add(rational.Mul(huge, big.NewRat(8, 1)), big.NewRat(5000, 1))
	if r := solve(t, values, 4, mms.Options{Effort: 1e8}); !r.Exact() || r.Lower.Cmp(want) != 0 {
		t.Errorf("got [%v, %v], want %v", r.Lower, r.Upper, want)
	}
}

func TestLimitsLeaveBounds(t *testing.T) {
	values := plant(rand.New(rand.NewPCG(7, 0)), 3, 20, 1<<56)
	want := big.NewRat(1<<56, 1)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	cancelled, err := mms.Solve(ended, values, 3, mms.Options{})
	if err != nil || checkPartition(values, 3, cancelled) != nil {
		t.Fatalf("after cancellation: %+v, %v", cancelled, err)
	}
	limited := mms.Options{Effort: 1e6}
	results := []mms.Result{cancelled, solve(t, values, 3, limited), solve(t, values, 3, mms.Options{Effort: 1e6, Memory: 1})}
	for i, r := range results {
		if r.Exact() || r.Upper.Cmp(want) != 0 {
			t.Errorf("run %d: got [%v, %v], want an open range up to %v", i, r.Lower, r.Upper, want)
		}
	}
	if again := solve(t, values, 3, limited); fmt.Sprint(again) != fmt.Sprint(results[1]) {
		t.Errorf("the same effort gave %v, then %v", results[1], again)
	}
	for _, threshold := range []*big.Rat{want, big.NewRat(1<<56-1<<40, 1)} {
		r, err := mms.Bound(t.Context(), values, 3, threshold, limited)
		if err != nil || r.Lower.Cmp(threshold) <= 0 && r.Upper.Cmp(threshold) > 0 {
			t.Errorf("threshold %v: got [%v, %v], error %v", threshold, r.Lower, r.Upper, err)
		}
	}
}

func TestSolveAllIsSolveForAnyWorkers(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 0))
	var rows [][]*big.Rat
	for i := range 12 {
		rows = append(rows, uniform(rng, 24, 1000, int64(i%2*2-1)))
	}
	rows = append(rows, rows[3], nil, slices.Clone(rows[3]))
	var want []mms.Result
	for _, values := range rows {
		want = append(want, solve(t, values, 8, mms.Options{}))
	}
	for _, workers := range []int{0, 1, 5} {
		got, err := mms.SolveAll(t.Context(), rows, 8, mms.Options{Workers: workers})
		if err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
			t.Fatalf("%d workers: got %v, error %v; want %v", workers, got, err, want)
		}
		got[3].Lower.SetInt64(0)
		got[3].Partition[0][0] = -1
		if fmt.Sprint(got[12]) != fmt.Sprint(want[12]) {
			t.Error("the results of equal rows share memory")
		}
	}
}

func TestSolveAllBoundsEveryRowAfterCancellation(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 0))
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for bundles := 1; bundles <= 3; bundles++ {
		// The long first row leaves no time for the others.
		rows := [][]*big.Rat{uniform(rng, 30_000, 10, 1)}
		for i := range 90 {
			rows = append(rows, randomRow(rng, 6, float64(i%3)/2))
		}
		results, err := mms.SolveAll(ended, rows, bundles, mms.Options{Workers: 1})
		if err != nil {
			t.Fatal(err)
		}
		for i := 1; i < len(rows); i++ {
			if err := checkPartition(rows[i], bundles, results[i]); err != nil || results[i].Upper.Cmp(bruteForce(rows[i], bundles)) < 0 {
				t.Fatalf("%v in %d bundles: got %+v, error %v", rows[i], bundles, results[i], err)
			}
		}
	}
}

func TestBadArguments(t *testing.T) {
	ctx, row := t.Context(), ints(1, 2)
	for want, err := range map[string]error{
		"0 bundles":          errorOf(mms.Solve(ctx, row, 0, mms.Options{})),
		"1073741824 bundles": errorOf(mms.APS(ctx, row, 1<<30, mms.Options{})),
		"negative":           errorOf(mms.Solve(ctx, row, 2, mms.Options{Effort: -1})),
		"threshold":          errorOf(mms.Bound(ctx, row, 2, nil, mms.Options{})),
		"row 1: the value":   errorOf(mms.SolveAll(ctx, [][]*big.Rat{row, {nil}}, 2, mms.Options{})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %q", err, want)
		}
	}
}

func errorOf[T any](_ T, err error) error { return err }

func BenchmarkSolve(b *testing.B) {
	for _, c := range []struct {
		items, bundles int
		top            int64
	}{{6, 3, 100}, {9, 3, 100}, {12, 3, 100}, {12, 3, 1e6}, {12, 5, 1000}, {20, 5, 1000}, {40, 10, 1e6}} {
		b.Run(fmt.Sprintf("%d items to %d in %d", c.items, c.top, c.bundles), func(b *testing.B) {
			rng := rand.New(rand.NewPCG(9, 0))
			rows := make([][]*big.Rat, 1024)
			for i := range rows {
				rows[i] = uniform(rng, c.items, c.top, 1)
			}
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				if _, err := mms.Solve(b.Context(), rows[i%len(rows)], c.bundles, mms.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
