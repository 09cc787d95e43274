package assign

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
)

const (
	nobody    = -1 // the owner of an item that is still to be placed
	spare     = -2 // the owner of a good that is of no use to the goal
	unlimited = -1
)

// A goal is the least that each agent must get and, if not nil, the least for their sum.
type goal struct {
	least   []*big.Int
	welfare *big.Int
}

func (g goal) equal(h goal) bool {
	same := func(a, b *big.Int) bool { return a == b || a.Cmp(b) == 0 }
	return slices.EqualFunc(g.least, h.least, same) && same(g.welfare, h.welfare)
}

// A search places one item at a time. The needs are kept exactly, and only they decide
// that a goal is met. Bounds work on machine integers that are rounded up from values and
// needs alike, so that what meets a goal exactly meets it in those too.
//
// A pair of agent i and item j is cell j·n + i. Row n of the needs is the welfare.
type search struct {
	meter  *effort.Meter // counts about nanoseconds
	n, m   int
	values [][]*big.Int
	// goods and chores say whether some value is positive, and some negative. With chores, every item must be placed.
	goods, chores bool
	sign          []int64 // of each item: 1 if it is a good to someone, and otherwise −1
	ranking       [][]int // each agent's items, from the best down
	agentKind     []int   // equal for agents with equal rows
	itemKind      []int   // equal for items with equal columns

	need    []big.Int // what each row still lacks
	shift   []uint    // the bits that rounding drops from each row
	size    []int64   // by cell: the rounded value; among values of one sign, at most the rounded goal
	topSize []int64   // by agent: more than the size of her rounded goal and of each rounded value
	gain    []int64   // by cell: the rounded value in the welfare row; nil without one
	topGain int64

	owners    []int
	placed    []int  // the items placed, in order
	allowed   []bool // by cell
	banned    []int  // the cells ruled out, in order
	failures  []int  // by item, over all goals
	nodes     int    // that the budget has left; negative for no limit
	abandoned bool   // the budget or the meter has run out

	relaxation
	pricing
	descent
	scratch big.Int
}

// newSearch returns nil if the meter runs out.
func newSearch(meter *effort.Meter, values [][]*big.Int, welfare bool) *search {
	n, m := len(values), len(values[0])
	s := &search{
		meter: meter, n: n, m: m, values: values, ranking: make([][]int, n), sign: slices.Repeat([]int64{-1}, m),
		need: make([]big.Int, n+1), shift: make([]uint, n+1), size: make([]int64, n*m), topSize: make([]int64, n),
		owners: make([]int, m), failures: make([]int, m), allowed: make([]bool, n*m),
		relaxation: newRelaxation(n, m), pricing: newPricing(n, m), descent: newDescent(n + m + 1),
	}
	widest := 0
	for i, row := range values {
		if !meter.Spend(100 * m) {
			return nil
		}
		s.ranking[i] = lists.Sorted(m, func(a, b int) int { return row[b].Cmp(row[a]) })
		widest = max(widest, arith.BitLen(row))
		for j, v := range row {
			if s.chores = s.chores || v.Sign() < 0; v.Sign() > 0 {
				s.goods, s.sign[j] = true, 1
			}
		}
	}
	s.agentKind = lists.Classes(n, func(a, b int) int { return slices.CompareFunc(values[a], values[b], (*big.Int).Cmp) })
	s.itemKind = lists.Classes(m, func(a, b int) int {
		for _, row := range values {
			if c := row[a].Cmp(row[b]); c != 0 {
				return c
			}
		}
		return 0
	})
	if welfare {
		s.gain, s.shift[n] = make([]int64, n*m), uint(max(0, widest-roundedBits))
		for i, row := range values {
			if !meter.Spend(10 * m) {
				return nil
			}
			for j, v := range row {
				s.gain[j*n+i] = s.roundUp(v, n)
				s.topGain = max(s.topGain, arith.Abs(s.gain[j*n+i]))
			}
		}
	}
	return s
}

func (s *search) mixed() bool { return s.goods && s.chores }

// roundUp returns ⌈x/2^shift⌉ for a row's shift.
func (s *search) roundUp(x *big.Int, row int) int64 {
	if s.shift[row] == 0 {
		return x.Int64()
	}
	return -s.scratch.Rsh(s.scratch.Neg(x), s.shift[row]).Int64()
}

