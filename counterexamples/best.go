package counterexamples

import (
	"context"
	"fmt"
	"slices"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
)

// BestOptions tunes [Best]. The zero value suits most callers.
type BestOptions struct {
	// Wishes are the claims to try, the dearest first. If there are none, they are [DefaultWishes].
	Wishes []fair.Claim
	// Workers is the number of processors to use; 0 means all. No result depends on it.
	Workers int
	// Effort is the work for each search, in steps that are the same on every machine.
	// About 10^9 are a second. 0 means an amount that grows with the instance.
	Effort int64
	// Progress, if not nil, is told of each stage as it begins.
	Progress func(stage string)
}

// A BestLottery is a certified lottery, with what became of each wish.
type BestLottery struct {
	Lottery fair.Lottery
	// Claims are the default rule's guarantees, less its bound on the support, and then the wishes kept.
	Claims []fair.Claim
	Wishes []Wish
}

// A Wish is a claim with the answer to whether it can be met together with the claims
// kept before it: [evidence.Exists] if it was kept, [evidence.Impossible], or [evidence.Unanswered].
type Wish struct {
	Claim  fair.Claim
	Answer evidence.Answer
	// Given is set if the wish is impossible. [Exists] proves that for these claims and the wish.
	Given []fair.Claim
}

// Best finds the strongest guarantees that an instance allows. It starts from those
// of [allocate.Default], and keeps each wish that it can meet together with all kept so
// far. Where the default wish for MMS fails, it keeps the best ratio of MMS that it finds.
// Among such lotteries it looks for the smallest common denominator, and then for the
// best worst outcome, relative to the proportional share.
//
// If ctx ends, it returns the best lottery that has been certified, and no error. An
// error means bad input, or that the default rule gave no certified lottery.
func Best(ctx context.Context, in *fair.Instance, opts BestOptions) (*BestLottery, error) {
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
	w := &wishing{in: in, opts: opts}
	if w.opts.Effort == 0 {
		w.opts.Effort = usualEffort(in)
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
	return &w.BestLottery, nil
}

// DefaultWishes returns the wish list of [Best] for a valid instance.
func DefaultWishes(in *fair.Instance) []fair.Claim {
	texts := []string{"MMS", "EF1", "ex-ante EF", "PO", "EFX"}
	if in.Has(fair.FeatureLimits) {
		// The default rule promises no fairness there, and equal chances come before all else.
		texts = []string{"ex-ante EF", "MMS", "EF1", "PO", "EFX"}
	}
	return slices.DeleteFunc(fair.MustParseClaims(texts...), func(c fair.Claim) bool { return c.Validate(in) != nil })
}

// usualEffort allows a tenth of a second at least, four tenths for 6 agents and 24 items, and two seconds at most.
func usualEffort(in *fair.Instance) int64 {
	const least, most, perSquare = 1e8, 2e9, 16_000
	cells := int64(min(in.N()*in.M(), 1000))
	return min(least+perSquare*cells*cells, most)
}
