// Package bench holds what the benchmark commands share: their start, and the ways to time a call, a verdict and a process.
package bench

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"time"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
)

// Main parses the flags, and runs a benchmark on the standard output, with a directory for its files.
func Main(run func(ctx context.Context, out io.Writer, dir string) error) {
	flag.Parse()
	dir, err := os.MkdirTemp("", "certify-bench")
	if err == nil {
		err = errors.Join(run(context.Background(), os.Stdout, dir), os.RemoveAll(dir))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// Only defines the flag -only, a regular expression that by default matches every name.
func Only(what string) *regexp.Regexp {
	only := new(regexp.Regexp)
	flag.TextVar(only, "only", regexp.MustCompile(""), "run only the "+what+" whose names match this `regexp`")
	return only
}

// Time gives a call a context that ends at the limit, and returns its wall time and its error.
func Time(ctx context.Context, limit time.Duration, call func(context.Context) error) (time.Duration, error) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	start := time.Now()
	err := call(ctx)
	return time.Since(start), err
}

// A Judgment is the certifier's finding on a claim, with its time and the checker's.
type Judgment struct {
	Finding       evidence.Finding
	Confirmed     bool // by the checker, within the limit
	Check, Verify time.Duration
}

// Judge decides a claim and verifies the finding, each within the limit.
func Judge(ctx context.Context, limit time.Duration, in *fair.Instance, outcome fair.Outcome, claim fair.Claim) (j Judgment, err error) {
	var report *certify.Report
	j.Check, err = Time(ctx, limit, func(ctx context.Context) (err error) {
		report, err = certify.Check(ctx, in, outcome, []fair.Claim{claim}, certify.Options{})
		return err
	})
	if err != nil {
		return j, err
	}
	checker, err := evidence.NewSubject(in, outcome)
	if err != nil {
		return j, err
	}
	j.Finding = report.Claims[0]
	j.Verify, err = Time(ctx, limit, func(ctx context.Context) error { return checker.Verify(ctx, j.Finding) })
	if j.Confirmed = err == nil; errors.Is(err, evidence.ErrUndecided) {
		return j, nil
	}
	return j, err
}

// A Process is what a run of a program wrote and took.
type Process struct {
	Output    []byte
	Wall, CPU time.Duration
	Memory    string // at its peak
}

// Run runs a program, with input on its standard input. The error is [context.DeadlineExceeded]
// at the limit, and wraps an [*exec.ExitError] for an exit status other than 0.
func Run(ctx context.Context, limit time.Duration, input []byte, program string, args ...string) (p Process, err error) {
	forgetPeakMemory()
	p.Wall, err = Time(ctx, limit, func(ctx context.Context) (err error) {
		var messages bytes.Buffer
		cmd := exec.CommandContext(ctx, program, args...)
		cmd.Stdin, cmd.Stderr = bytes.NewReader(input), &messages
		if p.Output, err = cmd.Output(); err != nil {
			err = fmt.Errorf("%s: %w\n%s", cmd, err, &messages)
		}
		if state := cmd.ProcessState; state != nil {
			p.CPU, p.Memory = state.UserTime()+state.SystemTime(), peakMemory(state)
		}
		return cmp.Or(ctx.Err(), err)
	})
	return p, err
}

// Build builds the command certify in a directory, unless program names one already.
func Build(ctx context.Context, program, dir string) (string, error) {
	if program != "" {
		return program, nil
	}
	program = filepath.Join(dir, "certify.exe")
	_, err := Run(ctx, time.Hour, nil, "go", "build", "-o", program, "github.com/certify-fair/certify/cmd/certify")
	return program, err
}

// Installed reports whether a peer's program is named and on the path. If it is missing, it says which Debian package has it.
func Installed(out io.Writer, program, debian string) bool {
	_, err := exec.LookPath(program)
	if err != nil && program != "" {
		fmt.Fprintf(out, "\n%s is not installed (Debian: %s), so there is no comparison with it.\n\n", program, debian)
	}
	return err == nil
}
