package counterexamples

import (
	"context"
	"math/big"

	"github.com/certify-fair/certify/counterexamples/internal/exists"
	"github.com/certify-fair/certify/fair"
)

// A Census says how many allocations are admissible.
type Census struct {
	// Claims are those of the question that speak of each allocation by itself. An
	// ex-ante claim, or a bound on the support or on chances, rules out no allocation.
	Claims []fair.Claim
	// Count is the exact number, or nil if time, effort or precision ran out.
	Count *big.Int
	// AtLeast is the number that were found.
	AtLeast *big.Int
	// Allocations is set by [List], unless Count is nil. It is in the lexicographic order of the bundles.
	Allocations []fair.Allocation
}

// Count counts the admissible allocations: those that [Exists] may mix, and that meet the ex-post
// claims. Two that differ only by exchanging equal items or equal agents count as two.
// An error means bad input.
func Count(ctx context.Context, in *fair.Instance, claims []fair.Claim, opts ExistsOptions) (*Census, error) {
	census, err := exists.Count(ctx, in, claims, false, exists.Options(opts))
	return (*Census)(census), err
}

// List is [Count], and also returns the allocations. It is an error if, for n agents
// and m items, they are more than 100,000 or more than 5,000,000/(n + m).
func List(ctx context.Context, in *fair.Instance, claims []fair.Claim, opts ExistsOptions) (*Census, error) {
	census, err := exists.Count(ctx, in, claims, true, exists.Options(opts))
	return (*Census)(census), err
}
