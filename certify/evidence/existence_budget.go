package evidence

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// A budget is a linear inequality on an allocation, in whole numbers: giving
// item j to agent i costs cost[j][i] ≥ 0, and left must not fall below 0.
type budget struct {
	cost [][]*big.Int
	left *big.Int
}

// newBudget demands that the scores of the holdings sum to at least least, or to more if strict.
// The score of item j with agent i is score[j·n+i].
func (q *question) newBudget(score []*big.Rat, least *big.Rat, strict bool, barred []holding) budget {
	whole, _ := rational.Integers(append(score, least))
	b := budget{left: new(big.Int).Neg(whole[len(score)])}
	if strict {
		b.left.Sub(b.left, big.NewInt(1))
	}
	for j := range q.in.M() {
		scores := whole[j*q.in.N() : (j+1)*q.in.N()]
		best := slices.MinFunc(scores, (*big.Int).Cmp)
		for i, s := range scores {
			if s.Cmp(best) > 0 && !slices.Contains(barred, holding{i, j}) {
				best = s
			}
		}
		b.left.Add(b.left, best)
		b.cost = append(b.cost, nil)
		for _, s := range scores {
			b.cost[j] = append(b.cost[j], new(big.Int).Sub(best, s))
		}
	}
	return b
}

func (b budget) spent() bool { return b.left.Sign() < 0 }

// weigh returns the budget that an allocation keeps to if it reaches a weighting.
func (q *question) weigh(weights []Weight, barred []holding) (budget, error) {
	n, least, strict := q.in.N(), new(big.Rat), false
	score := slices.Repeat([]*big.Rat{new(big.Rat)}, n*q.in.M())
	add := func(factor *big.Rat, agent, holder int) {
		for j, v := range q.in.Values[agent] {
			score[j*n+holder] = rational.Add(score[j*n+holder], rational.Mul(factor, v))
		}
	}
	for _, w := range weights {
		if w.Weight.Rat == nil || w.Weight.Sign() <= 0 || w.Agent < 0 || w.Agent >= n {
			return budget{}, reject("a weight is not positive, or names no agent")
		}
		add(w.Weight.Rat, w.Agent, w.Agent)
		_, claimed := q.ratios[w.Claim]
		switch debts := q.owed[w.Claim]; {
		case w.Other == nil && debts != nil && debts[w.Agent].value != nil:
			owed := debts[w.Agent]
			if q.certain(owed) { // her value is a whole multiple of her unit
				_, unit := rational.Integers(q.in.Values[w.Agent])
				units := rational.Ceil(rational.Quo(owed.value, unit))
				if owed.strict {
					units.Add(rational.Floor(rational.Quo(owed.value, unit)), big.NewInt(1))
				}
				owed = debt{value: rational.Mul(new(big.Rat).SetInt(units), unit)}
			}
			least.Add(least, rational.Mul(w.Weight.Rat, owed.value))
			strict = strict || owed.strict
		case w.Other != nil && *w.Other >= 0 && *w.Other < n && *w.Other != w.Agent && claimed && q.claims[w.Claim].Notion() == fair.NotionEF:
			add(rational.Neg(rational.Mul(w.Weight.Rat, q.ratios[w.Claim].Lo)), w.Agent, *w.Other)
		default:
			return budget{}, reject("a weight is on nothing that claim %d asks for agent %d", w.Claim, w.Agent)
		}
		if err := q.step(16 * q.in.M()); err != nil {
			return budget{}, err
		}
	}
	return q.newBudget(score, least, strict, barred), q.step(16 * len(score))
}

// mostCosts bounds the memory of several budgets that are kept together.
const mostCosts = 1 << 23

// fits reports whether so many budgets may be kept together.
func (q *question) fits(count int) bool {
	return count <= max(1, mostCosts/(q.in.N()*(q.in.M()+1)))
}

// weighAll returns a budget for each weighting.
func (q *question) weighAll(weightings [][]Weight, barred []holding) (budgets []budget, err error) {
	if !q.fits(len(weightings)) {
		return nil, fmt.Errorf("%w: checking the refutation needs more than %d numbers at once", ErrUndecided, mostCosts)
	}
	budgets = make([]budget, len(weightings))
	for k := 0; k < len(budgets) && err == nil; k++ {
		budgets[k], err = q.weigh(weightings[k], barred)
	}
	return budgets, err
}
