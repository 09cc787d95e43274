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
	"path/filepath"
	"regexp"
	"time"

	"github.com/certify-fair/certify/internal/dev/bench"
)

type settings struct {
	program, data string
	only          *regexp.Regexp
	seed          uint64
	runs          int
	limit, peer   time.Duration
}

func main() {
	var s settings
	flag.StringVar(&s.program, "certify", "", "the `program` to time (default: built from ./cmd/certify)")
	flag.StringVar(&s.data, "data", "../shared/data/real", "the `directory` of real valuations; their rows are skipped without it")
	s.only = bench.Only("instances")
	flag.Uint64Var(&s.seed, "seed", 1, "from 1; chooses the generated values, and the rows of household.csv")
	flag.IntVar(&s.runs, "runs", 1, "report the fastest of so many runs")
	flag.DurationVar(&s.limit, "limit", time.Minute, "the time limit of each command")
	flag.DurationVar(&s.peer, "peer", 5*time.Second, "the time limit of esolver on each LP3; 0 leaves it out")
	bench.Main(s.run)
}

func (s *settings) run(ctx context.Context, out io.Writer, dir string) (err error) {
	if s.seed < 1 || s.runs < 1 {
		return errors.New("-seed and -runs must be at least 1")
	}
	if s.program, err = bench.Build(ctx, s.program, dir); err != nil {
		return err
	}
	fmt.Fprintln(out, "| Instance | `allocate` | CPU | Memory | Support | `certify` | CPU | Memory |")
	fmt.Fprintln(out, "|---|--:|--:|--:|--:|--:|--:|--:|")
	var failures []error
	for _, in := range instances(s.data, s.seed) {
		if !s.only.MatchString(in.name) {
			continue
		}
		cells, err := s.row(ctx, in, dir)
		if errors.Is(err, fs.ErrNotExist) {
			cells = "skipped: no data"
		} else if err != nil {
			cells, failures = "failed", append(failures, fmt.Errorf("%s: %w", in.name, err))
		}
		fmt.Fprintf(out, "| %s | %s |\n", in.name, cells)
	}
	return errors.Join(append(failures, s.comparePeer(ctx, out, dir))...)
}

// row allocates and certifies one instance, and returns the cells that say how it went.
func (s *settings) row(ctx context.Context, in instance, dir string) (string, error) {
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
	return fmt.Sprintf("%s | %d | %s", cells(allocate), bytes.Count(text, []byte(`"probability"`)), cells(check)), err
}

func (s *settings) fastest(ctx context.Context, args ...string) (best bench.Process, err error) {
	for run := range s.runs {
		used, err := bench.Run(ctx, s.limit, nil, s.program, args...)
		if err != nil {
			return used, err
		}
		if run == 0 || used.Wall < best.Wall {
			best = used
		}
	}
	return best, nil
}

// cells gives three cells of a table.
func cells(p bench.Process) string {
	return fmt.Sprintf("%.2f s | %.2f s | %s", p.Wall.Seconds(), p.CPU.Seconds(), p.Memory)
}
