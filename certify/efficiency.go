package certify

import (
	"context"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/certify/internal/pareto"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/notion"
	"github.com/certify-fair/certify/rational"
)

var efficiencyFinders = []finder{{[]*notion.Definition{notion.PO, notion.FPO}, entitlementsOnly, (*judge).decideEfficiency}}

// efficiencyMemory keeps what is known of each allocation from one claim to the next.
type efficiencyMemory struct{}

func (j *judge) decideEfficiency(ctx context.Context, claim fair.Claim) (evidence.Finding, error) {
	witness, err := j.efficiencyWitness(ctx, claim)
	if err != nil {
		return evidence.Finding{}, err
	}
	return j.conclude(ctx, claim, witness)
}

// efficiencyWitness settles PO or fPO. Weights for the marginals serve every
// allocation at once; without them, each allocation is taken by itself.
func (j *judge) efficiencyWitness(ctx context.Context, claim fair.Claim) (evidence.Witness, error) {
	values, lottery := pareto.NewValues(j.in), j.outcome.Support()
	if claim.ExAnte() || len(lottery) > 1 {
		weights, dominating, err := values.Weights(ctx, j.outcome.Marginals(j.in))
		if weights != nil {
			return evidence.Witness{Weights: [][]rational.Number{rational.Numbers(weights)}}, nil
		}
		if err != nil || claim.ExAnte() {
			return evidence.Witness{Dominating: parts(dominating)}, err
		}
	}
	proofs := make([][]rational.Number, len(lottery))
	for k, entry := range lottery {
		if err := ctx.Err(); err != nil {
			return evidence.Witness{}, err
		}
		weights, dominating, err := values.Weights(ctx, entry.Allocation.Marginals(j.in))
		if err != nil || weights == nil && claim.Notion() == fair.NotionFPO {
			return evidence.Witness{Dominating: parts(dominating), Dominated: &k}, err
		}
		if weights != nil {
			proofs[k] = rational.Numbers(weights)
		}
	}
	// Every allocation gets the quick test before any gets the exponential one.
	for _, improve := range []func(context.Context, fair.Allocation) (fair.Allocation, error){values.Exchange, values.Search} {
		for k, entry := range lottery {
			if proofs[k] != nil {
				continue
			}
			better, err := improve(ctx, entry.Allocation)
			if err != nil {
				return evidence.Witness{}, err
			}
			if better != nil {
				return evidence.Witness{Dominating: parts(better.Marginals(j.in)), Dominated: &k}, nil
			}
		}
	}
	return evidence.Witness{Weights: proofs}, nil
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
