// Command partition times package mms on the partition benchmarks, beside an
// assignment MILP in CBC, and prints Markdown tables. It checks every
// partition and every known value, and fails if an answer is wrong.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"time"

	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/dev/bench"
	"github.com/certify-fair/certify/internal/kernel/share"
	"github.com/certify-fair/certify/mms"
)

type settings struct {
	data, peer       string
	only             *regexp.Regexp
	limit, peerLimit time.Duration
	peerRows         int
	redraw           uint64
	verify           bool
}

func main() {
	var s settings
	flag.StringVar(&s.data, "data", "../shared/data", "the `directory` of partition/bench.jsonl and real/household.csv")
	s.only = bench.Only("families")
	flag.DurationVar(&s.limit, "time-limit", time.Minute, "for each row")
	flag.StringVar(&s.peer, "peer", "cbc", "CBC's `program`; empty for none")
	flag.DurationVar(&s.peerLimit, "peer-time-limit", 10*time.Second, "for CBC on each row")
	flag.IntVar(&s.peerRows, "peer-rows", 6, "give CBC so many `rows` of each line of the table, evenly spaced")
	flag.Uint64Var(&s.redraw, "redraw", 0, "keep each row's shape but draw its values anew, uniformly, from this `seed`")
	flag.BoolVar(&s.verify, "verify", false, "time the checker too, on each row's MMS verdict")
	bench.Main(s.run)
}

func (s *settings) run(ctx context.Context, out io.Writer, dir string) error {
	groups, err := readGroups(filepath.Join(s.data, "partition", "bench.jsonl"), s.redraw)
	if errors.Is(err, os.ErrNotExist) {
		fmt.Fprintf(out, "Skipped: the benchmarks are not in %s; name their directory with -data.\n", s.data)
		return nil
	} else if err != nil {
		return err
	}
	if !bench.Installed(out, s.peer, "coinor-cbc") {
		s.peer = ""
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	fmt.Fprintln(out, "| Family | Rows | Solved | Known, matched | Median | Slowest | CBC |\n|---|--:|--:|--:|--:|--:|---|")
	groups = slices.DeleteFunc(groups, func(g group) bool { return !s.only.MatchString(g.name) })
	for _, g := range groups {
		if err := s.timeGroup(ctx, g, out, dir); err != nil {
			return err
		}
	}
	if s.verify {
		if err := s.timeVerification(ctx, groups, out); err != nil {
			return err
		}
	}
	if s.only.MatchString("household") {
		if err := s.timeHousehold(ctx, out); err != nil {
			return err
		}
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	fmt.Fprintf(out, "\nThe whole run took %d MiB from the system.\n", memory.Sys>>20)
	return nil
}

func (s *settings) timeGroup(ctx context.Context, g group, out io.Writer, dir string) error {
	var times []time.Duration
	results := make([]mms.Result, len(g.rows))
	solved, matched := 0, 0
	for i, r := range g.rows {
		result, took, err := s.solve(ctx, r)
		results[i], times = result, append(times, took)
		if err == nil {
			err = r.check(result)
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", r.line, err)
		}
		if result.Exact() {
			if solved++; r.known != nil {
				matched++
			}
		} else {
			times[i] = max(times[i], s.limit)
		}
	}
	peer, err := s.timePeer(ctx, g.rows, results, dir)
	if err != nil {
		return err
	}
	slices.Sort(times)
	fmt.Fprintf(out, "| %s | %d | %d | %d | %s | %s | %s |\n", g.name, len(g.rows), solved, matched,
		brief(times[len(times)/2]), brief(slices.Max(times)), peer)
	return nil
}

func (s *settings) solve(ctx context.Context, r row) (result mms.Result, took time.Duration, err error) {
	took, err = bench.Time(ctx, s.limit, func(ctx context.Context) (err error) {
		result, err = mms.Solve(ctx, r.values, r.bundles, mms.Options{})
		return err
	})
	return result, took, err
}

// timeHousehold solves all the survey's rows at once, on two cores.
func (s *settings) timeHousehold(ctx context.Context, out io.Writer) error {
	doc, _, err := document.ReadFile(filepath.Join(s.data, "real", "household.csv"), document.Options{})
	if err != nil {
		return err
	}
	runtime.GOMAXPROCS(2)
	rows := doc.Instance.Values
	fmt.Fprintln(out, "\n| household.csv, bundles | Rows | Solved | All rows, two cores |\n|--:|--:|--:|--:|")
	for _, bundles := range []int{2, 5, 10, 15, 20} {
		var results []mms.Result
		took, err := bench.Time(ctx, s.limit, func(ctx context.Context) (err error) {
			results, err = mms.SolveAll(ctx, rows, bundles, mms.Options{Workers: 2})
			return err
		})
		if err != nil {
			return err
		}
		solved := 0
		for i, result := range results {
			if err := (row{values: rows[i], bundles: bundles}).check(result); err != nil {
				return fmt.Errorf("household row %d in %d bundles: %w", i+1, bundles, err)
			}
			if result.Exact() {
				solved++
			}
		}
		fmt.Fprintf(out, "| %d | %d | %d | %s |\n", bundles, len(rows), solved, brief(took))
	}
	return nil
}

// check holds a result against its own partition and the known value.
func (r row) check(result mms.Result) error {
	least, err := r.least(result.Partition)
	switch {
	case err != nil:
		return err
	case least.Cmp(result.Lower) != 0:
		return fmt.Errorf("the least bundle is worth %s, not %s", least.RatString(), result.Lower.RatString())
	case r.known != nil && (r.known.Cmp(result.Lower) < 0 || r.known.Cmp(result.Upper) > 0):
		return fmt.Errorf("the known value %s is not in [%s, %s]", r.known.RatString(), result.Lower.RatString(), result.Upper.RatString())
	}
	return nil
}

// least is the worth of a partition's least bundle, as the checker values it.
func (r row) least(partition [][]int) (*big.Rat, error) {
	return share.Problem{Values: r.values, Weights: share.EqualWeights(r.bundles)}.Reached(partition)
}

func brief(d time.Duration) string {
	switch ms := d.Seconds() * 1000; {
	case ms >= 999.5:
		return fmt.Sprintf("%.3g s", d.Seconds())
	case ms >= 10:
		return fmt.Sprintf("%.0f ms", ms)
	default:
		return fmt.Sprintf("%.2g ms", ms)
	}
}
