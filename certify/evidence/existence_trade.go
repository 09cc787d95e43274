package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// A holding is an agent and an item.
type holding struct{ agent, item int }

// A branch is a case of a refutation. Its lotteries give probability 0 to each barred
// holding and to each banned allocation, and more to each present holding.
type branch struct {
	barred, present []holding
	banned          [][][]int
}

// refute confirms that no lottery of a branch meets the claims.
func (q *question) refute(r *Refutation, b branch) error {
	if r == nil {
		return reject("a part of the refutation is missing")
	}
	isTrade, isDominated := len(r.Trade) > 0, r.Dominated != nil
	hasLeafParts := len(r.Weightings) > 0 || r.Search != nil || len(r.Reasons) > 0 || len(r.Excluded) > 0
	switch {
	case !isTrade && !isDominated && len(r.Branches) == 0:
		return q.checkLeaf(r, b)
	case hasLeafParts || isTrade == isDominated:
		return reject("a part of the refutation is neither a trade nor a leaf")
	case !slices.ContainsFunc(q.claims, func(c fair.Claim) bool { return c.Notion() == fair.NotionFPO && c.ExAnte() }):
		return reject("a trade refutes nothing without the claim ex-ante fPO")
	case isTrade == q.limited:
		return reject("a trade goes with an instance without limits, and a dominated lottery with the others")
	case isTrade:
		return q.refuteByTrade(r, b)
	}
	return q.refuteByDominated(r, b)
}

func (q *question) refuteByDominated(r *Refutation, b branch) error {
	allocations, finding := r.Dominated.Allocations, r.Dominated.Finding
	if len(allocations) != len(r.Branches) || finding.Claim.Notion() != fair.NotionFPO || !finding.Claim.ExAnte() {
		return reject("a dominated lottery needs a finding on ex-ante fPO, and a branch for each allocation")
	}
	var lottery fair.Lottery
	for _, allocation := range allocations {
		lottery = append(lottery, fair.Entry{Probability: big.NewRat(1, int64(len(allocations))), Allocation: allocation})
	}
	if err := q.checkFails(lottery, finding); err != nil {
		return err
	}
	for k, allocation := range allocations {
		if err := q.refute(r.Branches[k], branch{banned: append(slices.Clip(b.banned), allocation)}); err != nil {
			return err
		}
	}
	return nil
}

func (q *question) refuteByTrade(r *Refutation, b branch) error {
	if err := q.checkTrade(r.Trade); err != nil {
		return err
	}
	branches := r.Branches
	for _, move := range r.Trade {
		h := holding{move.From, move.Item}
		if slices.Contains(b.present, h) {
			continue
		}
		if len(branches) == 0 {
			return reject("a trade has too few branches")
		}
		if err := q.refute(branches[0], branch{barred: append(slices.Clip(b.barred), h), present: b.present}); err != nil {
			return err
		}
		branches, b.present = branches[1:], append(slices.Clip(b.present), h)
	}
	if len(branches) > 0 {
		return reject("a trade has too many branches")
	}
	return nil
}

func (q *question) checkTrade(trade []Move) error {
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
