package pareto

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/rational"
)

// Search returns a complete allocation that Pareto-dominates a, or nil if none does.
// The instance has no limits.
//
// Fix any positive weights, and call weight times value a bid. Giving an item to
// an agent has a regret: the top bid less hers. In an allocation that leaves no
// agent worse off, the regrets and the agents' gains sum to the regret of a. So a
// branch ends once its regrets, with the least that it takes to make each agent
// whole, reach that budget.
func (v *Values) Search(meter *effort.Meter, a fair.Allocation) (fair.Allocation, error) {
	ctx := meter.Context()
	if better, err := v.Exchange(ctx, a); better != nil || err != nil || v.isMatching(a) {
		return better, err
	}
	weights, err := v.tightWeights(ctx, a)
	if err != nil {
		return nil, err
	}
	s := newSearch(meter, v, a, weights)
	if found, err := s.place(0); !found {
		return nil, err
	}
	return fair.FromOwners(s.owners, v.in.N()), nil
}

// isMatching reports whether the items are goods and nobody holds two that she
// values. Then every improvement is made of moves and cycles of single items.
func (v *Values) isMatching(a fair.Allocation) bool {
	for i, bundle := range a {
		if len(slices.DeleteFunc(slices.Clone(bundle), func(j int) bool { return v.sign(i, j) == 0 })) > 1 {
			return false
		}
	}
	return v.in.Kind() == fair.Goods
}

// tightWeights returns weights that make the budget small: the rounded duals of
// the most welfare that fractional allocations reach with nobody worse off.
func (v *Values) tightWeights(ctx context.Context, a fair.Allocation) ([]*big.Int, error) {
	problem := &exactlp.Problem{Maximize: true}
	one, scales, longest := rational.Int(1), make([]*big.Rat, len(a)), 0
	for i, value := range a.Expected(v.in) {
		problem.AddRow(exactlp.AtLeast(value.Quo(value, v.units[i])))
		length := v.bitLength(i)
		scales[i], longest = new(big.Rat).SetFrac(big.NewInt(1), powerOfTwo(length)), max(longest, length)
	}
	for j := range v.in.Items {
		row := problem.AddRow(exactlp.Exactly(one))
		for i := range a {
			value := new(big.Rat).SetInt(v.rows[i][j])
			problem.AddColumn(rational.Mul(value, scales[i]), exactlp.NonNegative(),
				exactlp.Entry{Row: i, Value: value}, exactlp.Entry{Row: row, Value: one})
		}
	}
	solution, err := exactlp.Solve(ctx, problem, exactlp.Options{})
	if err != nil {
		return nil, err
	}
	const keptBits = 12
	weights, resolution := make([]*big.Int, len(a)), new(big.Rat).SetInt(powerOfTwo(longest+keptBits))
	for i := range weights {
		weights[i] = rational.Ceil(rational.Mul(rational.Add(scales[i], rational.Abs(solution.Dual[i])), resolution))
	}
	return weights, nil
}

func powerOfTwo(k int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(k)) }

// A search gives out the items in a fixed order. All amounts are in bids.
type search struct {
	meter         *effort.Meter
	bids, regrets [][]*big.Int // by agent, then item
	order         []int        // the items, largest top bid first
	depths        []int        // each item's place in that order
	takers        [][]int      // for each item, the agents by rising regret
	bargains      [][]int      // for each agent, her goods by rising regret per bid
	needs         []*big.Int   // what each agent lacks so far
	budget        *big.Int     // what is left of it
	owners        []int

	least, need, term big.Int
}

