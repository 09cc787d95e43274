package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/certify/report"
)

// selfCheck has the checker confirm the answer of work that began at some time, if that is cheap:
// it gets a fifth of a second, or a tenth of the time that the work took. An answer that it has
// no time for stands, so the clock changes nothing unless a solver is wrong.
func selfCheck(ctx context.Context, began time.Time, verify func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, max(time.Second/5, time.Since(began)/10))
	defer cancel()
	_, err := orAbandon(ctx, nil, func() (struct{}, error) { return struct{}{}, verify(ctx) })
	if err == nil || errors.Is(err, evidence.ErrUndecided) || errors.Is(err, errAbandoned) {
		return nil
	}
	return fmt.Errorf("the answer failed its own check, which is a bug in certify; please report it with this input: %w", err)
}

// selfCheckFindings is selfCheck for the findings in which the certifier takes a solver's word
// for a search, a tree of reasons, or the prices of a share. The checker has derived each of the others already.
func selfCheckFindings(ctx context.Context, began time.Time, r *report.Check) error {
	findings := slices.DeleteFunc(slices.Concat(r.Claims, r.Scorecard), func(f evidence.Finding) bool {
		w := f.Evidence.Witness
		hasReasons := len(w.Reasons) > 0 || len(w.Regroupings) > 0 && len(w.Regroupings[0].Reasons) > 0
		return f.Basis != evidence.Search && len(w.Shares)+len(w.Groups) == 0 && !hasReasons
	})
	if len(findings) == 0 {
		return nil
	}
	return selfCheck(ctx, began, func(ctx context.Context) error {
		subject, err := evidence.NewSubject(r.Document.Instance, r.Document.Outcome())
		for k := 0; k < len(findings) && (err == nil || errors.Is(err, evidence.ErrUndecided)); k++ {
			err = subject.Verify(ctx, findings[k])
		}
		return err
	})
}
