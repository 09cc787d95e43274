package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// A holding is an agent and an item.
type holding struct{ agent, item int }

// refute confirms that no lottery that meets the claims gives probability 0 to
// each barred holding and more to each present one.
func (q *question) refute(r *Refutation, barred, present []holding) error {
	if r == nil || len(r.Trade) == 0 && len(r.Branches) > 0 || len(r.Trade) > 0 && len(r.Weightings) > 0 {
		return reject("a part of the refutation is neither a trade nor a leaf")
	}
	if len(r.Trade) == 0 {
		return q.checkLeaf(r.Weightings, barred)
	}
	if err := q.checkTrade(r.Trade); err != nil {
		return err
	}
	branches := r.Branches
	for _, move := range r.Trade {
		if h := (holding{move.From, move.Item}); !slices.Contains(present, h) {
			if len(branches) == 0 {
				return reject("a trade has too few branches")
			}
			if err := q.refute(branches[0], append(slices.Clip(barred), h), present); err != nil {
				return err
			}
			branches, present = branches[1:], append(slices.Clip(present), h)
		}
	}
	if len(branches) > 0 {
		return reject("a trade has too many branches")
	}
	return nil
}

func (q *question) checkTrade(trade []Move) error {
	if !slices.ContainsFunc(q.claims, func(c fair.Claim) bool { return c.Notion() == fair.NotionFPO && c.ExAnte() }) {
		return reject("a trade refutes nothing without the claim ex-ante fPO")
	}
	gains := slices.Repeat([]*big.Rat{new(big.Rat)}, q.in.N())
	for _, m := range trade {
		if min(m.Item, m.From, m.To) < 0 || m.Item >= q.in.M() || max(m.From, m.To) >= q.in.N() || m.Amount.Rat == nil || m.Amount.Sign() <= 0 {
			return reject("a move of a trade is malformed")
		}
		if err := q.step(length(gains[m.From]) + length(gains[m.To])); err != nil {
			return err
		}
		gains[m.From] = rational.Sub(gains[m.From], rational.Mul(m.Amount.Rat, q.in.Values[m.From][m.Item]))
		gains[m.To] = rational.Add(gains[m.To], rational.Mul(m.Amount.Rat, q.in.Values[m.To][m.Item]))
	}
	if rational.Min(gains[0], gains...).Sign() < 0 || rational.Sum(gains).Sign() == 0 {
		return reject("a trade harms an agent, or helps none")
	}
	return nil
}
