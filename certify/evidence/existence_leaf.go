package evidence

import (
	"errors"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// A leaf is a search through the admissible allocations.
type leaf struct {
	*question
	barred     []holding
	floors     []budget // one for each linear demand
	weightings []budget
	order      []int // the items, as they are placed
	owners     []int // −1 where not placed
	fpo        bool
	reached    []string // each set of weightings that an allocation reaches, one byte a weighting
}

// checkLeaf confirms at once a leaf where even splitting the items cannot reach
// some weighting, and otherwise obliges a search.
func (q *question) checkLeaf(weightings [][]Weight, barred []holding) error {
	budgets, err := q.weighAll(weightings, barred)
	if err == nil && q.support > 0 && !slices.ContainsFunc(budgets, budget.spent) {
		q.restOn(Search)
		// The search makes its own budgets, so that only one leaf's are kept at a time.
		q.obligations = append(q.obligations, func() error { return (&leaf{question: q, barred: barred}).search(weightings) })
	}
	return err
}

// linearDemands lists the shares and the EF that every admissible allocation meets.
// It stops once they are too many to keep.
func (l *leaf) linearDemands() (demands [][]Weight) {
	one := rational.Number{Rat: rational.Int(1)}
	for i := range l.in.N() {
		for c := -1; c < len(l.claims) && l.fits(len(demands)); c++ {
			if debts := l.owed[c]; debts != nil && debts[i].value != nil && l.certain(debts[i]) {
				demands = append(demands, []Weight{{c, i, nil, one}})
			}
			if c < 0 || l.claims[c].Notion() != fair.NotionEF || !l.certain(debt{exAnte: l.claims[c].ExAnte()}) {
				continue
			}
			for k := range l.in.N() {
				if k != i {
					demands = append(demands, []Weight{{c, i, &k, one}})
				}
			}
		}
	}
	return demands
}

func (l *leaf) search(weightings [][]Weight) (err error) {
	if l.weightings, err = l.weighAll(weightings, l.barred); err != nil {
		return err
	}
	if l.floors, err = l.weighAll(l.linearDemands(), l.barred); err != nil {
		return err
	}
	l.owners = slices.Repeat([]int{none}, l.in.M())
	// A trade that improves one allocation of a lottery improves the lottery.
	l.fpo = slices.ContainsFunc(l.claims, func(c fair.Claim) bool { return c.Notion() == fair.NotionFPO })
	sizes := make([]big.Rat, l.in.M())
	for j := range sizes {
		for _, row := range l.in.Values {
			sizes[j].Add(&sizes[j], rational.Abs(row[j]))
		}
		l.order = append(l.order, j)
	}
	slices.SortStableFunc(l.order, func(a, b int) int { return sizes[b].Cmp(&sizes[a]) })
	if err := l.place(0); err != nil {
		return err
	}
	return l.checkNoCover(nil)
}

// place tries every agent for each item from the given one on.
func (l *leaf) place(placed int) error {
	useless := len(l.weightings) > 0 && !slices.ContainsFunc(l.weightings, func(b budget) bool { return !b.spent() })
	if err := l.step(1 + len(l.floors) + len(l.weightings)); err != nil || useless || slices.ContainsFunc(l.floors, budget.spent) || l.fpo && !l.hasWeights() {
		return err
	}
	if placed == len(l.order) {
		return l.record()
	}
	j := l.order[placed]
	book := func(op func(z, x, y *big.Int) *big.Int) {
		for _, budgets := range [][]budget{l.floors, l.weightings} {
			for _, b := range budgets {
				op(b.left, b.left, b.cost[j][l.owners[j]])
			}
		}
	}
	for i := range l.in.N() {
		if !slices.Contains(l.barred, holding{i, j}) {
			l.owners[j] = i
			book((*big.Int).Sub)
			if err := l.place(placed + 1); err != nil {
				return err
			}
			book((*big.Int).Add)
		}
	}
	l.owners[j] = none
	return nil
}

// hasWeights reports whether some positive weights make each placed item's owner
// a highest bidder, as fPO demands. It raises weights only as far as it must. If
// any will do, that ends within n rounds (Bellman and Ford).
func (l *leaf) hasWeights() bool {
	weights := slices.Repeat([]*big.Rat{rational.Int(1)}, l.in.N())
	for range weights {
		settled := true
		l.steps += 16 * l.in.N() * l.in.M()
		for j, i := range l.owners {
			for k := 0; i != none && k < len(weights); k++ {
				mine, theirs := l.in.Values[i][j], l.in.Values[k][j]
				bid, rival := rational.Mul(weights[i], mine), rational.Mul(weights[k], theirs)
				switch {
				case rational.Cmp(bid, rival) >= 0:
					continue
				case mine.Sign() > 0:
					weights[i] = rational.Quo(rival, mine)
				case theirs.Sign() < 0:
					weights[k] = rational.Quo(bid, theirs)
				default:
					return false
				}
				settled = false
			}
		}
		if settled {
			return true
		}
	}
	return false
}

// record notes which weightings the allocation reaches, if it meets the claims that place has not seen to.
func (l *leaf) record() error {
	allocation := fair.FromOwners(l.owners, l.in.N())
	subject, err := NewSubject(l.in, allocation)
	if err != nil {
		return err
	}
	optimal := false
	for _, claim := range l.claims {
		switch notion := claim.Notion(); {
		case notion == fair.NotionPO:
			optimal = true
		case notion.IsShare(), notion == fair.NotionFPO, notion == fair.NotionFNSW, notion == fair.NotionSupport, claim.ExAnte() && l.support > 1:
		default:
			l.steps += 16 * l.in.N() * l.in.M()
			if d, err := subject.derive(l.ctx, claim, Witness{}); err != nil || d.Verdict == Fails {
				return err
			}
		}
	}
	if optimal {
		if err := l.checkNoImprovement(l.in, allocation); errors.Is(err, ErrRejected) {
			return nil
		} else if err != nil {
			return err
		}
	}
	reached := make([]byte, len(l.weightings))
	for w, b := range l.weightings {
		if !b.spent() {
			reached[w] = 1
		}
	}
	if !slices.Contains(reached, 0) {
		return reject("the allocation %v is admissible, and the weights do not rule it out", allocation)
	}
	if at, known := slices.BinarySearch(l.reached, string(reached)); !known {
		l.reached = slices.Insert(l.reached, at, string(reached))
	}
	return nil
}

// checkNoCover confirms that no permitted number of allocations, these among them, reach all the weightings.
func (l *leaf) checkNoCover(chosen []string) error {
	missed := 0
	for missed < len(l.weightings) && slices.ContainsFunc(chosen, func(r string) bool { return r[missed] == 1 }) {
		missed++
	}
	if missed == len(l.weightings) && len(chosen) > 0 {
		return reject("%d admissible allocations between them reach every weighting", len(chosen))
	}
	if err := l.step(1 + missed); err != nil || len(chosen) >= l.support {
		return err
	}
	for _, reached := range l.reached {
		if reached[missed] == 1 {
			if err := l.checkNoCover(append(chosen, reached)); err != nil {
				return err
			}
		}
	}
	return nil
}
