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
)

// work holds the flags that limit a computation.
type work struct {
	timeLimit time.Duration
	workers   int
}

func (w *work) register(cmd *cobra.Command) {
	w.registerTimeLimit(cmd)
	cmd.Flags().IntVar(&w.workers, "workers", 0, "use `W` processors (default all); results do not depend on it")
}

func (w *work) registerTimeLimit(cmd *cobra.Command) {
	cmd.Flags().DurationVar(&w.timeLimit, "time-limit", time.Minute, "stop after this `DURATION`, such as 90s or 10m; 0 for none")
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
