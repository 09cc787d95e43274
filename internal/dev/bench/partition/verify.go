package main

import (
	"context"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/bench"
	"github.com/certify-fair/certify/rational"
)

// mostVerified is the length of the longest row whose verification is timed.
const mostVerified = 45

// timeVerification times the checker on the hardest MMS verdict of each row: that
// equal agents who split it as well as can be all have their share.
func (s *settings) timeVerification(ctx context.Context, groups []group, out io.Writer) error {
	fmt.Fprintln(out, "\n| Verifying, up to 45 items | Rows | By search | Median | Slowest |\n|---|--:|--:|--:|--:|")
	for _, g := range groups {
		var times []time.Duration
		searched := 0
		for _, r := range g.rows {
			if len(r.values) > mostVerified || strings.HasPrefix(g.name, "schedule") {
				continue
			}
			j, err := s.verifyRow(ctx, r)
			if err != nil {
				return fmt.Errorf("line %d: %w", r.line, err)
			}
			if times = append(times, j.Verify); j.Finding.Basis == evidence.Search {
				searched++
			}
		}
		if slices.Sort(times); len(times) > 0 {
			fmt.Fprintf(out, "| %s | %d | %d | %s | %s |\n", g.name, len(times), searched, brief(times[len(times)/2]), brief(slices.Max(times)))
		}
	}
	return nil
}

func (s *settings) verifyRow(ctx context.Context, r row) (bench.Judgment, error) {
	result, _, err := s.solve(ctx, r)
	if err != nil {
		return bench.Judgment{}, err
	}
	in := fair.NewInstance(slices.Repeat([][]*big.Rat{r.values}, r.bundles))
	j, err := bench.Judge(ctx, s.limit, in, fair.Allocation(result.Partition), fair.MustParseClaims("MMS")[0])
	if err == nil && (j.Finding.Verdict != evidence.Holds || !j.Confirmed) {
		err = fmt.Errorf("MMS is not confirmed for a partition that reaches %s: it %v", rational.Describe(result.Lower), j.Finding.Verdict)
	}
	return j, err
}
