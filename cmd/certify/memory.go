package main

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// maxMemoryFlag, in MiB, is more than any machine has, and far from overflow.
const maxMemoryFlag = 1 << 30

// collectorRoom keeps the garbage collector from running all the time under a small --memory.
const collectorRoom = 64 << 20

func checkMemoryFlag(mebibytes int64) error {
	if mebibytes < 1 || mebibytes > maxMemoryFlag {
		return fmt.Errorf("--memory is %d; give a number of MiB from 1 to %d", mebibytes, maxMemoryFlag)
	}
	return nil
}

var errMemory = errors.New("there was not enough memory to check the report; raise --memory")

// watchMemory returns a context that ends, with the cause errMemory, once the live
// heap has grown by so many bytes. It stands behind the estimates of the work itself.
func watchMemory(ctx context.Context, bytes int64) (context.Context, context.CancelFunc) {
	live := func() int64 {
		sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(sample)
		return int64(sample[0].Value.Uint64())
	}
	limit := live() + bytes
	before := debug.SetMemoryLimit(limit + limit/8 + collectorRoom)
	ctx, cancel := context.WithCancelCause(ctx)
	go func() {
		for ctx.Err() == nil && live() <= limit {
			time.Sleep(10 * time.Millisecond)
		}
		cancel(errMemory)
	}()
	return ctx, func() { cancel(nil); debug.SetMemoryLimit(before) }
}
