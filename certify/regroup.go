package certify

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/share"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/refute"
	"github.com/certify-fair/certify/internal/solve/regroup"
	"github.com/certify-fair/certify/rational"
)

// Efforts are in the steps of package regroup.
const (
	firstRegroupEffort = 1 << 12
	regroupGrowth      = 8
	// exactShareEffort is small, since the checker's plainer search must repeat it.
	exactShareEffort = 1 << 18
	// regroupingReasonSteps is in those of package refute.
	regroupingReasonSteps = 100_000_000
)

// regroupers has a solver for each agent. It is nil if the values are too long
// for them; the checker then reads the statement.
func (j *judge) regroupers(claim fair.Claim) []*regroup.Solver {
	base, kind, weights := notion.Of(claim).Base, j.in.Kind(), j.in.Weights()
	solvers := make([]*regroup.Solver, j.in.N())
	for i, row := range j.in.Values {
		if solvers[i] = regroup.New(base, kind, row, weights, i); solvers[i] == nil {
			return nil
		}
	}
	return solvers
}

// inRounds runs each search with ever more effort, so that a hard one cannot hide
// another's failure. It returns what each found, or else the first that surely finds nothing.
func (j *judge) inRounds(ctx context.Context, count int, search func(int, *effort.Meter) fair.Allocation) (found []fair.Allocation, failed int, err error) {
	const endless = 1 << 50
	found = make([]fair.Allocation, count)
	meter := effort.NewMeter(ctx, j.effort)
	for steps := int64(firstRegroupEffort); ; steps = min(steps*regroupGrowth, endless) {
		open := false
		for k := range found {
			if found[k] != nil {
				continue
			}
			var cutShort bool
			meter.Within(steps, func() {
				found[k] = search(k, meter)
				cutShort = meter.Out()
			})
			switch {
			case found[k] != nil:
			case !cutShort:
				return nil, k, nil
			case meter.Out():
				return nil, 0, errOpen
			default:
				open = true
			}
		}
		if !open {
			return found, 0, nil
		}
	}
}

// decideEpistemic regroups the other items around each distinct bundle of each agent.
func (j *judge) decideEpistemic(ctx context.Context, claim fair.Claim) (evidence.Finding, error) {
	solvers := j.regroupers(claim)
	if solvers == nil {
		return j.conclude(ctx, claim, evidence.Witness{})
	}
	lottery := j.outcome.Support()
	var cases []evidence.Regrouping
	for i := range j.in.N() {
		for position, entry := range lottery {
			sameBundle := func(earlier fair.Entry) bool { return slices.Equal(earlier.Allocation[i], entry.Allocation[i]) }
			if !slices.ContainsFunc(lottery[:position], sameBundle) {
				cases = append(cases, evidence.Regrouping{Agent: i, Allocation: position})
			}
		}
	}
	found, failed, err := j.inRounds(ctx, len(cases), func(k int, meter *effort.Meter) fair.Allocation {
		i := cases[k].Agent
		return solvers[i].Regroup(meter, lottery[cases[k].Allocation].Allocation[i])
	})
	if err != nil {
		return evidence.Finding{}, err
	}
	if found == nil {
		c := &cases[failed]
		c.Reasons = refute.NoRegrouping(ctx, regroupingReasonSteps, j.in, notion.Of(claim).Base, c.Agent, lottery[c.Allocation].Allocation[c.Agent])
		return j.conclude(ctx, claim, evidence.Witness{Regroupings: cases[failed : failed+1]})
	}
	for k := range cases {
		cases[k].Bundles = found[k]
	}
	return j.conclude(ctx, claim, evidence.Witness{Regroupings: cases})
}

// decideLeastShare looks, for each agent, for an allocation that brings her share down to what the claim allows.
func (j *judge) decideLeastShare(ctx context.Context, claim fair.Claim) (evidence.Finding, error) {
	solvers := j.regroupers(claim)
	if solvers == nil {
		return j.conclude(ctx, claim, evidence.Witness{})
	}
	ratio, err := claim.Ratio(j.in.N(), j.in.M())
	if err != nil {
		return evidence.Finding{}, err
	}
	thresholds := make([]*big.Rat, j.in.N())
	for i, standing := range j.Standings() {
		oneBundle := share.Problem{Values: j.in.Values[i], Weights: share.EqualWeights(1)} // the share is the value of some bundle
		if thresholds[i] = threshold(oneBundle, standing.Worst.Rat, ratio); thresholds[i] == nil {
			return evidence.Finding{}, errOpen
		}
	}
	found, failed, err := j.inRounds(ctx, j.in.N(), func(i int, meter *effort.Meter) fair.Allocation {
		return solvers[i].AtMost(meter, thresholds[i])
	})
	if err != nil {
		return evidence.Finding{}, err
	}
	shares := make([]evidence.Share, j.in.N())
	for i, allocation := range found {
		shares[i] = j.boundFromAbove(i, allocation)
	}
	if found == nil {
		_, unit := rational.Integers(j.in.Values[failed])
		shares[failed].Lower.Rat = rational.Add(thresholds[failed], unit)
	}
	for i, solver := range solvers {
		if !j.wantBestRatios && (found != nil || i != failed) {
			continue
		}
		if best, least := solver.Least(effort.NewMeter(ctx, exactShareEffort), j.in.Values[i], i); best != nil {
			shares[i] = j.boundFromAbove(i, best)
			shares[i].Lower.Rat = least
		}
	}
	for i, s := range shares {
		if s.Lower.Rat == nil {
			continue
		}
		if shares[i].Reasons = refute.NoneBelow(ctx, regroupingReasonSteps, j.in, notion.Of(claim).Base, i, s.Lower.Rat); shares[i].Reasons == nil {
			break // the basis is a search in any case
		}
	}
	return j.conclude(ctx, claim, evidence.Witness{Shares: shares})
}

func (j *judge) boundFromAbove(agent int, allocation fair.Allocation) evidence.Share {
	return evidence.Share{Upper: rational.Number{Rat: j.in.Value(agent, allocation[agent])}, Partition: allocation}
}
