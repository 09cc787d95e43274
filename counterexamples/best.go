package counterexamples

import (
	"context"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples/internal/best"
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
	found, err := best.Find(ctx, in, best.Options(opts))
	if err != nil {
		return nil, err
	}
	result := &BestLottery{Lottery: found.Lottery, Claims: found.Claims}
	for _, wish := range found.Wishes {
		result.Wishes = append(result.Wishes, Wish(wish))
	}
	return result, nil
}

// DefaultWishes returns the wish list of [Best] for a valid instance.
func DefaultWishes(in *fair.Instance) []fair.Claim { return best.DefaultWishes(in) }
