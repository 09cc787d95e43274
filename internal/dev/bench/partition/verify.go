package main

import (
	"context"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/mms"
	"github.com/certify-fair/certify/rational"
)

// mostVerified is the length of the longest row that has a target for verification.
const mostVerified = 45

// timeVerification times the checker on the hardest MMS verdict of each row: that
// equal agents who split it as well as can be all have their share.
func (s settings) timeVerification(ctx context.Context, groups []group, out io.Writer) error {
	fmt.Fprintln(out, "\n| Verifying, up to 45 items | Rows | By search | Median | Slowest | Within 20 times the solver's time and 1 s |\n|---|--:|--:|--:|--:|--:|")
	for _, g := range groups {
		var times []time.Duration
		searched, met := 0, 0
		for _, r := range g.rows {
			if len(r.values) > mostVerified || strings.HasPrefix(g.name, "schedule") {
				continue
			}
			basis, solving, verifying, err := s.verifyRow(ctx, r)
			if err != nil {
				return fmt.Errorf("line %d: %w", r.line, err)
			}
			if times = append(times, verifying); basis == evidence.Search {
				searched++
			}
			if verifying <= 20*solving+time.Second {
				met++
			}
		}
		if slices.Sort(times); len(times) > 0 {
			fmt.Fprintf(out, "| %s | %d | %d | %s | %s | %d |\n", g.name, len(times), searched, brief(times[len(times)/2]), brief(slices.Max(times)), met)
		}
	}
	return nil
}

func (s settings) verifyRow(ctx context.Context, r row) (basis evidence.Basis, solving, verifying time.Duration, err error) {
	ctx, cancel := context.WithTimeout(ctx, s.limit)
	defer cancel()
	start := time.Now()
	result, err := mms.Solve(ctx, r.values, r.bundles, mms.Options{})
	if err != nil {
		return basis, 0, 0, err
	}
	solving = time.Since(start)
	in, allocation := fair.NewInstance(slices.Repeat([][]*big.Rat{r.values}, r.bundles)), fair.Allocation(result.Partition)
	report, err := certify.Check(ctx, in, allocation, fair.MustParseClaims("MMS"), certify.Options{})
	if err != nil {
		return basis, 0, 0, err
	}
	if report.Verdict != certify.Certified {
		return basis, 0, 0, fmt.Errorf("a partition that reaches %s is %s", rational.Describe(result.Lower), report.Verdict)
	}
	start = time.Now()
	subject, err := evidence.NewSubject(in, allocation)
	if err == nil {
		err = subject.Verify(ctx, report.Claims[0])
	}
	return report.Claims[0].Basis, solving, time.Since(start), err
}
