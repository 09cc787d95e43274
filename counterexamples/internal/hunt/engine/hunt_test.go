package engine

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/sample"
	"github.com/certify-fair/certify/rational"
)

func TestMain(m *testing.M) { sharedtest.Main(m) }

var goods = space(fair.Goods, span(2, 4), span(1, 8), span(0, 20))

func space(kind fair.Kind, agents, items, values sample.Span) Space {
	return Space{Space: sample.Space{Kind: kind, Agents: agents, Items: items, Values: values}}
}

func span(lo, hi int) sample.Span { return sample.Span{Lo: lo, Hi: hi} }

// toy hunts for a negative margin.
func toy(s Space, margin func(v matrix) int64) Hunt[string] {
	judge := func(ctx context.Context, in *fair.Instance, _ uint32) (Verdict[string], error) {
		if x := margin(sample.MatrixOf(in)); x >= 0 {
			return Verdict[string]{Margin: big.NewRat(x, 1)}, ctx.Err()
		}
		return Verdict[string]{Failure: new("negative")}, nil
	}
	return Hunt[string]{
		Space: s, Workers: 1, Shard: 1, Shards: 1,
		NewJudge: func() (Judge[string], error) { return judge, nil },
		Alike:    func(a, b *string) bool { return *a == *b },
	}
}

