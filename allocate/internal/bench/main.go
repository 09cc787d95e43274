// Command lottery times `certify allocate`, its self-check included, and then
// `certify` on the result. It prints a Markdown table. From the repository's root:
//
//	go run ./allocate/internal/bench [-only REGEXP] [-seed S] [-peer 2m]
//
// Where QSopt_ex's esolver is installed, a second table compares it with this
// project on one LP3 alone.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"time"
)

type settings struct {
	program, data, only string
	seed                uint64
	runs                int
	limit, peer         time.Duration
}

func main() {
	var s settings
	flag.StringVar(&s.program, "certify", "", "the `program` to time (default: built from ./cmd/certify)")
	flag.StringVar(&s.data, "data", "../shared/data/real", "the `directory` of real valuations; their rows are skipped without it")
	flag.StringVar(&s.only, "only", "", "run only the instances whose name matches this `regexp`")
	flag.Uint64Var(&s.seed, "seed", 1, "from 1; chooses the generated values, and the rows of household.csv")
	flag.IntVar(&s.runs, "runs", 1, "report the fastest of so many runs")
	flag.DurationVar(&s.limit, "limit", time.Minute, "the time limit of each command")
	flag.DurationVar(&s.peer, "peer", 5*time.Second, "the time limit of esolver on each LP3; 0 leaves it out")
	flag.Parse()
	if err := s.run(context.Background(), os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "lottery:", err)
		os.Exit(1)
	}
}

func (s settings) run(ctx context.Context, out io.Writer) (err error) {
	only, err := regexp.Compile(s.only)
	if err != nil {
		return fmt.Errorf("-only: %w", err)
	}
	if s.seed < 1 || s.runs < 1 {
		return errors.New("-seed and -runs must be at least 1")
	}
	dir, err := os.MkdirTemp("", "certify-lottery")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if s.program == "" {
		s.program = filepath.Join(dir, "certify.exe")
		if _, err := measure(ctx, 10*time.Minute, "go", "build", "-o", s.program, "github.com/certify-fair/certify/cmd/certify"); err != nil {
			return err
		}
	}
	fmt.Fprintln(out, "| Instance | Target | `allocate` | CPU | Memory | Support | `certify` | CPU | Memory |")
	fmt.Fprintln(out, "|---|--:|--:|--:|--:|--:|--:|--:|--:|")
	var failures []error
	for _, in := range instances(s.data, s.seed) {
		if !only.MatchString(in.name) {
			continue
		}
		cells, err := s.row(ctx, in, dir)
		if errors.Is(err, fs.ErrNotExist) {
			cells = "skipped: no data"
		} else if err != nil {
			cells, failures = "failed", append(failures, fmt.Errorf("%s: %w", in.name, err))
		}
		target := ""
		if in.target > 0 {
			target = fmt.Sprintf("%g s", in.target.Seconds())
		}
		fmt.Fprintf(out, "| %s | %s | %s |\n", in.name, target, cells)
	}
	return errors.Join(append(failures, s.comparePeer(ctx, out, dir, only))...)
}

// row allocates and certifies one instance, and returns the cells that say how it went.
func (s settings) row(ctx context.Context, in instance, dir string) (string, error) {
	path, err := in.file(dir)
	if err != nil {
		return "", err
	}
	result := filepath.Join(dir, "lottery.json")
	allocate, err := s.fastest(ctx, "allocate", path, "-o", result)
	if err != nil {
		return "", err
	}
	check, err := s.fastest(ctx, result)
	if err != nil {
		return "", err
	}
	text, err := os.ReadFile(result)
	return fmt.Sprintf("%v | %d | %v", allocate, bytes.Count(text, []byte(`"probability"`)), check), err
}

func (s settings) fastest(ctx context.Context, args ...string) (best usage, err error) {
	for run := range s.runs {
		used, err := measure(ctx, s.limit, s.program, args...)
		if err != nil {
			return used, err
		}
		if run == 0 || used.wall < best.wall {
			best = used
		}
	}
	return best, nil
}

type usage struct {
	wall, cpu time.Duration
	memory    string
}

// String gives three cells of a table.
func (u usage) String() string {
	return fmt.Sprintf("%.2f s | %.2f s | %s", u.wall.Seconds(), u.cpu.Seconds(), u.memory)
}

// measure runs a command, which must succeed within the limit.
func measure(ctx context.Context, limit time.Duration, program string, args ...string) (usage, error) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	var messages bytes.Buffer
	command := exec.CommandContext(ctx, program, args...)
	command.Stderr = &messages
	forgetPeakMemory()
	start := time.Now()
	if err := command.Run(); ctx.Err() != nil {
		return usage{}, ctx.Err()
	} else if err != nil {
		return usage{}, fmt.Errorf("%s: %s\n%s", command, err.Error(), &messages)
	}
	state := command.ProcessState
	return usage{time.Since(start), state.UserTime() + state.SystemTime(), peakMemory(state)}, nil
}
