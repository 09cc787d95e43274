package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/fair"
)

// work holds the flags that limit a computation.
type work struct {
	timeLimit time.Duration
	workers   int
}

func (w *work) register(cmd *cobra.Command) {
	cmd.Flags().IntVar(&w.workers, "workers", 0, "use `W` processors (default all); results do not depend on it")
	cmd.Flags().DurationVar(&w.timeLimit, "time-limit", time.Minute, "stop after this `DURATION`, such as 90s or 10m; 0 for none")
}

// registerTimeLimit is for a command that uses one processor. It takes --workers
// all the same, so that a script can give every command the same flags.
func (w *work) registerTimeLimit(cmd *cobra.Command) {
	w.register(cmd)
	cmd.Flag("workers").Hidden = true
}

// start checks the flags, and returns a context that ends at the time limit or
// at the first Ctrl-C. A second Ctrl-C ends the program.
func (w *work) start(cmd *cobra.Command) (context.Context, context.CancelFunc, error) {
	if w.timeLimit < 0 || w.workers < 0 {
		return nil, nil, errors.New("--time-limit and --workers cannot be negative; give 0 for no limit")
	}
	// More goroutines than this only cost memory.
	w.workers = min(w.workers, 16*runtime.NumCPU())
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	if w.timeLimit == 0 {
		return ctx, stop, nil
	}
	ctx, cancel := context.WithTimeout(ctx, w.timeLimit)
	return ctx, func() { cancel(); stop() }, nil
}

// undecidedIfStopped gives exit status 3 to an error that the end of ctx caused.
func undecidedIfStopped(ctx context.Context, err error) error {
	switch {
	case ctx.Err() == nil || !errors.Is(err, ctx.Err()):
		return err
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("%w: time ran out; raise --time-limit, or give 0 for none", statusUndecided)
	}
	return fmt.Errorf("%w: interrupted", statusUndecided)
}

// errAbandoned says that a computation had not returned when its grace ran out.
var errAbandoned = errors.New("the computation was abandoned")

// orAbandon returns what compute returns, unless that takes too long after the
// end of ctx. Solvers watch ctx between steps, but one step on huge numbers can
// take minutes. An abandoned computation runs on until the program ends, so the
// caller must not touch what it writes to. The error wraps that of ctx too.
func orAbandon[T any](ctx context.Context, in *fair.Instance, compute func() (T, error)) (T, error) {
	var result, nothing T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = compute()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return result, err
	case <-time.After(grace(in)):
		return nothing, errors.Join(errAbandoned, ctx.Err())
	}
}

// grace is time enough for a stopped solver to gather what it has proven, which
// takes a few passes over the values. The instance may be nil.
func grace(in *fair.Instance) time.Duration {
	const least, perValue = 2 * time.Second, 2 * time.Microsecond
	if in == nil {
		return least
	}
	return least + time.Duration(in.N()*in.M())*perValue
}
