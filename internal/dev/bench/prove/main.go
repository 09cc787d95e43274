// Prove times certify prove, and certify verify on its reports, beside Z3. It
// prints the tables of docs/performance.md, in Markdown.
//
//	go build -o bin/certify ./cmd/certify
//	go run ./internal/dev/bench/prove -set z3 -workers 1 -z3
//	go run ./internal/dev/bench/prove -set table
//	go run ./internal/dev/bench/prove -set stretch -limit 1h
//
// Z3 is given the output of smt_reference.py, and only its own time is counted.
// The times of certify include building the formula, writing the proof and checking it.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/certify-fair/certify/internal/dev/bench"
)

type settings struct {
	certify, encoder, set, only string
	workers                     int
	limit                       time.Duration
	z3                          bool
}

func main() {
	var s settings
	flag.StringVar(&s.certify, "certify", "bin/certify", "the `command` to time")
	flag.StringVar(&s.encoder, "encoder", "../shared/tools/smt_reference.py", "the `script` that writes Z3's formulas")
	flag.StringVar(&s.set, "set", "z3", "the `rows`: z3, for those that Z3 finishes; table, for those and the harder ones; or stretch")
	flag.StringVar(&s.only, "only", "", "take only the rows whose names hold this `text`")
	flag.IntVar(&s.workers, "workers", 0, "the processors for certify; 0 is all")
	flag.DurationVar(&s.limit, "limit", 5*time.Minute, "the time for each run")
	flag.BoolVar(&s.z3, "z3", false, "time Z3 as well")
	bench.Main(s.run)
}

func (s *settings) run(ctx context.Context, out io.Writer, dir string) error {
	chosen := slices.DeleteFunc(slices.Clone(sets[s.set]), func(r row) bool { return !strings.Contains(r.String(), s.only) })
	if len(chosen) == 0 {
		return errors.New("no row is chosen; see -set and -only")
	}
	fmt.Fprintln(out, "| Conjecture | Verdict | prove, s | CPU s | verify, s | Proof, MB | Z3, CPU s |\n|---|---|--:|--:|--:|--:|--:|")
	var logRatios float64
	var compared int
	for _, r := range chosen {
		m, err := s.measure(ctx, r, dir)
		if err != nil {
			return fmt.Errorf("%s: %w", r, err)
		}
		peer := "-"
		if s.z3 {
			z3, err := s.askZ3(ctx, r, m.verdict)
			if err != nil {
				return fmt.Errorf("%s: %w", r, err)
			}
			peer = "over " + fmt.Sprint(s.limit.Seconds())
			if z3.Wall < s.limit {
				peer = fmt.Sprintf("%.2f", z3.CPU.Seconds())
				logRatios += math.Log(m.prove.CPU.Seconds() / z3.CPU.Seconds())
				compared++
			}
		}
		fmt.Fprintf(out, "| %s | %s | %.2f | %.2f | %.2f | %.1f | %s |\n",
			r, m.verdict, m.prove.Wall.Seconds(), m.prove.CPU.Seconds(), m.verify.Wall.Seconds(), float64(m.bytes)/1e6, peer)
	}
	if compared > 0 {
		fmt.Fprintf(out, "\nThe geometric mean of certify's CPU time over Z3's, on %d rows, is %.3f.\n", compared, math.Exp(logRatios/float64(compared)))
	}
	return nil
}

// noLimit is for a program that keeps to its own limit, or needs none.
const noLimit = math.MaxInt64

// verdictStatuses are the exit statuses for refuted and undecided.
var verdictStatuses = []int{1, 3}

type measurement struct {
	verdict       string
	prove, verify bench.Process
	bytes         int64
}

func (s *settings) measure(ctx context.Context, r row, dir string) (m measurement, err error) {
	args := append(r.flags(), "--json", "--proof", filepath.Join(dir, "p.proof"), "--memory", "16384",
		"--workers", strconv.Itoa(s.workers), "--time-limit", s.limit.String())
	m.prove, err = bench.Run(ctx, noLimit, nil, s.certify, args...)
	if exit, _ := errors.AsType[*exec.ExitError](err); err != nil && (exit == nil || !slices.Contains(verdictStatuses, exit.ExitCode())) {
		return m, err
	}
	var report struct {
		Verdict, Ratio string
		Proved         []struct{ Bytes int64 }
	}
	if err := json.Unmarshal(m.prove.Output, &report); err != nil {
		return m, err
	}
	m.verdict = strings.TrimSpace(report.Verdict + " " + report.Ratio)
	for _, size := range report.Proved {
		m.bytes += size.Bytes
	}
	path := filepath.Join(dir, "report.json")
	if err := os.WriteFile(path, m.prove.Output, 0o600); err != nil || m.verdict == "undecided" {
		return m, err
	}
	m.verify, err = bench.Run(ctx, noLimit, nil, s.certify, "verify", path, "--time-limit", "0")
	return m, err
}

// askZ3 times Z3, and fails if it disagrees with a verdict.
func (s *settings) askZ3(ctx context.Context, r row, verdict string) (bench.Process, error) {
	args := append([]string{s.encoder, strconv.Itoa(r.agents), strconv.Itoa(r.items), r.kind}, r.claims...)
	formula, err := bench.Run(ctx, noLimit, nil, "python3", args...)
	if err != nil {
		return formula, err
	}
	z3, err := bench.Run(ctx, s.limit, formula.Output, "z3", "-in")
	if errors.Is(err, context.DeadlineExceeded) {
		return bench.Process{Wall: s.limit}, nil
	}
	if want := map[string]string{"proved": "unsat\n", "refuted": "sat\n"}[verdict]; err == nil && string(z3.Output) != want {
		err = fmt.Errorf("the verdict is %s, and Z3 says %q", verdict, z3.Output)
	}
	return z3, err
}