func newSearch(meter *effort.Meter, v *Values, a fair.Allocation, weights []*big.Int) *search {
	n, m := v.in.N(), v.in.M()
	s := &search{
		meter: meter, bids: make([][]*big.Int, n), regrets: make([][]*big.Int, n), order: positions(m), depths: make([]int, m),
		takers: make([][]int, m), bargains: make([][]int, n), budget: new(big.Int), owners: a.Owners(m),
	}
	tops := make([]*big.Int, m)
	for i, row := range v.rows {
		for j, value := range row {
			bid := new(big.Int).Mul(value, weights[i])
			if s.bids[i] = append(s.bids[i], bid); tops[j] == nil || bid.Cmp(tops[j]) > 0 {
				tops[j] = bid
			}
		}
	}
	for i, bids := range s.bids {
		for j, bid := range bids {
			if s.regrets[i] = append(s.regrets[i], new(big.Int).Sub(tops[j], bid)); bid.Sign() > 0 {
				s.bargains[i] = append(s.bargains[i], j)
			}
		}
		slices.SortStableFunc(s.bargains[i], func(j, k int) int {
			return s.need.Mul(s.regrets[i][j], bids[k]).Cmp(s.term.Mul(s.regrets[i][k], bids[j]))
		})
		need := new(big.Int)
		for _, j := range a[i] {
			need.Add(need, bids[j])
			s.budget.Add(s.budget, s.regrets[i][j])
		}
		s.needs = append(s.needs, need)
	}
	slices.SortStableFunc(s.order, func(j, k int) int { return tops[k].CmpAbs(tops[j]) })
	for depth, j := range s.order {
		s.depths[j], s.takers[j] = depth, positions(n)
		slices.SortStableFunc(s.takers[j], func(i, k int) int { return s.regrets[i][j].Cmp(s.regrets[k][j]) })
	}
	return s
}

func positions(count int) []int {
	list := make([]int, count)
	for k := range list {
		list[k] = k
	}
	return list
}

// stepsPerBid is about what promising spends on each agent and item.
const stepsPerBid = 10

// place gives out the items from this depth on, and reports whether that improves on a.
func (s *search) place(depth int) (bool, error) {
	if !s.meter.Spend(stepsPerBid * len(s.bids) * len(s.order)) {
		return false, ErrUnsettled
	}
	if !s.promising(depth) {
		return false, nil
	}
	if depth == len(s.order) {
		return true, nil
	}
	j := s.order[depth]
	for _, i := range s.takers[j] {
		if s.regrets[i][j].Cmp(s.budget) >= 0 {
			break
		}
		s.owners[j] = i
		s.budget.Sub(s.budget, s.regrets[i][j])
		s.needs[i].Sub(s.needs[i], s.bids[i][j])
		if found, err := s.place(depth + 1); found || err != nil {
			return found, err
		}
		s.needs[i].Add(s.needs[i], s.bids[i][j])
		s.budget.Add(s.budget, s.regrets[i][j])
	}
	return false, nil
}

// promising reports whether the budget left exceeds the regret of making every
// agent whole, if each could take her best bargains in fractions; and whether
// it covers that and the gains that are certain already.
func (s *search) promising(depth int) bool {
	least := s.least.SetInt64(0)
	for i, bargains := range s.bargains {
		need := s.need.Set(s.needs[i])
		for _, j := range bargains {
			if need.Sign() <= 0 {
				break
			}
			bid, regret := s.bids[i][j], s.regrets[i][j]
			if s.depths[j] < depth || regret.Cmp(s.budget) >= 0 {
				continue
			}
			if bid.Cmp(need) > 0 && regret.Sign() > 0 {
				regret = s.term.Quo(s.term.Mul(regret, need), bid)
			}
			least.Add(least, regret)
			need.Sub(need, bid)
		}
		if need.Sign() > 0 {
			return false
		}
	}
	if least.Cmp(s.budget) >= 0 {
		return false
	}
	for i, need := range s.needs {
		if need.Sign() >= 0 {
			continue
		}
		gain := s.need.Neg(need)
		for _, j := range s.order[depth:] {
			if s.bids[i][j].Sign() < 0 && s.regrets[i][j].Cmp(s.budget) < 0 {
				gain.Add(gain, s.bids[i][j])
			}
		}
		if gain.Sign() > 0 {
			least.Add(least, gain)
		}
	}
	return least.Cmp(s.budget) <= 0
}
