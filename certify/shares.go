package certify

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/notion"
	"github.com/certify-fair/certify/internal/parallel"
	"github.com/certify-fair/certify/mms"
	"github.com/certify-fair/certify/rational"
)

// Efforts are in the solver's steps, so that no result depends on the clock.
const (
	firstEffort  = 1 << 20 // for each agent, before any gets more
	effortGrowth = 16
	lastEffort   = 1 << 40 // beyond it there is no cap
	finishEffort = 1 << 29 // in all, to improve the evidence of a settled claim
)

// smallInstance is the number of values that get their cheap bounds even after time is up.
const smallInstance = 1 << 14

var shareFinders = []finder{{[]*notion.Definition{notion.MMS, notion.APS}, nil, (*judge).decideShare}}

// shareMemory keeps the bounds on shares from one claim to the next.
type shareMemory struct{}

func (j *judge) decideShare(ctx context.Context, claim fair.Claim) (evidence.Finding, error) {
	shares, err := j.boundShares(ctx, claim)
	if err != nil {
		return evidence.Finding{}, err
	}
	witness, err := shares.witness()
	if err != nil {
		return evidence.Finding{}, err
	}
	finding, err := j.conclude(ctx, claim, witness)
	if c := finding.Evidence.Case; c != nil && c.Bound != "" {
		c.Sharp = shares.bounds[slices.Index(j.in.Agents, *c.Agent)].exact()
	}
	return finding, err
}

// A shareSearch bounds each agent's MMS or APS until a claim is settled.
type shareSearch struct {
	*judge
	notion fair.Notion
	bounds []shareBounds
}

// shareBounds is what is known of one agent's share.
type shareBounds struct {
	evidence.Share
	cheap *big.Rat // the upper bound that needs no search
	// The claim holds for her if and only if her share is at most threshold.
	threshold *big.Rat
	unpriced  bool // Upper has no prices, perhaps only because effort ran out
}

func (b shareBounds) holds() bool { return b.Upper.Cmp(b.threshold) <= 0 }
func (b shareBounds) fails() bool { return b.Lower.Rat != nil && b.Lower.Cmp(b.threshold) > 0 }
func (b shareBounds) open() bool  { return !b.holds() && !b.fails() }
func (b shareBounds) exact() bool { return b.Lower.Rat != nil && b.Lower.Cmp(b.Upper.Rat) == 0 }

// boundShares searches only for the agents whom the cheap bound does not settle.
func (j *judge) boundShares(ctx context.Context, claim fair.Claim) (*shareSearch, error) {
	ratio, err := claim.Ratio(j.in.N(), j.in.M())
	if err != nil {
		return nil, err
	}
	s := &shareSearch{j, claim.Notion(), make([]shareBounds, j.in.N())}
	for i, standing := range j.Standings() {
		if i*j.in.M() > smallInstance && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		b, gets := &s.bounds[i], standing.Worst
		if claim.ExAnte() {
			gets = standing.Expected
		}
		b.cheap = evidence.UpperBound(j.in.Values[i], j.in.N())
		b.Upper.Rat = b.cheap
		if b.threshold = threshold(j.in.Values[i], gets.Rat, ratio); b.threshold == nil {
			return nil, errOpen
		}
	}
	if err := s.settle(ctx); err != nil {
		return nil, err
	}
	return s, s.finish(ctx)
}

// settle raises the effort in rounds, so that one hard agent cannot hide another's violation.
func (s *shareSearch) settle(ctx context.Context) error {
	for effort := int64(firstEffort); ctx.Err() == nil; effort *= effortGrowth {
		open := s.groups(shareBounds.open)
		if len(open) == 0 || s.refuted() {
			return nil
		}
		if len(open) == 1 || effort > lastEffort {
			effort = 0
		}
		if err := s.tighten(ctx, open, effort, toThreshold); err != nil || effort == 0 {
			return err
		}
	}
	return nil
}

// finish improves the evidence: shares for a best ratio or an exact shortfall,
// and prices where a round's effort sufficed for the search alone.
func (s *shareSearch) finish(ctx context.Context) error {
	if ctx.Err() != nil {
		return nil
	}
	if s.wantBestRatios {
		return s.tighten(ctx, s.groups(func(b shareBounds) bool { return !b.exact() }), 0, toShare)
	}
	goal, lacking := toThreshold, func(b shareBounds) bool { return b.unpriced && b.holds() }
	if s.refuted() {
		goal, lacking = toShare, func(b shareBounds) bool { return b.fails() && !b.exact() }
	}
	groups := s.groups(lacking)
	return s.tighten(ctx, groups, finishEffort/int64(max(1, len(groups))), goal)
}

func (s *shareSearch) refuted() bool { return slices.ContainsFunc(s.bounds, shareBounds.fails) }

