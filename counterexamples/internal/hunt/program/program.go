// Package program runs somebody else's program on one input, and survives whatever it does: it may hang, leave
// children behind, ignore its input or write without end.
package program

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"time"
)

const (
	// MaxOutput is the most bytes that a program may write to its standard output.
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
	Finished Ending = iota // with exit status 0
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
	// Pipes of our own let the wait for the program end while a child of it still holds them.
	var ours, theirs [3]*os.File
	defer closeAll(ours[:])
	defer closeAll(theirs[:])
	for k := range ours {
		var err error
		if ours[k], theirs[k], err = os.Pipe(); err != nil {
			return Result{}, err
		}
	}
	ours[0], theirs[0] = theirs[0], ours[0]
	cmd := shell(command)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = theirs[0], theirs[1], theirs[2]
	kill, err := start(cmd)
	if err != nil {
		return Result{}, fmt.Errorf("cannot start %s: %w", cmd.Path, err)
	}
	closeAll(theirs[:])

	var (
		output  bytes.Buffer
		errs    tail
		pumps   sync.WaitGroup
		flooded = make(chan struct{})
		exited  = make(chan error, 1)
	)
	pumps.Go(func() {
		_, _ = ours[0].Write(input) // a program is free not to read
		_ = ours[0].Close()
	})
	pumps.Go(func() {
		if n, _ := io.CopyN(&output, ours[1], MaxOutput+1); n > MaxOutput {
			close(flooded)
		}
	})
	pumps.Go(func() { _, _ = io.Copy(&errs, ours[2]) })
	go func() { exited <- cmd.Wait() }()

	timer := time.NewTimer(limit)
	defer timer.Stop()
	var result Result
	select {
	case err := <-exited:
		exited <- err
	case <-timer.C:
		result.Ending = Hung
	case <-flooded:
	case <-ctx.Done():
	}
	kill()
	err = <-exited
	_ = ours[0].Close()
	giveUp := time.AfterFunc(drainTime, func() { closeAll(ours[1:]) })
	defer giveUp.Stop()
	defer context.AfterFunc(ctx, func() { closeAll(ours[1:]) })()
	pumps.Wait()

	result.Output, result.Errors = output.Bytes(), errs.String()
	switch {
	case ctx.Err() != nil:
		return Result{}, ctx.Err()
	case output.Len() > MaxOutput:
		result.Ending = Flooded
	case result.Ending == Hung || err == nil:
	case cmd.ProcessState == nil:
		return Result{}, errors.Join(errors.New("lost track of the program"), err)
	case notFound(cmd.ProcessState.ExitCode()):
		result.Ending, result.Status = NotFound, err.Error()
	default:
		result.Ending, result.Status = Crashed, err.Error()
	}
	return result, nil
}

// closeAll closes files, some of which may be nil or closed already.
func closeAll(files []*os.File) {
	for _, f := range files {
		_ = f.Close()
	}
}

// A tail keeps the last keptErrors bytes written to it, since the reason for a crash comes last.
type tail struct {
	kept    []byte
	dropped bool
}

func (t *tail) Write(p []byte) (int, error) {
	t.kept = append(t.kept, p...)
	if extra := len(t.kept) - keptErrors; extra > 0 {
		t.kept, t.dropped = append(t.kept[:0], t.kept[extra:]...), true
	}
	return len(p), nil
}

func (t *tail) String() string {
	if t.dropped {
		return "..." + string(t.kept)
	}
	return string(t.kept)
}
