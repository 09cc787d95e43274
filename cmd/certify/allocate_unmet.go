package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
)

// unmetEffort caps the search of [unmetOr] at about a second.
const unmetEffort = 200_000_000

// unmetOr returns a rule's error, unless no rule fits and a search shows that the limits
// cannot be met at all. The rules themselves cannot see that item conflicts are the cause.
func (c *allocateCommand) unmetOr(ctx context.Context, in *fair.Instance, refusal error) error {
	if errors.Is(refusal, allocate.ErrInfeasible) || allocate.Default(in).Fits(in) == nil {
		return refusal
	}
	e, err := counterexamples.Exists(ctx, in, nil, counterexamples.ExistsOptions{Workers: c.workers, Effort: unmetEffort})
	if err != nil || e.Verdict != evidence.Impossible {
		return refusal
	}
	return fmt.Errorf("%w: %s", allocate.ErrInfeasible, e.Reason)
}

// reportUnmet ends the command when the limits cannot be met. With --json it prints the
// report of "certify exists", whose witness "certify verify" checks.
func (c *allocateCommand) reportUnmet(cmd *cobra.Command, source *document.Document, why error) error {
	if c.asJSON {
		question := *source
		question.Claims = fair.MustParseClaims("feasible")
		if c.maxChance != nil {
			question.Claims = fair.MustParseClaims("feasible", "chance <= "+c.maxChance.RatString())
		}
		exists := existsCommand{work: c.work, reporting: reporting{asJSON: true}}
		if err := exists.answer(cmd, &question); err != nil && !errors.Is(err, statusRefuted) {
			return err
		}
	}
	return fmt.Errorf("%w: %w", statusRefuted, why)
}
