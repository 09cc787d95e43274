package certify

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/pareto"
	"github.com/certify-fair/certify/internal/solve/refute"
	"github.com/certify-fair/certify/rational"
)

// efficiencyMemory keeps the fractional test of the marginals and of each
// allocation from one claim to the next.
type efficiencyMemory struct {
	lock  sync.Mutex
	known map[int]efficiency // by position in the lottery, or atMarginals
}

const atMarginals = -1

// An efficiency is what is known of one outcome: support for it, a better outcome, or neither.
type efficiency struct {
	support *pareto.Support
	better  fair.Outcome
}

// An efficiencyJudge works on one claim.
type efficiencyJudge struct {
	*judge
	meter   *effort.Meter
	values  *pareto.Values
	bounds  *fair.Bounds
	limited bool
	lottery fair.Lottery
}

func (j *judge) decideEfficiency(ctx context.Context, claim fair.Claim) (evidence.Finding, error) {
	e := efficiencyJudge{j, effort.NewMeter(ctx, j.effort), pareto.NewValues(j.in), j.in.Bounds(), j.in.Has(fair.FeatureLimits), j.outcome.Support()}
	if e.limited && slices.ContainsFunc(e.lottery, func(entry fair.Entry) bool { return !e.bounds.Feasible(entry.Allocation) }) {
		return evidence.Finding{}, errOpen // the claim "feasible" fails, and efficiency means little
	}
	witness, err := e.witness(claim)
	if errors.Is(err, pareto.ErrUnsettled) {
		err = errOpen
	}
	if err != nil {
		return evidence.Finding{}, err
	}
	return j.conclude(ctx, claim, witness)
}

// witness settles PO or fPO. Weights for the marginals serve every allocation at
// once; without them, each allocation is taken by itself. Every allocation gets
// the quick tests before any gets an exponential one.
func (e efficiencyJudge) witness(claim fair.Claim) (evidence.Witness, error) {
	wantsFractional := claim.Notion() == fair.NotionFPO
	if claim.ExAnte() || len(e.lottery) > 1 {
		found, err := e.fractionalTest(atMarginals, claim.ExAnte())
		switch {
		case err != nil:
			return evidence.Witness{}, err
		case found.support != nil:
			return supported([]*pareto.Support{found.support}), nil
		case claim.ExAnte():
			return e.refuted(found.better, nil), nil
		}
	}
	tests := []func(int) (efficiency, error){func(k int) (efficiency, error) { return e.fractionalTest(k, true) }}
	if !wantsFractional {
		tests = []func(int) (efficiency, error){e.supportOnly, e.exchange, e.search}
	}
	supports := make([]*pareto.Support, len(e.lottery))
	for _, test := range tests {
		for k := range supports {
			if supports[k] != nil {
				continue
			}
			if err := e.meter.Context().Err(); err != nil {
				return evidence.Witness{}, err
			}
			found, err := test(k)
			if err != nil {
				return evidence.Witness{}, err
			}
			if found.better != nil {
				return e.refuted(found.better, &k), nil
			}
			supports[k] = found.support
		}
	}
	return supported(supports), nil
}

// fractionalTest decides fPO for an allocation or the marginals. Under item conflicts
// that may take a search, and without leave to search it may find neither answer.
func (e efficiencyJudge) fractionalTest(position int, maySearch bool) (efficiency, error) {
	outcome := e.outcome
	if position != atMarginals && len(e.lottery) > 1 {
		outcome = e.lottery[position].Allocation
	} else {
		position = atMarginals
	}
	found, err := e.relaxedTest(position, outcome)
	if err != nil || found.support != nil || !e.bounds.HasItemConflicts() {
		return found, err
	}
	if !maySearch {
		return efficiency{}, nil
	}
	support, better, err := e.values.Mixture(e.meter, outcome.Support())
	if better != nil {
		return efficiency{better: better}, err
	}
	return efficiency{support: support}, err
}

// relaxedTest decides fPO as if no items conflicted, in polynomial time.
func (e efficiencyJudge) relaxedTest(position int, outcome fair.Outcome) (found efficiency, err error) {
	memory := &e.memory.efficiency
	memory.lock.Lock()
	defer memory.lock.Unlock()
	if found, isKnown := memory.known[position]; isKnown {
		return found, nil
	}
	test := e.values.Weights
	if e.limited {
		test = e.values.Prices
	}
	support, better, err := test(e.meter.Context(), outcome.Marginals(e.in))
	if err != nil {
		return found, err
	}
	found.support = support
	if better != nil {
		found.better = better
	}
	memory.known[position] = found
	return found, nil
}

