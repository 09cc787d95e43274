// Certify settles questions about fair division exactly: it checks claims about
// allocations and lotteries, computes lotteries and shares, decides whether a
// fair lottery exists, and hunts for counterexamples. See "certify help".
//
// The exit status is 0 if everything holds, 1 if something is refuted, 2 for
// bad input or usage, and 3 if time ran out with nothing refuted.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/certify-fair/certify/internal/text/explain"
)

func main() {
	// Catching SIGPIPE turns a closed pipe into a write error, which is reported.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// An exitStatus is the error of a command that has printed its result. To give
// a message as well, wrap it: fmt.Errorf("%w: why", statusUndecided).
type exitStatus int

const (
	statusRefuted   exitStatus = 1
	statusBadInput  exitStatus = 2 // and any error that is no exitStatus
	statusUndecided exitStatus = 3
)

func (s exitStatus) Error() string {
	return map[exitStatus]string{statusRefuted: "refuted", statusBadInput: "bad input", statusUndecided: "undecided"}[s]
}

func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRootCommand()
	out := newOutput(stdout)
	root.SetArgs(append([]string{}, args...))
	root.SetIn(stdin)
	root.SetOut(out)
	root.SetErr(stderr)
	err := root.ExecuteContext(context.Background())
	if writeErr := out.Flush(); writeErr != nil {
		err = fmt.Errorf("cannot write the result, so it is incomplete: %w", writeErr)
	}
	if err == nil {
		return 0
	}
	status := statusBadInput
	if hasStatus := errors.As(err, &status); !hasStatus || err.Error() != status.Error() {
		lines := strings.Split(err.Error(), "\n")
		for k, line := range lines {
			lines[k] = explain.Safe(line)
		}
		fmt.Fprintln(stderr, "certify:", strings.Join(lines, "\n  "))
	}
	return int(status)
}
