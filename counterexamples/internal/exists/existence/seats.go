package existence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/flow"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// nobody is the owner of a seat that is free.
const nobody = -1

// A seatSearch lists the feasible, complete and admissible allocations of an
// instance with limits. It assumes no symmetry, and nothing about partitions.
// It goes as a draft: the poorest agent takes her best open item, or else never holds it.
type seatSearch struct {
	*table
	filter
	bounds  *fair.Bounds
	seats   [][]int  // the table's items that stand for each of the instance's
	ranking [][]int  // each agent's items, best first
	refused [][]bool // by agent, then item
	bundles fair.Allocation
	taken   []int
	worths  []*big.Rat // of her own bundle to each agent
	trace   *trace

	cut    *cut                   // nil for none; it only bounds what is wanted
	wanted func(owner []int) bool // nil for all
	visit  func(owner []int) bool
}

func newSeatSearch(t *table, f filter, trace *trace) *seatSearch {
	n, m := t.in.N(), t.in.M()
	s := &seatSearch{
		table: t, filter: f, trace: trace, bounds: t.in.Bounds(), seats: t.seatsByItem(), ranking: make([][]int, n), refused: lists.Matrix[bool](n, m),
		bundles: make(fair.Allocation, n), taken: make([]int, m), worths: slices.Repeat([]*big.Rat{new(big.Rat)}, n),
	}
	for i, row := range t.in.Values {
		s.ranking[i] = lists.Sorted(m, func(a, b int) int { return rational.Cmp(row[b], row[a]) })
	}
	return s
}

func (s *seatSearch) admissible() ([]int, bool) { return s.first(nil) }

func (s *seatSearch) reaching(rows []row, weights []*big.Int, least *big.Int) ([]int, bool) {
	s.cut = s.weighRows(rows, weights, least)
	defer func() { s.cut = nil }()
	return s.first(func(owner []int) bool {
		sum := new(big.Int)
		for r, row := range rows {
			if weights[r].Sign() != 0 && s.meter.Spend(8*s.m) {
				slack := row.slack(s.table, owner)
				sum.Add(sum, slack.Mul(slack, weights[r]))
			}
		}
		return sum.Cmp(least) >= 0
	})
}

func (s *seatSearch) first(wanted func(owner []int) bool) (found []int, sure bool) {
	finished := s.run(wanted, func(owner []int) bool {
		found = owner
		return false
	})
	return found, found != nil || finished
}

func (s *seatSearch) all(visit func(owner []int) bool) bool { return s.run(nil, visit) }

func (s *seatSearch) run(wanted, visit func(owner []int) bool) bool {
	s.wanted, s.visit = wanted, visit
	s.trace.reset()
	return s.descend()
}

// descend reports whether it came to the end.
func (s *seatSearch) descend() bool {
	if !s.meter.Spend(32 * (1 + s.n*s.in.M())) {
		return false
	}
	open := make([][]int, s.n)
	for i, ranking := range s.ranking {
		for _, j := range ranking {
			if !s.refused[i][j] && s.mayTake(i, j) {
				open[i] = append(open[i], j)
			}
		}
	}
	if !s.mayComplete(open) || !s.mayReachCut(open) || !s.mayBeFair(open) {
		return !s.meter.Out()
	}
	i := s.poorest(open)
	if i == nobody {
		return s.arrive()
	}
	j, bundle, worth := open[i][0], s.bundles[i], s.worths[i]
	if s.cut != nil {
		j = slices.MaxFunc(open[i], func(a, b int) int { return s.score(i, a).Cmp(s.score(i, b)) })
	}
	s.bundles[i], s.worths[i] = append(slices.Clip(bundle), j), rational.Add(worth, s.in.Values[i][j])
	s.taken[j]++
	finished := s.descend()
	s.taken[j]--
	s.bundles[i], s.worths[i] = bundle, worth
	if finished {
		s.refused[i][j] = true
		finished = s.descend()
		s.refused[i][j] = false
	}
	return finished
}

func (s *seatSearch) mayTake(i, j int) bool {
	return s.taken[j] < s.bounds.ItemCapacities[j] && s.bounds.MayAdd(i, s.bundles[i], j)
}

// poorest returns the agent with an open item who holds the least part of her values, or nobody.
func (s *seatSearch) poorest(open [][]int) int {
	poorest, least := nobody, new(big.Rat)
	for i, items := range open {
		if len(items) == 0 {
			continue
		}
		whole := rational.Mul(s.unit[i], new(big.Rat).SetInt(greater(s.magnitude[i], big.NewInt(1))))
		if part := rational.Abs(rational.Quo(s.worths[i], whole)); poorest == nobody || part.Cmp(least) < 0 {
			poorest, least = i, part
		}
	}
	return poorest
}

// mayComplete reports whether the open items may still meet the minimums, and
// leave no free seat to an agent who has refused it.
func (s *seatSearch) mayComplete(open [][]int) bool {
	most := slices.Clone(s.taken) // holders of each item
	for _, items := range open {
		for _, j := range items {
			most[j]++
		}
	}
	for j, holders := range most {
		if holders < s.bounds.ItemMinimums[j] {
			return false
		}
	}
	for i, items := range open {
		size := len(s.bundles[i]) + len(items)
		if size < s.bounds.AgentMinimums[i] {
			return false
		}
		for j, refused := range s.refused[i] {
			if !refused || size >= s.bounds.Capacity(i) || most[j] >= s.bounds.ItemCapacities[j] || !s.mayTake(i, j) {
				continue
			}
			if !slices.ContainsFunc(items, func(other int) bool { return s.bounds.Conflict(j, other) }) {
				return false
			}
		}
	}
	return true
}

