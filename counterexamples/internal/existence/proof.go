package existence

import (
	"math/big"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/effort"
	"github.com/certify-fair/certify/rational"
)

// Evidence returns what shows that no lottery exists, or none with a better ratio.
// It is empty for any other result.
func (r Result) Evidence() evidence.ExistenceEvidence {
	if r.proof == nil {
		return evidence.ExistenceEvidence{}
	}
	return evidence.ExistenceEvidence{Refutation: r.refutation(r.proof), MMS: r.proven(fair.NotionMMS), APS: r.proven(fair.NotionAPS), Bits: r.bits}
}

// proven returns the bounds on a share that the refutation rests on.
func (r Result) proven(notion fair.Notion) (shares []evidence.Share) {
	for _, share := range r.shares.proven[notion] {
		if r.goal == nil || r.goal.notion != notion {
			share.Upper, share.Prices = rational.Number{}, nil
		}
		shares = append(shares, share)
	}
	return shares
}

func (r Result) refutation(p *proof) *evidence.Refutation {
	d, node := r.decision, &evidence.Refutation{}
	for _, m := range p.trade {
		node.Trade = append(node.Trade, evidence.Move{Item: d.item[m.item], From: m.from, To: m.to, Amount: rational.Number{Rat: m.amount}})
	}
	for _, branch := range p.branches {
		node.Branches = append(node.Branches, r.refutation(branch))
	}
	for _, weights := range p.weights {
		var weighting []evidence.Weight
		for k, row := range p.rows {
			// A row is own/unit times the slack in the instance's values.
			w := evidence.Weight{Claim: row.claim, Agent: row.agent}
			w.Weight.Rat = rational.Quo(new(big.Rat).SetInt(new(big.Int).Mul(weights[k], row.own)), d.unit[row.agent])
			if row.other >= 0 {
				w.Other = &row.other
			}
			weighting = append(weighting, w)
		}
		node.Weightings = append(node.Weightings, simplify(weighting))
	}
	if p.search != nil {
		if hint := r.hint(p.search); len(hint) > 0 {
			node.Weightings = append(node.Weightings, hint)
		}
	}
	return node
}

// hint returns weights on the floors, for a leaf where no allocation is admissible.
// Any weights would be right there; good ones shorten the checker's search or spare it.
func (r Result) hint(old *search) []evidence.Weight {
	d := r.decision
	s := newSearch(d.table, filter{floor: old.floor, barred: old.barred}, effort.NewMeter(d.meter.Context(), 0))
	s.bound.tune(s)
	var weighting []evidence.Weight
	for i, floor := range old.floor {
		if floor == nil {
			continue
		}
		w := evidence.Weight{Claim: goalClaim, Agent: i}
		if own := d.floor[i]; own.value != nil && rational.Ceil(rational.Quo(own.value, d.unit[i])).Cmp(floor) == 0 {
			w.Claim = own.claim
		}
		w.Weight.Rat = rational.Quo(new(big.Rat).SetFrac(big.NewInt(s.bound.weight[i]), new(big.Int).Lsh(big.NewInt(1), d.shift[i])), d.unit[i])
		weighting = append(weighting, w)
	}
	return simplify(weighting)
}

// simplify drops the weights of 0 and scales the others to coprime whole numbers.
func simplify(weighting []evidence.Weight) []evidence.Weight {
	values := make([]*big.Rat, len(weighting))
	for k, w := range weighting {
		values[k] = w.Weight.Rat
	}
	whole, _ := rational.Integers(values)
	kept := []evidence.Weight{}
	for k, w := range weighting {
		if whole[k].Sign() > 0 {
			w.Weight.Rat = new(big.Rat).SetInt(whole[k])
			kept = append(kept, w)
		}
	}
	return kept
}
