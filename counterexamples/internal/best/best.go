// Package best finds the strongest guarantees that an instance allows. It tries each wish
// in turn, by the heuristic of package anneal and the exact search of package exists,
// and keeps a lottery only once it is certified.
package best

import (
	"context"
	"fmt"
	"slices"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples/internal/best/anneal"
	"github.com/certify-fair/certify/fair"
)

// Options are the public BestOptions, which describes them.
type Options struct {
	Wishes   []fair.Claim
	Workers  int
	Effort   int64
	Progress func(stage string)
}

// A Result is the public BestLottery, which describes it.
type Result struct {
	Lottery fair.Lottery
	Claims  []fair.Claim
	Wishes  []Wish
}

// A Wish is the public one.
type Wish struct {
	Claim  fair.Claim
	Answer evidence.Answer
	Given  []fair.Claim
}

// Find is the public Best.
func Find(ctx context.Context, in *fair.Instance, opts Options) (*Result, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	if opts.Effort < 0 {
		return nil, fmt.Errorf("the effort is %d; give a positive number of steps, or 0 for the usual", opts.Effort)
	}
	for _, wish := range opts.Wishes {
		if err := wish.Validate(in); err != nil {
			return nil, err
		}
	}
	w := &selection{in: in, opts: opts}
	if w.opts.Effort == 0 {
		w.opts.Effort = anneal.UsualEffort(in)
	}
	if err := w.start(ctx); err != nil {
		return nil, err
	}
	wishes := opts.Wishes
	if len(wishes) == 0 {
		wishes = DefaultWishes(in)
	}
	for _, wish := range wishes {
		answer, err := w.try(ctx, wish)
		if err == nil && answer != evidence.Exists && len(opts.Wishes) == 0 && wish.Notion() == fair.NotionMMS {
			err = w.settleForRatio(ctx, wish)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := w.simplify(ctx); err != nil {
		return nil, err
	}
	return &w.Result, nil
}

// DefaultWishes returns the wish list for a valid instance.
func DefaultWishes(in *fair.Instance) []fair.Claim {
	texts := []string{"MMS", "EF1", "ex-ante EF", "PO", "EFX"}
	if in.Has(fair.FeatureLimits) {
		// The default rule promises no fairness there, and equal chances come before all else.
		texts = []string{"ex-ante EF", "MMS", "EF1", "PO", "EFX"}
	}
	return slices.DeleteFunc(fair.MustParseClaims(texts...), func(c fair.Claim) bool { return c.Validate(in) != nil })
}
