package main

import (
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// A progress line shows on standard error what a command is doing, if that is a
// terminal and the command has run for a second. It is safe for concurrent use.
type progress struct {
	status atomic.Value // a string
	stop   func()       // erases the line; call it before printing anything else
}

func startProgress(cmd *cobra.Command, status string) *progress {
	p := &progress{stop: func() {}}
	p.set(status)
	if !isTerminal(cmd.ErrOrStderr()) {
		return p
	}
	done := make(chan struct{})
	var drawing sync.WaitGroup
	p.stop = sync.OnceFunc(func() { close(done); drawing.Wait() })
	drawing.Go(func() {
		var spinner *progressbar.ProgressBar
		// A line that cannot be drawn costs no result, so its errors are dropped.
		for pause := time.Second; ; pause = time.Second / 10 {
			select {
			case <-done:
				if spinner != nil {
					_ = spinner.Clear()
				}
				return
			case <-time.After(pause):
			}
			if spinner == nil {
				spinner = progressbar.NewOptions(-1, progressbar.OptionSetWriter(cmd.ErrOrStderr()),
					progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionSetElapsedTime(false))
			}
			status := p.status.Load().(string)
			if columns, _, err := term.GetSize(int(cmd.ErrOrStderr().(*os.File).Fd())); err == nil {
				status = fitLine(status, columns)
			}
			spinner.Describe(status)
		}
	})
	return p
}

// fitLine cuts a status to a terminal's width, which is 0 if unknown. A line
// that wrapped could not be erased.
func fitLine(status string, columns int) string {
	const margin = 5 // the spinner and its spaces
	if columns == 0 {
		return status
	}
	return fmt.Sprintf("%.*s", max(0, columns-margin), status)
}

func (p *progress) set(status string) { p.status.Store(status) }
