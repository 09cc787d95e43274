// Package program runs somebody else's program, on one input or on line after line, and survives whatever it does:
// it may hang, leave children behind, ignore its input or write without end.
package program

import (
	"bytes"
	"context"
	"io"
	"time"
)

const (
	// MaxOutput is the most bytes that a program may write to its standard output, for one input.
	MaxOutput = 16 << 20
	// keptErrors is how much of the end of the error output is kept.
	keptErrors = 4 << 10
	// drainTime bounds the wait for a pipe that a detached child holds open after the program has ended.
	drainTime = 250 * time.Millisecond
)

// An Ending is the way in which a run ended.
type Ending int

// The endings.
const (
	Finished Ending = iota // with exit status 0, or with a line of a stream
	Crashed                // with another status, or by a signal
	Hung                   // it was stopped at its time limit
	Flooded                // it was stopped for writing more than MaxOutput
	NotFound               // the shell could not find or execute a command
)

// A Result is what a run left.
type Result struct {
	Ending Ending
	Status string // how it crashed, such as "exit status 1"
	Output []byte
	Errors string // the end of its error output
}

// Run gives a command line to the system's shell, with input on its standard input, and waits for at most limit.
// It then ends the shell and what that has started. The error is ctx's, or says that the shell could not be started.
func Run(ctx context.Context, command string, input []byte, limit time.Duration) (Result, error) {
	p, err := launch(command)
	if err != nil {
		return Result{}, err
	}
	var output bytes.Buffer
	flooded := make(chan struct{})
	p.pumps.Go(func() {
		_, _ = p.stdin.Write(input) // a program is free not to read
		_ = p.stdin.Close()
	})
	p.pumps.Go(func() {
		if n, _ := io.CopyN(&output, p.stdout, MaxOutput+1); n > MaxOutput {
			close(flooded)
		}
	})

	timer := time.NewTimer(limit)
	defer timer.Stop()
	var result Result
	select {
	case <-p.exited:
	case <-timer.C:
		result.Ending = Hung
	case <-flooded:
	case <-ctx.Done():
	}
	p.stop(ctx)

	result.Output, result.Errors = output.Bytes(), p.said.String()
	switch {
	case ctx.Err() != nil:
		return Result{}, ctx.Err()
	case output.Len() > MaxOutput:
		result.Ending = Flooded
	case result.Ending != Hung:
		result.Ending, result.Status, err = p.ending()
	}
	return result, err
}