// score is that of a seat of an item in the cut. An item without seats is never open.
func (s *seatSearch) score(i, j int) *big.Int { return s.cut.score[s.seats[j][0]][i] }

// mayReachCut gives each agent the open items with the best positive scores that she has room for.
func (s *seatSearch) mayReachCut(open [][]int) bool {
	if s.cut == nil {
		return true
	}
	most := new(big.Int)
	for i, bundle := range s.bundles {
		for _, j := range bundle {
			most.Add(most, s.score(i, j))
		}
		best := slices.SortedFunc(slices.Values(open[i]), func(a, b int) int { return s.score(i, b).Cmp(s.score(i, a)) })
		for _, j := range best[:min(len(best), s.bounds.Capacity(i)-len(bundle))] {
			if s.score(i, j).Sign() > 0 {
				most.Add(most, s.score(i, j))
			}
		}
	}
	return most.Cmp(s.cut.target) >= 0
}

// mayBeFair gives each agent in turn the best open goods that she has room for.
// That must meet her floor and, among goods, end her envy, as no other bundle will shrink.
func (s *seatSearch) mayBeFair(open [][]int) bool {
	for i, items := range open {
		hoped := slices.Clone(s.bundles)
		for _, j := range items {
			if s.in.Values[i][j].Sign() > 0 && len(hoped[i]) < s.bounds.Capacity(i) {
				hoped[i] = append(slices.Clip(hoped[i]), j)
			}
		}
		if !s.meetsFloor(i, hoped[i]) {
			return false
		}
		for _, c := range s.conditions {
			if _, isEnvy := excuses[c.definition]; !isEnvy || s.kind != fair.Goods {
				continue
			}
			if mark, err := s.gradeFor(c.requirement, i, hoped, false); err == nil && mark.num < 0 {
				return false
			}
		}
	}
	return true
}

func (s *seatSearch) meetsFloor(i int, bundle []int) bool {
	return s.floor[i] == nil || s.in.Value(i, bundle).Cmp(rational.Mul(new(big.Rat).SetInt(s.floor[i]), s.unit[i])) >= 0
}

// arrive judges an allocation that is feasible and complete, and reports whether to go on.
func (s *seatSearch) arrive() bool {
	owner := s.seated(s.bundles)
	allocation := s.allocation(owner)
	if s.isBanned(allocation) || s.wanted != nil && !s.wanted(owner) || s.meter.Out() {
		return !s.meter.Out()
	}
	failed, sure := s.failedIn(allocation)
	if failed != nil {
		s.trace.exclude(owner, failed.requirement)
		return true
	}
	return sure && s.visit(owner)
}

// failedIn is [judge.failedCondition] under limits.
func (s *seatSearch) failedIn(allocation fair.Allocation) (failed *condition, sure bool) {
	for _, c := range s.conditions {
		holds, err := s.holds(c.requirement, allocation)
		if !s.sure(err) {
			return nil, false
		}
		if !holds {
			return c, true
		}
	}
	return nil, true
}

func (s *seatSearch) permits(owner []int) bool {
	admissible, _ := s.admits(owner)
	return admissible
}

func (s *seatSearch) admits(owner []int) (admissible, sure bool) {
	allocation := s.allocation(owner)
	for i, bundle := range allocation {
		if !s.meetsFloor(i, bundle) {
			return false, true
		}
	}
	failed, sure := s.failedIn(allocation)
	return sure && failed == nil && !s.isBanned(allocation), sure
}

func (s *seatSearch) isBanned(allocation fair.Allocation) bool {
	return slices.ContainsFunc(s.banned, func(banned fair.Allocation) bool { return slices.EqualFunc(banned, allocation, slices.Equal) })
}

// seated returns the owner of each seat in a feasible allocation.
func (t *table) seated(allocation fair.Allocation) []int {
	owner, free := slices.Repeat([]int{nobody}, t.m), t.seatsByItem()
	for i, bundle := range allocation {
		for _, j := range bundle {
			owner[free[j][0]], free[j] = i, free[j][1:]
		}
	}
	return owner
}

// greatestWelfare takes the flow with the greatest sum of values, and fills the seats
// that it leaves free. It returns nil if that is not feasible, as items may conflict.
func (t *table) greatestWelfare() []int {
	t.meter.Spend(64 * t.n * t.m)
	optimum, err := flow.Maximize(t.meter.Context(), t.in, nil, nil)
	if err != nil {
		return nil // the search will find no allocation either, or is stopped too
	}
	bounds, allocation := t.in.Bounds(), optimum.Allocation()
	for t.meter.Spend(t.m) {
		i, j, found := bounds.FreeSeat(allocation)
		if !found {
			break
		}
		allocation[i] = append(allocation[i], j)
	}
	if t.meter.Out() || !bounds.Feasible(allocation) {
		return nil
	}
	return t.seated(allocation)
}
