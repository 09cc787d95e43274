package main

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/text/explain"
)

// counting holds the flags of exists that ask for the admissible allocations.
type counting struct{ count, list bool }

func (f *counting) register(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.count, "count", false, "also count the allocations that meet the ex-post claims")
	cmd.Flags().BoolVar(&f.list, "list", false, "also count and list those allocations, if they are at most 100000")
}

// census counts as the flags ask, and puts an exact result into the report. It returns nil if they ask nothing.
func (f *counting) census(ctx context.Context, cmd *cobra.Command, r *report.Exists, workers int) (*counterexamples.Census, error) {
	if !f.count && !f.list {
		return nil, nil
	}
	defer startProgress(cmd, "counting the allocations").stop()
	count, doc, began := counterexamples.Count, r.Document, time.Now()
	if f.list {
		count = counterexamples.List
	}
	census, err := orAbandon(ctx, doc.Instance, func() (*counterexamples.Census, error) {
		return count(ctx, doc.Instance, doc.Claims, counterexamples.ExistsOptions{Workers: workers, Partial: r.Partial})
	})
	if errors.Is(err, errAbandoned) {
		return &counterexamples.Census{AtLeast: new(big.Int)}, nil
	}
	if err != nil || census.Count == nil {
		return census, err
	}
	r.Count.Rat, r.Allocations = new(big.Rat).SetInt(census.Count), census.Allocations
	return census, selfCheck(ctx, began, func(ctx context.Context) error {
		_, err := report.Verify(ctx, r)
		return err
	})
}

// errUncounted is the result of a run that has all but the count.
var errUncounted = fmt.Errorf("%w: the allocations were not all counted; a longer --time-limit may help", statusUndecided)

// census prints the count, and the list if there is one. It takes nil for neither.
func (o *output) census(in *fair.Instance, census *counterexamples.Census, partial bool) {
	if census == nil {
		return
	}
	if census.Count == nil {
		fmt.Fprintf(o, "\n%s: the count was cut short. The number of admissible allocations is at least %s.\n", o.paint(yellow, "UNDECIDED"), census.AtLeast)
		return
	}
	sort := "complete allocations"
	if partial {
		sort = "complete or partial allocations"
	} else if in.Has(fair.FeatureLimits) {
		sort = "feasible, complete allocations"
	}
	if len(census.Claims) == 0 {
		fmt.Fprintf(o, "\nNo claim is about one allocation, so all are admissible.\nCOUNT: the number of %s is %s.\n", sort, census.Count)
	} else {
		fmt.Fprintf(o, "\nCOUNT: the number of %s that meet %s is %s.\n", sort, explain.Safe(explain.Claims(census.Claims)), census.Count)
	}
	if len(census.Allocations) == 0 {
		return
	}
	rows := [][]string{{}, {""}}
	for _, agent := range in.Agents {
		rows[1] = append(rows[1], explain.Safe(agent))
	}
	for k, allocation := range census.Allocations {
		row := []string{strconv.Itoa(k + 1)}
		for _, bundle := range allocation {
			row = append(row, explain.Bundle(in, bundle))
		}
		rows = append(rows, row)
	}
	o.table(rows)
}