// supportOnly is the fractional test as far as it bears on PO.
func (e efficiencyJudge) supportOnly(position int) (efficiency, error) {
	found, err := e.fractionalTest(position, false)
	return efficiency{support: found.support}, err
}

func (e efficiencyJudge) exchange(position int) (efficiency, error) {
	exchange := e.values.Exchange
	if e.limited {
		exchange = e.values.ExchangeSeats
	}
	better, err := exchange(e.meter.Context(), e.lottery[position].Allocation)
	if better == nil {
		return efficiency{}, err
	}
	return efficiency{better: better}, err
}

// The steps that each part of the search for an improvement may take while another could follow.
const (
	plainSearchSteps = 20_000_000
	reasonSteps      = 5_000_000
	spareProofSteps  = 2_000_000_000
)

// search decides PO for an allocation that is not known to be fPO. Without limits the plain search goes first.
// The proof is a tree of reasons if one is soon found, and otherwise that of branch and price.
func (e efficiencyJudge) search(position int) (found efficiency, err error) {
	a := e.lottery[position].Allocation
	if e.limited {
		found, err = e.prove(a)
	} else {
		e.meter.Within(plainSearchSteps, func() { found, err = e.searchPlainly(a) })
	}
	if !e.limited && errors.Is(err, pareto.ErrUnsettled) {
		if found, err = e.prove(a); errors.Is(err, pareto.ErrUnsettled) && !e.meter.Out() {
			return e.searchPlainly(a) // which needs no memory
		}
		return found, err
	}
	if err != nil || found.better != nil {
		return found, err
	}
	if tree := refute.Undominated(e.meter.Context(), reasonSteps, e.in, a); tree != nil {
		return efficiency{support: &pareto.Support{Reasons: tree}}, nil
	}
	if e.limited {
		return found, nil
	}
	e.meter.Within(spareProofSteps, func() {
		if proved, err := e.prove(a); err == nil {
			found = proved
		}
	})
	return found, e.meter.Context().Err()
}

func (e efficiencyJudge) searchPlainly(a fair.Allocation) (efficiency, error) {
	better, err := e.values.Search(e.meter, a)
	if better != nil {
		return efficiency{better: better}, err
	}
	return efficiency{support: new(pareto.Support)}, err
}

func (e efficiencyJudge) prove(a fair.Allocation) (efficiency, error) {
	better, proof, err := e.values.Prove(e.meter, a)
	if better != nil {
		return efficiency{better: better}, err
	}
	return efficiency{support: &pareto.Support{Proof: proof}}, err
}

// supported lists the supports, and leaves out a list that would be all nil.
func supported(supports []*pareto.Support) (w evidence.Witness) {
	w.Weights = make([][]rational.Number, len(supports))
	for k, s := range supports {
		if s.Weights != nil {
			w.Weights[k] = rational.Numbers(s.Weights)
		}
		if s.Prices != nil {
			if w.SeatPrices == nil {
				w.SeatPrices = make([][]rational.Number, len(supports))
			}
			w.SeatPrices[k] = rational.Numbers(s.Prices)
		}
		if s.Proof != nil {
			if w.Proofs == nil {
				w.Proofs = make([]evidence.Proof, len(supports))
			}
			w.Proofs[k] = s.Proof
		}
		if s.Reasons != nil {
			if w.Reasons == nil {
				w.Reasons = make([]evidence.Proof, len(supports))
			}
			w.Reasons[k] = s.Reasons
		}
	}
	return w
}

// refuted gives a better outcome as fractions or, under item conflicts, as a mixture.
func (e efficiencyJudge) refuted(better fair.Outcome, dominated *int) evidence.Witness {
	w := evidence.Witness{Dominated: dominated}
	if !e.bounds.HasItemConflicts() {
		w.Dominating = parts(better.Marginals(e.in))
		return w
	}
	for _, entry := range better.Support() {
		w.Mixture = append(w.Mixture, evidence.Mixed{Probability: rational.Number{Rat: entry.Probability}, Bundles: entry.Allocation})
	}
	return w
}

// parts lists the positive entries of a fractional allocation.
func parts(x fair.Fractional) []evidence.Part {
	var list []evidence.Part
	for i, row := range x {
		for item, fraction := range row {
			if fraction.Sign() > 0 {
				list = append(list, evidence.Part{Agent: i, Item: item, Fraction: rational.Number{Rat: fraction}})
			}
		}
	}
	return list
}
