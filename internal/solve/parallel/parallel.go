// Package parallel is the one parallel loop.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// For calls do(0), …, do(count−1), starting them in that order, on at most so
// many goroutines; 0 or fewer means one for each processor. After an error it
// starts no more calls, and it returns the first error.
func For(count, workers int, do func(k int) error) error {
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	var taken atomic.Int64
	work := func() error {
		for {
			k := int(taken.Add(1)) - 1
			if k >= count {
				return nil
			}
			if err := do(k); err != nil {
				taken.Store(int64(count))
				return err
			}
		}
	}
	if min(workers, count) <= 1 {
		return work()
	}
	var group errgroup.Group
	for range min(workers, count) {
		group.Go(work)
	}
	return group.Wait()
}

// WithProgress is [For], but starts no more calls once ctx has ended. After each call that
// succeeds it tells progress how many have, never from two goroutines at once.
func WithProgress(ctx context.Context, count, workers int, progress func(done int), do func(k int) error) error {
	var lock sync.Mutex
	done := 0
	return For(count, workers, func(k int) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := do(k); err != nil {
			return err
		}
		lock.Lock()
		defer lock.Unlock()
		done++
		progress(done)
		return nil
	})
}