// threshold returns the greatest value t that a bundle could have with
// gets ≥ ratio·t. It is nil if enclosures of the ratio cannot tell.
func threshold(row []*big.Rat, gets *big.Rat, ratio rational.Real) *big.Rat {
	values, unit := rational.Integers(row)
	if r, exact := ratio.Rat(); exact && r.Sign() == 0 {
		beyond := big.NewInt(1) // no bundle is this far from 0
		for _, v := range values {
			beyond.Add(beyond, v.Abs(v))
		}
		if gets.Sign() < 0 {
			beyond.Neg(beyond)
		}
		return unit.Mul(unit, new(big.Rat).SetInt(beyond))
	}
	var units *big.Int
	if !ratio.Refine(func(r rational.Interval) bool {
		if r.Lo.Sign() <= 0 {
			return false
		}
		units = rational.Floor(rational.Quo(gets, rational.Mul(r.Lo, unit)))
		return units.Cmp(rational.Floor(rational.Quo(gets, rational.Mul(r.Hi, unit)))) == 0
	}) {
		return nil
	}
	return unit.Mul(unit, new(big.Rat).SetInt(units))
}

// groups returns the chosen agents, those with equal rows together.
func (s *shareSearch) groups(chosen func(shareBounds) bool) [][]int {
	var groups [][]int
	position := map[string]int{}
	for i, b := range s.bounds {
		if !chosen(b) {
			continue
		}
		key := fmt.Sprint(s.in.Values[i])
		if _, seen := position[key]; !seen {
			position[key], groups = len(groups), append(groups, nil)
		}
		groups[position[key]] = append(groups[position[key]], i)
	}
	return groups
}

// A goal says how far the solver is to go.
type goal int

const (
	toThreshold goal = iota // until a group's least threshold is decided
	toShare
)

// tighten runs the solver once for each group.
func (s *shareSearch) tighten(ctx context.Context, groups [][]int, effort int64, goal goal) error {
	options := mms.Options{Effort: effort, Prices: true}
	return parallel.For(len(groups), s.workers, func(job int) error {
		group := groups[job]
		if ctx.Err() != nil {
			return nil
		}
		var least *big.Rat
		for _, i := range group {
			if t := s.bounds[i].threshold; goal == toThreshold && (least == nil || t.Cmp(least) < 0) {
				least = t
			}
		}
		found, err := s.solve(ctx, s.in.Values[group[0]], least, options)
		if err != nil {
			return err
		}
		for _, i := range group {
			b := &s.bounds[i]
			if b.Lower.Rat == nil || found.Lower.Cmp(b.Lower.Rat) > 0 {
				b.Lower, b.Partition, b.Cover = found.Lower, found.Partition, found.Cover
			}
			priced, change := len(found.Prices) > 0, found.Upper.Cmp(b.Upper.Rat)
			if change < 0 && (priced || s.notion == fair.NotionMMS) || change == 0 && priced && b.unpriced {
				b.Upper, b.Prices, b.unpriced = found.Upper, found.Prices, !priced && effort > 0
			}
		}
		return nil
	})
}

// solve bounds one share; it may stop once a threshold that is not nil is decided.
func (s *shareSearch) solve(ctx context.Context, row []*big.Rat, threshold *big.Rat, options mms.Options) (share evidence.Share, err error) {
	if s.notion == fair.NotionAPS {
		result, err := mms.APS(ctx, row, s.in.N(), options)
		share.Lower.Rat, share.Upper.Rat, share.Prices = result.Lower, result.Upper, rational.Numbers(result.Prices)
		for _, bundle := range result.Cover {
			share.Cover = append(share.Cover, evidence.WeightedBundle{Weight: rational.Number{Rat: bundle.Weight}, Items: listed(bundle.Items)})
		}
		return share, err
	}
	var result mms.Result
	if threshold == nil {
		result, err = mms.Solve(ctx, row, s.in.N(), options)
	} else {
		result, err = mms.Bound(ctx, row, s.in.N(), threshold, options)
	}
	share.Lower.Rat, share.Upper.Rat, share.Prices = result.Lower, result.Upper, rational.Numbers(result.Prices)
	for _, bundle := range result.Partition {
		share.Partition = append(share.Partition, listed(bundle))
	}
	return share, err
}

// listed makes an empty bundle [] in JSON, and not null.
func listed(bundle []int) []int { return append([]int{}, bundle...) }

// witness keeps the bounds that the verdict or a best ratio needs, and those
// that cost a checker nothing.
func (s *shareSearch) witness() (evidence.Witness, error) {
	refuted := s.refuted()
	if !refuted && slices.ContainsFunc(s.bounds, shareBounds.open) {
		return evidence.Witness{}, errOpen
	}
	keepAll := s.wantBestRatios && !slices.ContainsFunc(s.bounds, func(b shareBounds) bool { return !b.exact() })
	shares := make([]evidence.Share, len(s.bounds))
	for i, b := range s.bounds {
		switch {
		case keepAll, !refuted && b.exact(), b.fails() && b.exact() && b.Upper.Cmp(b.cheap) == 0:
			shares[i] = b.Share
		case b.fails():
			shares[i] = evidence.Share{Lower: b.Lower, Partition: b.Partition, Cover: b.Cover}
		case !refuted:
			shares[i] = evidence.Share{Upper: b.Upper, Prices: b.Prices}
		}
	}
	return evidence.Witness{Shares: shares}, nil
}
