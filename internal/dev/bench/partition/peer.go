package main

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/certify-fair/certify/internal/dev/bench"
	"github.com/certify-fair/certify/mms"
)

// timePeer runs CBC on a sample of the rows, values its partitions exactly, and sums up.
func (s *settings) timePeer(ctx context.Context, rows []row, ours []mms.Result, dir string) (string, error) {
	sample := min(s.peerRows, len(rows))
	if s.peer == "" || sample <= 0 {
		return "not run", nil
	}
	var times []time.Duration
	wrong := 0
	for i := range sample {
		at := (2*i + 1) * len(rows) / (2 * sample)
		least, took, err := s.runPeer(ctx, rows[at], dir)
		switch {
		case err != nil:
			return "", err
		case least == nil:
		case least.Cmp(ours[at].Upper) > 0:
			return "", fmt.Errorf("line %d: CBC's partition beats our upper bound", rows[at].line)
		case least.Cmp(ours[at].Lower) < 0:
			wrong++
		default:
			times = append(times, took)
		}
	}
	summary := fmt.Sprintf("%d of %d solved", len(times), sample)
	if slices.Sort(times); len(times) > 0 {
		summary += fmt.Sprintf(" (median %s)", brief(times[len(times)/2]))
	}
	if wrong > 0 {
		summary += fmt.Sprintf(", %d wrong", wrong)
	}
	return summary, nil
}

// runPeer returns the least bundle of the partition that CBC calls optimal, or nil if it names none in time.
func (s *settings) runPeer(ctx context.Context, r row, dir string) (least *big.Rat, took time.Duration, err error) {
	model, solution := filepath.Join(dir, "model.lp"), filepath.Join(dir, fmt.Sprint("solution", r.line))
	if err := os.WriteFile(model, []byte(assignmentModel(r)), 0o600); err != nil {
		return nil, 0, err
	}
	// The share is a whole number, so a gap under 1 is no gap.
	cbc, failure := bench.Run(ctx, s.peerLimit, nil, s.peer, model, "ratioGap", "0", "allowableGap", "0.99", "solve", "solution", solution)
	if exit := new(exec.ExitError); failure != nil && !errors.Is(failure, context.DeadlineExceeded) && !errors.As(failure, &exit) {
		return nil, 0, failure
	}
	text, err := os.ReadFile(solution)
	if failure != nil || err != nil {
		return nil, cbc.Wall, nil // out of time, or crashed
	}
	return readSolution(r, string(text)), cbc.Wall, nil
}

// assignmentModel maximizes the least sum t, with x<j>b<b> = 1 if item j is in
// bundle b. Against symmetry, item j is in one of the first j+1 bundles.
func assignmentModel(r row) string {
	var model, binaries strings.Builder
	model.WriteString("Maximize\n t\nSubject To\n")
	for b := range r.bundles {
		fmt.Fprintf(&model, " sum%d: - t\n", b)
		for j := b; j < len(r.values); j++ {
			fmt.Fprintf(&model, "  %+d x%db%d\n", r.values[j].Num(), j, b)
		}
		model.WriteString("  >= 0\n")
	}
	for j := range r.values {
		fmt.Fprintf(&model, " item%d:\n", j)
		for b := range min(j+1, r.bundles) {
			fmt.Fprintf(&model, "  + x%db%d\n", j, b)
			fmt.Fprintf(&binaries, " x%db%d\n", j, b)
		}
		model.WriteString("  = 1\n")
	}
	return model.String() + "Bounds\n t free\nBinaries\n" + binaries.String() + "End\n"
}

func readSolution(r row, text string) *big.Rat {
	if !strings.HasPrefix(text, "Optimal") {
		return nil
	}
	partition := make([][]int, r.bundles)
	for line := range strings.Lines(text) {
		var column, j, b int
		var x float64
		if _, err := fmt.Sscanf(strings.TrimLeft(line, "* "), "%d x%db%d %g", &column, &j, &b, &x); err == nil && x > 0.5 {
			partition[b] = append(partition[b], j)
		}
	}
	least, _ := r.least(partition) // nil unless it is a partition
	return least
}
