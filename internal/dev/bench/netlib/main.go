// Command netlib times "certify lp" beside QSopt_ex's esolver on the Netlib problems, checks
// every answer, and prints a Markdown table. Both are run as processes, on the same uncompressed
// file, and both write out their whole solution. It fails if an answer of ours is wrong or late.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/certify-fair/certify/internal/dev/bench"
)

type settings struct {
	data, certify, peer string
	only                *regexp.Regexp
	limit               time.Duration
	repeat              int
}

func main() {
	var s settings
	flag.StringVar(&s.data, "data", "../shared/data/netlib", "the `directory` of optima.tsv and the .mps.gz files")
	flag.StringVar(&s.certify, "certify", "", "the certify `program` (default: build ./cmd/certify)")
	flag.StringVar(&s.peer, "peer", "esolver", "QSopt_ex's `program`; empty for none")
	s.only = bench.Only("problems")
	flag.DurationVar(&s.limit, "time-limit", 30*time.Second, "for each solver on each problem")
	flag.IntVar(&s.repeat, "repeat", 3, "keep the best of so many `runs`, of those under a second")
	bench.Main(s.run)
}

func (s *settings) run(ctx context.Context, out io.Writer, dir string) error {
	problems, err := readIndex(filepath.Join(s.data, "optima.tsv"))
	if errors.Is(err, os.ErrNotExist) {
		fmt.Fprintf(out, "Skipped: the Netlib problems are not in %s; name their directory with -data.\n", s.data)
		return nil
	} else if err != nil {
		return err
	}
	problems = slices.DeleteFunc(problems, func(p problem) bool { return !s.only.MatchString(p.name) })
	if !bench.Installed(out, s.peer, "qsopt-ex") {
		s.peer = ""
	}
	if s.certify, err = bench.Build(ctx, s.certify, dir); err != nil {
		return err
	}
	var all totals
	fmt.Fprintln(out, "| Problem | Rows | Columns | Answer | certify (s) | QSopt_ex (s) | Ratio |\n|---|--:|--:|---|--:|--:|--:|")
	for _, p := range problems {
		file := filepath.Join(dir, p.name+".mps")
		text, err := p.text(s.data)
		if err = cmp.Or(err, os.WriteFile(file, text, 0o600)); err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
		ours, theirs := s.best(ctx, s.runCertify, p, file), s.best(ctx, s.runPeer, p, file)
		fmt.Fprintf(out, "| %s | %s | %s | %s | %v | %v | %s |\n", p.name, p.rows, p.columns, p.describe(), ours, theirs, all.add(ours, theirs))
	}
	return all.report(out)
}

// totals sums up the table.
type totals struct {
	problems, ours, theirs, both int
	logCPU, logWall              float64
	slowest                      time.Duration
}

// add returns the ratio of the times, where both solvers answered.
func (t *totals) add(ours, theirs result) string {
	t.problems++
	if theirs.fault == "" {
		t.theirs++
	}
	if ours.fault == "" {
		t.ours++
		t.slowest = max(t.slowest, ours.cpu)
	}
	if ours.fault != "" || theirs.fault != "" {
		return ""
	}
	ratio := func(a, b time.Duration) float64 {
		return float64(max(a, time.Millisecond)) / float64(max(b, time.Millisecond))
	}
	t.both++
	t.logCPU += math.Log(ratio(ours.cpu, theirs.cpu))
	t.logWall += math.Log(ratio(ours.wall, theirs.wall))
	return fmt.Sprintf("%.2f", ratio(ours.cpu, theirs.cpu))
}

func (t *totals) report(out io.Writer) error {
	fmt.Fprintf(out, "\nTimes are CPU seconds. Of %d problems, certify solved %d (the slowest in %.2f s) and QSopt_ex %d.\n", t.problems, t.ours, t.slowest.Seconds(), t.theirs)
	if t.both > 0 {
		fmt.Fprintf(out, "Geometric mean of our time over QSopt_ex's, on the %d that both solved: %.3f in CPU time, %.3f in wall time.\n",
			t.both, math.Exp(t.logCPU/float64(t.both)), math.Exp(t.logWall/float64(t.both)))
	}
	if t.ours < t.problems {
		return fmt.Errorf("certify missed %d of %d problems", t.problems-t.ours, t.problems)
	}
	return nil
}
