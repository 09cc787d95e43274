package bobw_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/certify-fair/certify/allocate/internal/bobw"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
)

func ExampleInstance_Matchings() {
	// Item 0 is exceptional for both, and each needs it at least half the time.
	in := fair.FromInts([][]int64{{6, 1, 1}, {6, 1, 1}})
	phases, _ := bobw.New(context.Background(), in, bobw.Options{})
	matchings, _ := phases.Matchings(context.Background())
	for _, m := range matchings {
		completion, _ := phases.Complete(context.Background(), m)
		fmt.Println(m.Chance, m.Items, "is completed to", completion.Items)
	}
	// Output:
	// 1/2 [0 -1] is completed to [0 1]
	// 1/2 [-1 0] is completed to [1 0]
}

func lotteryOf(ctx context.Context, in *fair.Instance, options bobw.Options) (fair.Lottery, error) {
	phases, err := bobw.New(ctx, in, options)
	if err != nil {
		return nil, err
	}
	return phases.Lottery(ctx)
}

// correlated has a few items worth many times the others, and agents who
// differ by up to noise percent.
func correlated(seed uint64, n, m int, noise int64) *fair.Instance {
	r := rand.New(rand.NewPCG(seed, 0))
	values := make([][]int64, n)
	for range m {
		common := 1 + 1000/(1+r.Int64N(300))
		for i := range values {
			values[i] = append(values[i], common*(100+r.Int64N(noise+1)))
		}
	}
	return fair.FromInts(values)
}

func TestEdgeCases(t *testing.T) {
	vast := new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), 5000))
	tiny, one := new(big.Rat).Inv(vast), big.NewRat(1, 1)
	for name, in := range map[string]*fair.Instance{
		"no items":                fair.FromInts([][]int64{{}, {}}),
		"one agent":               fair.FromInts([][]int64{{3, 0, 1}}),
		"nobody values anything":  fair.FromInts([][]int64{{0, 0}, {0, 0}}),
		"one values nothing":      fair.FromInts([][]int64{{0, 0, 0, 0}, {1, 2, 3, 0}, {3, 2, 1, 1}}),
		"fewer items than agents": fair.FromInts([][]int64{{1, 2}, {1, 2}, {1, 2}}),
		"items at just the TPS":   fair.FromInts([][]int64{{2, 2, 1, 1}, {2, 2, 1, 1}, {2, 2, 1, 1}}),
		"beyond float64":          fair.NewInstance([][]*big.Rat{{vast, one, one, tiny, one}, {vast, tiny, one, one, one}, {vast, vast, tiny, tiny, tiny}}),
	} {
		t.Run(name, func(t *testing.T) {
			lottery, err := lotteryOf(t.Context(), in, bobw.Options{})
			if err != nil {
				t.Fatal(err)
			}
			newOracle(t, in).checkLottery(lottery)
		})
	}
}

// These instances are large enough for workers, and for LP4 to ask for more columns.
func TestWorkersChangeNothing(t *testing.T) {
	for _, noise := range []int64{0, 3, 50} {
		in := correlated(1, 32, 120, noise)
		var phases []string
		many, err := lotteryOf(t.Context(), in, bobw.Options{Workers: 5, Progress: func(phase string, done, total int) {
			if phases = append(phases, phase); done < 0 || done > total {
				t.Errorf("%s: %d of %d are done", phase, done, total)
			}
		}})
		single, singleErr := lotteryOf(t.Context(), in, bobw.Options{Workers: 1})
		if err != nil || singleErr != nil {
			t.Fatal(err, singleErr)
		}
		newOracle(t, in).checkLottery(many)
		if diff := cmp.Diff(single, many, properties.EquateRats()); diff != "" {
			t.Errorf("noise %d: one worker against five:\n%s", noise, diff)
		}
		if got, want := slices.Compact(phases), []string{"shares", "exceptional items", "allocations", "probabilities"}; !slices.Equal(got, want) {
			t.Errorf("the phases were %q, want %q", got, want)
		}
	}
}

func TestCancellationInEveryPhase(t *testing.T) {
	in := correlated(2, 12, 100, 3)
	for _, fatal := range []string{"shares", "exceptional items", "allocations", "probabilities"} {
		ctx, cancel := context.WithCancel(t.Context())
		last := ""
		lottery, err := lotteryOf(ctx, in, bobw.Options{Workers: 2, Progress: func(phase string, _, _ int) {
			if last = phase; phase == fatal {
				cancel()
			}
		}})
		cancel()
		if lottery != nil || !errors.Is(err, context.Canceled) || last != fatal {
			t.Errorf("cancelled in %q: stopped in %q with the error %v", fatal, last, err)
		}
	}
}

// BenchmarkSmall is the cost of one try in a hunt.
func BenchmarkSmall(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	instances := make([]*fair.Instance, 500)
	for k := range instances {
		values, m := make([][]int64, 2+r.IntN(3)), 1+r.IntN(8)
		for i := range values {
			for range m {
				values[i] = append(values[i], r.Int64N(21))
			}
		}
		instances[k] = fair.FromInts(values)
	}
	b.ReportAllocs()
	for k := 0; b.Loop(); k++ {
		if _, err := lotteryOf(b.Context(), instances[k%len(instances)], bobw.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
