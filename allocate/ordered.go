package allocate

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/mms"
	"github.com/certify-fair/certify/rational"
)

// exactShares returns each agent's maximin share, with a partition that reaches it.
func exactShares(ctx context.Context, in *fair.Instance, opts Options) ([]mms.Result, error) {
	if !in.Has(fair.FeatureEntitlements) {
		return boundShares(ctx, in, opts, 0)
	}
	shares := make([]mms.Result, in.N())
	return shares, forEach(ctx, opts, "maximin shares", in.N(), in.M()*in.M(), func(i int) (err error) {
		shares[i], err = mms.SolveWeighted(ctx, in.Values[i], in.Entitlements, i, mms.Options{Workers: 1})
		if err = cmp.Or(err, ctx.Err()); err == nil && !shares[i].Exact() {
			return errShareTooHard
		}
		return err
	})
}

var errShareTooHard = errors.New("a maximin share is beyond the solver's limits")

// boundShares returns what a capped effort proves about each agent's maximin share.
func boundShares(ctx context.Context, in *fair.Instance, opts Options, effort int64) ([]mms.Result, error) {
	// The solver bounds every row that it is given, even out of time, so it gets a few at once.
	const batchValues = 1 << 16
	var shares []mms.Result
	for rows := range slices.Chunk(in.Values, 2+batchValues/(1+in.M())) {
		batch, err := mms.SolveAll(ctx, rows, in.N(), mms.Options{Workers: opts.Workers, Effort: effort})
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		shares = append(shares, batch...)
		opts.report("maximin shares", len(shares), in.N())
	}
	if effort == 0 && slices.ContainsFunc(shares, func(share mms.Result) bool { return !share.Exact() }) {
		return nil, errShareTooHard
	}
	return shares, nil
}

// shareEfforts are the caps, for all agents together, under which the rules that need only
// upper bounds on the maximin shares look for them. The last is no cap.
var shareEfforts = [...]int64{1 << 20, 1 << 25, 1 << 30, 0}

// An orderedRule allocates the ordered instance, in which position k is worth values[i][k]
// to agent i and each row falls. It returns a holder for each position such that every
// agent i gets at least needs[i], or nil if it fails to.
type orderedRule func(ctx context.Context, values [][]*big.Int, needs []*big.Int) (holders []int, err error)

// onOrderedInstance gives each agent ratio times her maximin share, by a rule that is
// proven to manage that for ordered instances.
//
// The shares are NP-hard, but a run that succeeds with upper bounds in their place has
// met them all the more. So the hard ones are solved only where the bounds do not serve.
func onOrderedInstance(ctx context.Context, in *fair.Instance, opts Options, p *preferences, ratio *big.Rat, rule orderedRule) (fair.Lottery, error) {
	ordered := lists.Of(in.N(), func(i int) []*big.Int { return lists.Select(p.values[i], p.ranking[i]) })
	for _, effort := range shareEfforts {
		n := int64(in.N())
		shares, err := boundShares(ctx, in, opts, (effort+n-1)/n)
		if err != nil {
			return nil, err
		}
		needs := make([]*big.Int, len(shares))
		for i, share := range shares {
			needs[i] = rational.Ceil(rational.Mul(ratio, rational.Quo(share.Upper, p.units[i])))
		}
		holders, err := rule(ctx, ordered, needs)
		if err != nil {
			return nil, err
		}
		if holders == nil {
			continue
		}
		// The holder of the k-th position picks k-th, and so gets at least her k-th best.
		return certain(p.pickInTurn(ctx, func(step int) int { return holders[step] }))
	}
	return nil, errors.New("internal error: the rule missed its guarantee with exact maximin shares; please report the instance")
}