// meet returns a complete allocation that meets the goal. It returns nil if there is
// none, or if none is found within a budget of nodes and the meter's limit.
func (s *search) meet(g goal, budget int) []int {
	for i, least := range g.least {
		if !s.meter.Spend(20 * s.m) {
			return nil
		}
		s.setNeed(i, least)
	}
	if g.welfare != nil {
		s.need[s.n].Set(g.welfare)
	}
	s.nodes, s.placed, s.banned = budget, s.placed[:0], s.banned[:0]
	for j := range s.owners {
		s.owners[j] = nobody
		if !s.chores || s.sign[j] > 0 {
			continue
		}
		if i := slices.IndexFunc(s.values, func(row []*big.Int) bool { return row[j].Sign() == 0 }); i >= 0 {
			s.place(j, i)
		}
	}
	if !s.explore(slices.Repeat([]float64{1}, s.n+1), nil, rootRounds+4*s.n) {
		return nil
	}
	return s.complete(slices.Clone(s.owners))
}

// setNeed sets an agent's goal, and rounds her values for it. An item that is a good to
// someone may as well go to such an agent.
func (s *search) setNeed(i int, least *big.Int) {
	s.need[i].Set(least)
	length := least.BitLen()
	if s.mixed() {
		length = max(length, arith.BitLen(s.values[i]))
	}
	s.shift[i] = uint(max(0, length-roundedBits))
	s.topSize[i] = 1 + 1<<min(length, roundedBits)
	for j, v := range s.values[i] {
		cell := j*s.n + i
		s.allowed[cell] = v.Sign() > 0 || s.chores && s.sign[j] < 0 && (s.goods || v.Cmp(least) >= 0)
		if v.CmpAbs(least) > 0 && !s.mixed() {
			v = least
		}
		s.size[cell] = s.roundUp(v, i)
	}
}

// explore reports whether the items that are left can meet the goal, and if so leaves
// them placed. It starts from its own copy of its parent's weights and prices.
func (s *search) explore(weights, prices []float64, rounds int) bool {
	if s.abandoned = s.nodes == 0 || !s.meter.Spend(10*s.n*s.m); s.abandoned {
		return false
	}
	s.nodes--
	for priced := false; ; {
		if s.met() {
			return true
		}
		if !s.listOptions() || !s.enoughItems() {
			return s.met()
		}
		if !s.weigh(weights, rounds) {
			return false
		}
		rounds = nodeRounds
		if s.placeForced() {
			continue
		}
		if !priced && s.worthPricing() {
			priced = true
			if !s.price(weights, &prices) {
				return false
			}
		}
		if !s.placeForced() {
			break
		}
	}
	item, agents := s.branch()
	for k, agent := range agents {
		if slices.ContainsFunc(agents[:k], func(other int) bool { return s.alike(agent, other) }) {
			continue
		}
		placed, banned := len(s.placed), len(s.banned)
		s.place(item, agent)
		if found := s.explore(slices.Clone(weights), slices.Clone(prices), nodeRounds); found || s.abandoned {
			return found
		}
		s.undo(placed, banned)
		s.failures[item]++
		// No solution gives her this item, so none gives her an equal one.
		for j, kind := range s.itemKind {
			if kind == s.itemKind[item] && s.owners[j] == nobody {
				s.ban(j*s.n + agent)
			}
		}
	}
	return false
}

// met reports whether the goal is reached. Goods may be left over then, but no chores.
func (s *search) met() bool {
	if s.chores && len(s.placed) < s.m {
		return false
	}
	for row := range s.need {
		if s.need[row].Sign() > 0 {
			return false
		}
	}
	return true
}

// alike reports whether two agents could exchange all that they are still to get.
func (s *search) alike(a, b int) bool {
	return s.agentKind[a] == s.agentKind[b] && s.need[a].Cmp(&s.need[b]) == 0
}

func (s *search) place(item, agent int) {
	s.owners[item] = agent
	s.placed = append(s.placed, item)
	s.account(item, (*big.Int).Sub)
}

// account applies an item's value to the needs that its owner counts toward.
func (s *search) account(item int, apply func(z, x, y *big.Int) *big.Int) {
	agent := s.owners[item]
	if agent == spare {
		return
	}
	apply(&s.need[agent], &s.need[agent], s.values[agent][item])
	if s.gain != nil {
		apply(&s.need[s.n], &s.need[s.n], s.values[agent][item])
	}
}

func (s *search) ban(cell int) {
	if s.allowed[cell] {
		s.allowed[cell] = false
		s.banned = append(s.banned, cell)
	}
}

// undo goes back to when so many items were placed and so many cells banned.
func (s *search) undo(placed, banned int) {
	for _, item := range s.placed[placed:] {
		s.account(item, (*big.Int).Add)
		s.owners[item] = nobody
	}
	for _, cell := range s.banned[banned:] {
		s.allowed[cell] = true
	}
	s.placed, s.banned = s.placed[:placed], s.banned[:banned]
}