func run(t *testing.T, h Hunt[string]) Result[string] {
	t.Helper()
	result, err := h.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// needle fails only where the first agent's values begin with four given numbers, which no sample will meet.
func needle(v matrix) int64 {
	margin := int64(-1)
	for j, x := range []int64{17, 3, 11, 6} {
		if j >= len(v[0]) {
			return 100
		}
		margin += arith.Abs(v[0][j] - x)
	}
	return margin
}

func ExampleHunt_Run() {
	result, err := toy(goods, needle).Run(context.Background())
	fmt.Println(sample.MatrixOf(result.Instance), result.Minimal, err)
	// Output: [[17 3 11 6] [0 0 0 0]] true <nil>
}

func TestWorkersChangeNothing(t *testing.T) {
	for seed := range uint64(4) {
		for _, tries := range []int64{1, 77, 20_000} {
			var outcomes []string
			for _, workers := range []int{1, 2, 7} {
				h := toy(goods, needle)
				h.Seed, h.Tries, h.Workers = seed, tries, workers
				r := run(t, h)
				if (r.Instance != nil) != (tries == 20_000) || r.Instance == nil && r.Tried != tries {
					t.Errorf("seed %d, %d tries: %+v", seed, tries, r)
				}
				outcomes = append(outcomes, fmt.Sprint(r.Tried, r.Closest, r.Instance))
			}
			if len(slices.Compact(outcomes)) != 1 {
				t.Errorf("seed %d, %d tries: the outcomes differ: %q", seed, tries, outcomes)
			}
		}
	}
}

func TestShardsNeverOverlap(t *testing.T) {
	for _, c := range []struct {
		space       Space
		exhaustive  bool
		tries, want int64
	}{{goods, false, 3001, 3001}, {space(fair.Goods, span(2, 2), span(3, 3), span(0, 2)), true, 0, 729}} {
		var (
			mu    sync.Mutex
			owner = map[string]int{}
			tried int64
		)
		for shard := 1; shard <= 3; shard++ {
			h := toy(c.space, func(v matrix) int64 {
				mu.Lock()
				defer mu.Unlock()
				if other := owner[fmt.Sprint(v)]; other != 0 && other != shard {
					t.Errorf("shards %d and %d both tested %v", other, shard, v)
				}
				owner[fmt.Sprint(v)] = shard
				return needle(v) + 1
			})
			h.Shard, h.Shards, h.Tries, h.Exhaustive, h.Workers = shard, 3, c.tries, c.exhaustive, 2
			r := run(t, h)
			if tried += r.Tried; r.Exhausted != c.exhaustive {
				t.Errorf("shard %d: exhausted is %t", shard, r.Exhausted)
			}
		}
		if tried != c.want {
			t.Errorf("the shards tried %d, want %d", tried, c.want)
		}
	}
}

func TestExhaustedNeedsEveryInstance(t *testing.T) {
	for tries, want := range map[int64]bool{80: false, 81: true, 82: true} {
		h := toy(space(fair.Goods, span(2, 2), span(2, 2), span(0, 2)), needle)
		h.Exhaustive, h.Tries = true, tries
		if r := run(t, h); r.Exhausted != want || r.Tried != min(tries, 81) {
			t.Errorf("%d tries for 81 instances: %+v", tries, r)
		}
	}
}

func TestNothingLeavesTheSpace(t *testing.T) {
	for _, kind := range []fair.Kind{fair.Goods, fair.Chores, fair.Mixed} {
		for _, values := range []sample.Span{span(0, 9), span(5, 40), span(7, 7), span(0, sample.MaxValue>>20)} {
			s, calls := space(kind, span(3, 4), span(4, 6), values), 0
			var mu sync.Mutex
			h := toy(s, func(v matrix) int64 {
				mu.Lock()
				defer mu.Unlock()
				sizes := slices.Concat(v...)
				for k, x := range sizes {
					sizes[k] = arith.Abs(x)
				}
				if fair.FromInts(v).Kind() != kind || len(v) < 3 || len(v) > 4 || len(v[0]) < 4 || len(v[0]) > 6 ||
					slices.Min(sizes) < int64(values.Lo) || slices.Max(sizes) > int64(values.Hi) {
					t.Errorf("%v is outside %v", v, s)
				}
				calls++
				return int64(500 - calls) // after a while everything fails, so shrinking presses on every bound
			})
			if r := run(t, h); r.Instance != nil && (r.Instance.N() != 3 || r.Instance.M() != 4) {
				t.Errorf("%v: shrunk to %v", s, r.Instance)
			}
		}
	}
}

// Everything fails after a while, so shrinking presses on the class and the entitlements too.
func TestNothingLeavesTheClass(t *testing.T) {
	for k, class := range []fair.Class{
		{Positive: true}, {Binary: true}, {Bivalued: true}, {Identical: true}, {Ordered: true}, {AgentTypes: 2}, {ItemTypes: 2},
		{Positive: true, Ordered: true, AgentTypes: 2, ItemTypes: 3},
	} {
		s, err := sample.Space{Kind: fair.Kind(k % 3), Agents: span(3, 4), Items: span(4, 6), Values: span(0, 30), Class: class, Unequal: k%2 == 0}.Tightened()
		if err != nil {
			t.Fatal(err)
		}
		h, calls, distinct := toy(Space{Space: s}, nil), new(atomic.Int64), new(sync.Map)
		h.NewJudge = func() (Judge[string], error) {
			return func(_ context.Context, in *fair.Instance, _ uint32) (Verdict[string], error) {
				if in.Validate() != nil || !class.Contains(in) || in.Kind() != s.Kind || in.Has(fair.FeatureEntitlements) != s.Unequal {
					t.Errorf("%v with %v is outside %v", in.Values, in.Entitlements, s)
				}
				if _, seen := distinct.LoadOrStore(fmt.Sprint(in), true); !seen && calls.Add(1) > 400 || seen && calls.Load() > 400 {
					return Verdict[string]{Failure: new("late")}, nil
				}
				return Verdict[string]{Margin: big.NewRat(1, 1)}, nil
			}, nil
		}
		h.Tries = 2000
		r := run(t, h)
		if r.Instance == nil || r.Instance.N() != 3 || r.Instance.M() != 4 || s.Unequal && rational.Sum(r.Instance.Entitlements).Cmp(rational.Int(4)) != 0 {
			t.Errorf("%v: shrunk to %v", s, r.Instance)
		}
	}
}

func TestCancellingKeepsTheBestSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	h := toy(goods, needle)
	h.Progress = func(r Result[string]) {
		if r.Instance != nil {
			cancel()
		}
	}
	r, err := h.Run(ctx)
	if err != nil || r.Instance == nil || r.Minimal || needle(sample.MatrixOf(r.Instance)) >= 0 {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestUndecidedIsCountedAndErrorsEndTheHunt(t *testing.T) {
	broken := errors.New("broken")
	for _, want := range []error{nil, broken} {
		h := toy(goods, needle)
		h.Tries = 50
		h.NewJudge = func() (Judge[string], error) {
			return func(context.Context, *fair.Instance, uint32) (Verdict[string], error) {
				return Verdict[string]{Undecided: true}, want
			}, nil
		}
		r, err := h.Run(t.Context())
		if !errors.Is(err, want) || r.Instance != nil || want == nil && r.Undecided != 50 {
			t.Errorf("got %+v, %v; want error %v", r, err, want)
		}
	}
}

// No step leads from the four-agent failure to the two-agent one.
func TestShrinkingLeavesALocalMinimum(t *testing.T) {
	large := matrix{{9, 9, 9}, {9, 8, 9}, {9, 9, 7}, {6, 9, 9}}
	h := toy(goods, func(v matrix) int64 {
		if v.Equal(large) || v.Equal(matrix{{1, 2}, {2, 1}}) {
			return -1
		}
		return 1
	})
	r, err := h.shrink(t.Context(), Result[string]{}, &find[string]{candidate: candidate{Values: large}, failure: new("negative")})
	if err != nil || r.Instance.N() != 2 || !r.Minimal {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestCostlyFailuresShrinkInOneLeap(t *testing.T) {
	failures := 0
	h := toy(goods, func(v matrix) int64 {
		if len(v[0]) >= 3 {
			failures++
			return -1
		}
		return 1
	})
	h.CostlyFailures = true
	large := slices.Repeat(matrix{{9, 4, 7, 1, 20, 3, 8, 8}}, 4)
	r, err := h.shrink(t.Context(), Result[string]{}, &find[string]{candidate: candidate{Values: large}, failure: new("negative")})
	if err != nil || !sample.MatrixOf(r.Instance).Equal(sample.NewMatrix(2, 3)) || failures != 1 {
		t.Errorf("got %v after %d failures, %v", r.Instance, failures, err)
	}
}

// Every instance fails the first time, as if the machine were busy, but only those with 5 items fail again.
func TestDoubtfulFailuresMustRepeatAlone(t *testing.T) {
	var (
		mu      sync.Mutex
		running int
		again   = map[*fair.Instance]bool{}
	)
	h := toy(goods, needle)
	h.Workers, h.Doubtful = 4, func(*string) bool { return true }
	h.NewJudge = func() (Judge[string], error) {
		return func(_ context.Context, in *fair.Instance, _ uint32) (Verdict[string], error) {
			mu.Lock()
			running++
			mu.Unlock()
			runtime.Gosched()
			mu.Lock()
			defer mu.Unlock()
			repeat := again[in]
			if running--; repeat && running > 0 {
				t.Error("a failure was repeated beside another test")
			}
			if again[in] = true; repeat && in.M() != 5 {
				return Verdict[string]{}, nil
			}
			return Verdict[string]{Failure: new("slow")}, nil
		}, nil
	}
	if r, found, err := h.search(t.Context()); err != nil || len(found.Values[0]) != 5 || r.Tried < 3 {
		t.Errorf("got %+v, %+v, %v", r, found, err)
	}
}
