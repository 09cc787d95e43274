package mms

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/mms/internal/partition"
)

// Options limits a computation. The zero value sets no limit on work.
type Options struct {
	// Workers is the most rows that SolveAll works on at once; 0 means one
	// for each processor. No result depends on it.
	Workers int
	// Memory is about the most bytes that the tables for one row may take;
	// 0 means 1 GiB. A method whose tables do not fit leaves the row to the
	// others; if none is left, the bounds stay apart.
	Memory int64
	// Effort caps the work on one row, in steps that are counted, not timed,
	// so that the result is the same in every run; 0 means no cap. About 100
	// million steps are a second of work.
	Effort int64
	// Prices asks for a proof of Upper by prices, even where a search or a
	// counting argument has settled it. That takes about a second more at
	// worst. Some bounds have no such proof, and none of mixed values has.
	Prices bool
}

// Result holds proven bounds on a maximin share.
type Result struct {
	// Lower <= the share <= Upper.
	Lower, Upper *big.Rat
	// Partition lists the positions of each bundle's items, in ascending
	// order. It holds every item, and its least bundle is worth Lower.
	Partition [][]int
	// Prices is nil, or has a price >= 0 for each item and proves Upper. With
	// P the sum of the prices, every bundle worth more than Upper is priced
	// above P/bundles (goods) or below P/bundles (chores), so that no
	// partition consists of such bundles alone.
	Prices []*big.Rat
	// Effort is the work that was done, in the steps of [Options].Effort.
	Effort int64
}

// Exact reports whether the bounds meet, so that Lower is the share.
func (r Result) Exact() bool { return meet(r.Lower, r.Upper) }

func meet(lower, upper *big.Rat) bool {
	if lower == nil || upper == nil {
		return false
	}
	return lower.Num().Cmp(upper.Num()) == 0 && (lower.IsInt() && upper.IsInt() || lower.Denom().Cmp(upper.Denom()) == 0)
}

// settledBy reports whether bounds meet, or lie on one side of a threshold. Lower and threshold may be nil.
func settledBy(lower, upper, threshold *big.Rat) bool {
	return meet(lower, upper) || threshold != nil && (upper.Cmp(threshold) <= 0 || lower != nil && lower.Cmp(threshold) > 0)
}

// Solve computes the maximin share of values for the given number of bundles.
//
// If ctx ends or opts.Effort or opts.Memory runs out first, Solve returns the bounds that it
// has proven, and no error. An error means a bad argument.
func Solve(ctx context.Context, values []*big.Rat, bundles int, opts Options) (Result, error) {
	if err := validate(values, bundles, opts); err != nil {
		return Result{}, fmt.Errorf("mms: %w", err)
	}
	return solve(opts.meter(ctx), values, bundles, nil, opts), nil
}

// Bound is like Solve, but stops as soon as Upper <= threshold or Lower >
// threshold. Telling which side of a threshold the share is on is often far
// quicker than finding it.
func Bound(ctx context.Context, values []*big.Rat, bundles int, threshold *big.Rat, opts Options) (Result, error) {
	if threshold == nil {
		return Result{}, errNoThreshold
	}
	if err := validate(values, bundles, opts); err != nil {
		return Result{}, fmt.Errorf("mms: %w", err)
	}
	return solve(opts.meter(ctx), values, bundles, threshold, opts), nil
}

var errNoThreshold = errors.New("mms: the threshold is nil; give one, or ask for the share itself")

// maxBundles keeps a mistyped number of bundles from filling memory with empty ones.
const maxBundles = 1 << 22

func validate(values []*big.Rat, bundles int, opts Options) error {
	if bundles < 1 || bundles > maxBundles {
		return fmt.Errorf("cannot make %d bundles; ask for 1 to %d", bundles, maxBundles)
	}
	if opts.Workers < 0 || opts.Memory < 0 || opts.Effort < 0 {
		return errors.New("one of Workers, Memory and Effort is negative; use 0 for the default")
	}
	if j := slices.Index(values, nil); j >= 0 {
		return fmt.Errorf("the value of item %d is nil; use 0 for an item of no worth", j)
	}
	return nil
}

func solve(meter *effort.Meter, values []*big.Rat, bundles int, threshold *big.Rat, opts Options) Result {
	if r, ok := inWords(values, bundles); ok {
		return r.solve(meter, bundles, threshold, opts)
	}
	wide, narrow := inLowestTerms(values, bundles)
	if narrow != nil {
		return narrow.solve(meter, bundles, threshold, opts)
	}
	return wide.solve(meter, bundles, threshold, opts)
}

// meter counts work as package partition does, in about nanoseconds.
func (opts Options) meter(ctx context.Context) *effort.Meter {
	return effort.NewMeter(ctx, min(opts.Effort, math.MaxInt64/nanosecondsPerStep)*nanosecondsPerStep)
}

const nanosecondsPerStep = 10

func stepsOf(meter *effort.Meter) int64 { return meter.Used() / nanosecondsPerStep }

// limits takes a threshold that may be nil.
func (r row[N]) limits(threshold *big.Rat, opts Options) partition.Limits[N] {
	l := partition.Limits[N]{Memory: cmp.Or(opts.Memory, 1<<30), Prices: opts.Prices}
	if threshold != nil {
		l.Goal = new(r.floor(threshold))
	}
	return l
}

func (r row[N]) solve(meter *effort.Meter, bundles int, threshold *big.Rat, opts Options) Result {
	found := partition.Solve(meter, r.values, bundles, r.limits(threshold, opts))
	return Result{
		Lower: r.worth(found.Lower), Upper: r.worth(found.Upper),
		Partition: lists.Group(found.Owner, bundles), Prices: lists.Map(found.Prices, N.Rat), Effort: stepsOf(meter),
	}
}
