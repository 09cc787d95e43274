package allocate

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/allocate/internal/rounding"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/written"
	"github.com/certify-fair/certify/rational"
)

// Round returns a faithful implementation of x: a lottery whose marginals are
// exactly x. If f cells of x lie strictly between 0 and 1, it has at most f + 1
// allocations, all different.
//
// Order an agent's items by falling absolute value, and equal ones by position.
// Every allocation gives her, of each prefix of that order, the floor or the
// ceiling of her fractions' sum over it. For goods and for chores, her best and
// worst outcomes therefore differ by at most one of her fractional items.
// An item's number of holders is likewise the floor or the ceiling of its sum, so
// every allocation meets the limits that x meets. Item conflicts are refused.
//
// A lottery that may be too large for a document is refused before it is made.
// If ctx ends first, Round returns its error and no lottery.
func Round(ctx context.Context, in *fair.Instance, x fair.Fractional) (fair.Lottery, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	if err := in.Require("Round", fair.FeatureEntitlements, fair.FeatureLimits); err != nil {
		return nil, err
	}
	if in.Bounds().HasItemConflicts() {
		return nil, fmt.Errorf("rounding does not support item conflicts; %s", whatFits(in))
	}
	if err := x.Validate(in); err != nil {
		return nil, err
	}
	problem, err := roundingProblem(ctx, in, x)
	if err == nil {
		err = checkRoundedSize(ctx, problem)
	}
	if err != nil {
		return nil, err
	}
	var lottery fair.Lottery
	err = rounding.PeelSeats(ctx, problem, func(weight *big.Int, bundles [][]int) {
		probability := new(big.Rat).SetFrac(weight, problem.Whole)
		lottery = append(lottery, fair.Entry{Probability: probability, Allocation: bundles})
	})
	if err != nil {
		return nil, err
	}
	return lottery, nil
}

const (
	// mostHoldings bounds the items held, in all the allocations together. No file of a gibibyte has room for more.
	mostHoldings = 1 << 28
	// mostCounted is how far the allocations are counted, where a bound on their number is too high.
	mostCounted = 2000
)

// checkRoundedSize bounds the allocations by f + 1 and by the common denominator. Where
// fractions repeat there may be far fewer, so a short count has the last word.
func checkRoundedSize(ctx context.Context, p rounding.Problem) error {
	most, total := 1, new(big.Int)
	for _, share := range slices.Concat(p.Shares...) {
		if total.Add(total, share.Amount); share.Amount.Cmp(p.Whole) < 0 {
			most++
		}
	}
	if p.Whole.Cmp(big.NewInt(int64(most))) < 0 {
		most = int(p.Whole.Int64())
	}
	held := total.Quo(total, p.Whole).Int64()
	fits := func(allocations int) bool {
		return written.CheckLotterySize(len(p.Shares), p.Items, allocations) == nil && held*int64(allocations) <= mostHoldings
	}
	if fits(most) {
		return nil
	}
	count, err := rounding.Count(ctx, p, mostCounted)
	if err != nil || count <= mostCounted && fits(count) {
		return err
	}
	return fmt.Errorf("the lottery is too large: it may have %d allocations of %d items among %d agents, which no document can hold; "+
		"write the chances with a smaller common denominator, or make more of them 0 or 1", most, held, len(p.Shares))
}

// roundingProblem orders each agent's shares and puts all on one denominator.
func roundingProblem(ctx context.Context, in *fair.Instance, x fair.Fractional) (rounding.Problem, error) {
	problem := rounding.Problem{Items: in.M(), Shares: make([][]rounding.Share, in.N())}
	parts := []*big.Rat{rational.Int(1)}
	for i, row := range x {
		if err := ctx.Err(); err != nil {
			return problem, err
		}
		items, values := lists.Where(len(row), func(j int) bool { return row[j].Sign() > 0 }), in.Values[i]
		slices.SortStableFunc(items, func(a, b int) int { return compareSizes(values[b], values[a]) })
		parts = append(parts, lists.Select(row, items)...)
		problem.Shares[i] = lists.Map(items, func(j int) rounding.Share { return rounding.Share{Item: j} })
	}
	amounts, _ := rational.Integers(parts)
	problem.Whole, amounts = amounts[0], amounts[1:]
	for _, shares := range problem.Shares {
		for k := range shares {
			shares[k].Amount, amounts = amounts[0], amounts[1:]
		}
	}
	return problem, nil
}

// compareSizes compares |a| with |b|.
func compareSizes(a, b *big.Rat) int {
	switch signs := a.Sign() + b.Sign(); {
	case signs > 0:
		return rational.Cmp(a, b)
	case signs < 0:
		return rational.Cmp(b, a)
	}
	return rational.Cmp(rational.Abs(a), rational.Abs(b))
}
