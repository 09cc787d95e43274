package walk

import (
	"cmp"
	"encoding/binary"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/summary"
	"github.com/certify-fair/certify/rational"
)

// A partitionWalk goes through the complete allocations of an instance without limits,
// by placing the items in an order. Exchanging equal items or equal agents changes
// nothing, so it need only meet the allocations whose list of owners is lexicographically
// least. It follows a [Proof] if there is one, and otherwise searches.
type partitionWalk struct {
	*leaf
	values  [][]*big.Int // by agent, then place in the order; each row in a unit of its own
	order   []int
	allowed [][]bool // by item, then agent: the leaf's, less any gifts
	budgets []budget
	// efficient is set by PO or fPO, and fractional by fPO.
	efficient, fractional bool

	runEnd []int // for each place, the next whose item may not be exchanged with it
	twin   []int // for each agent, the nearest earlier one who may be exchanged with her, or none
	bounds *shortfallBounds

	owners []int              // of the items placed
	counts []int              // of the items in each bundle
	views  [][]summary.Bundle // by bundle, then the agent who looks at it
	saved  [][]summary.Bundle // by place: the views of the bundle that its item joined, as they were
	guided bool
	unread []byte // of the tree
}

func (l *leaf) newPartitionWalk() (w *partitionWalk, err error) {
	proof := l.Proof
	w = &partitionWalk{leaf: l, order: l.largestFirst(), guided: proof != nil}
	var weights [][]*big.Rat
	if w.guided {
		if !slices.Equal(slices.Sorted(slices.Values(proof.Order)), slices.Sorted(slices.Values(w.order))) {
			return nil, reject("the order of a search does not list each item once")
		}
		w.order, w.unread, weights = proof.Order, proof.Tree, proof.Weights
	}
	w.prepare()
	if w.bounds, err = newShortfallBounds(w, weights); err != nil {
		return nil, err
	}
	for _, r := range l.Required {
		// A tree shows why an allocation is not PO.
		if !w.bounds.take(r) && (!w.guided || r.Definition != notion.PO) {
			l.open = append(l.open, r)
		}
	}
	return w, nil
}

func (l *leaf) walkPartitions() error {
	w, err := l.newPartitionWalk()
	if err != nil {
		return err
	}
	if !w.guided {
		return w.close()
	}
	if err := w.follow(); err != nil {
		return err
	}
	if len(w.unread) > 0 {
		return reject("the tree goes on after its end")
	}
	return nil
}

// largestFirst returns the items by falling size, with equal ones together.
func (l *leaf) largestFirst() []int {
	sizes, order := make([]big.Rat, l.In.M()), make([]int, l.In.M())
	for j := range order {
		order[j] = j
		for _, row := range l.In.Values {
			sizes[j].Add(&sizes[j], rational.Abs(row[j]))
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Or(sizes[b].Cmp(&sizes[a]), l.compareItems(a, b)) })
	return order
}

func (l *leaf) compareItems(a, b int) int {
	for _, row := range l.In.Values {
		if order := rational.Cmp(row[a], row[b]); order != 0 {
			return order
		}
	}
	return 0
}

func (w *partitionWalk) prepare() {
	n := w.In.N()
	for _, whole := range w.whole {
		ordered := make([]*big.Int, len(whole))
		for at, j := range w.order {
			ordered[at] = whole[j]
		}
		views := make([]summary.Bundle, n)
		for i := range views {
			views[i] = summary.Of(nil, nil, new(big.Int))
		}
		w.values, w.views = append(w.values, ordered), append(w.views, views)
	}
	for _, allowed := range w.Allowed {
		w.allowed = append(w.allowed, slices.Clone(allowed))
	}
	w.counts, w.saved = make([]int, n), make([][]summary.Bundle, len(w.order))
	for _, r := range w.Required {
		w.fractional = w.fractional || r.Definition == notion.FPO
		w.efficient = w.efficient || w.fractional || r.Definition == notion.PO
	}
	if w.efficient {
		w.barGifts()
	}
	for _, e := range w.Weightings {
		w.budgets = append(w.budgets, newBudget(e, w.allowed))
	}
	w.findSymmetries()
}

func (w *partitionWalk) findSymmetries() {
	w.runEnd = make([]int, len(w.order))
	for at := len(w.order) - 1; at >= 0; at-- {
		w.runEnd[at] = at + 1
		if at+1 < len(w.order) && w.equalItems(w.order[at], w.order[at+1]) {
			w.runEnd[at] = w.runEnd[at+1]
		}
	}
	for i := range w.In.Agents {
		k := i - 1
		for k >= 0 && !w.equalAgents(i, k, w.Floors) {
			k--
		}
		w.twin = append(w.twin, k)
	}
}

func (w *partitionWalk) equalItems(a, b int) bool {
	differs := func(x budget) bool { return slices.CompareFunc(x.cost[a], x.cost[b], (*big.Int).Cmp) != 0 }
	return w.Invariant.Has(notion.ItemOrder) && w.compareItems(a, b) == 0 &&
		slices.Equal(w.allowed[a], w.allowed[b]) && !slices.ContainsFunc(w.budgets, differs)
}

func (w *partitionWalk) equalAgents(a, b int, floors []*big.Int) bool {
	if !w.Invariant.Has(notion.AgentOrder) || slices.CompareFunc(w.values[a], w.values[b], (*big.Int).Cmp) != 0 {
		return false
	}
	if !w.Invariant.Has(notion.RowScale) && w.units[a].Cmp(w.units[b]) != 0 || w.weights[a].Cmp(w.weights[b]) != 0 {
		return false
	}
	if (floors[a] == nil) != (floors[b] == nil) || floors[a] != nil && floors[a].Cmp(floors[b]) != 0 {
		return false
	}
	for j, allowed := range w.allowed {
		if allowed[a] != allowed[b] || slices.ContainsFunc(w.budgets, func(x budget) bool { return x.cost[j][a].Cmp(x.cost[j][b]) != 0 }) {
			return false
		}
	}
	return true
}

// firstOpen returns the first place whose item an agent may still get. Within a run of equal items the owners never fall.
func (w *partitionWalk) firstOpen(agent int) int {
	placed := len(w.owners)
	if placed > 0 && agent < w.owners[placed-1] {
		return w.runEnd[placed-1]
	}
	return placed
}

// mayTakeNext is false if the agent is barred from the next item, or some exchange would make the list of owners less.
func (w *partitionWalk) mayTakeNext(agent int) bool {
	placed := len(w.owners)
	for twin := w.twin[agent]; twin != none; twin = w.twin[twin] {
		if w.counts[twin] == 0 {
			return false
		}
	}
	return w.allowed[w.order[placed]][agent] && w.firstOpen(agent) == placed
}

// with runs a check while an agent has the next item.
func (w *partitionWalk) with(agent int, check func() error) error {
	at, views := len(w.owners), w.views[agent]
	w.owners, w.saved[at] = append(w.owners, agent), append(w.saved[at][:0], views...)
	w.counts[agent]++
	for i := range views {
		views[i].Add(w.values[i][at])
	}
	for _, b := range w.budgets {
		b.left.Sub(b.left, b.cost[w.order[at]][agent])
	}
	err := check()
	for _, b := range w.budgets {
		b.left.Add(b.left, b.cost[w.order[at]][agent])
	}
	copy(views, w.saved[at])
	for i, view := range views {
		view.Sum.Sub(view.Sum, w.values[i][at])
	}
	w.counts[agent]--
	w.owners = w.owners[:at]
	return err
}

// isPruned reports whether some rule shows that no completion of the items placed is admissible and reaches a weighting.
func (w *partitionWalk) isPruned() (bool, error) {
	if err := w.Step(w.In.N() * (w.In.N() + len(w.budgets))); err != nil {
		return false, err
	}
	useless := len(w.budgets) > 0 && !slices.ContainsFunc(w.budgets, func(b budget) bool { return !b.spent() })
	if useless || w.efficient && w.swapImproves() || w.definitionsFail() {
		return true, nil
	}
	if short, err := w.bounds.fallShort(); err != nil || short {
		return short, err
	}
	if !w.fractional {
		return false, nil
	}
	hasWeights, err := w.hasWeights()
	return !hasWeights, err
}

// close confirms a position that the tree does not list or, without a tree, any position.
func (w *partitionWalk) close() error {
	if pruned, err := w.isPruned(); err != nil || pruned {
		return err
	}
	if len(w.owners) == len(w.order) {
		return w.record(w.allocation(), func(weighting int) bool { return !w.budgets[weighting].spent() })
	}
	if w.guided && !slices.ContainsFunc(w.Required, isDefined) { // The solver's intervals may have had other work allowed.
		return reject("the tree leaves out the partial allocation %v, which nothing closes", w.allocation())
	}
	return w.closeChildren(make([]bool, w.In.N()))
}

func (w *partitionWalk) closeChildren(listed []bool) error {
	for agent := range listed {
		if listed[agent] || !w.mayTakeNext(agent) {
			continue
		}
		if err := w.with(agent, w.close); err != nil {
			return err
		}
	}
	return nil
}

// follow confirms a position from its node of the tree. A node with no children lists nothing.
func (w *partitionWalk) follow() error {
	listed := make([]bool, w.In.N())
	for {
		code, err := w.readBelow(2*w.In.N() + 1)
		if err != nil {
			return err
		}
		if code == 0 {
			break
		}
		agent, check := (code-1)/2, w.follow
		if code%2 == 0 {
			check = w.checkImprovement
		}
		if len(w.owners) == len(w.order) || listed[agent] {
			return reject("the tree places an item twice, or one that is not there")
		}
		listed[agent] = true
		if err := w.with(agent, check); err != nil {
			return err
		}
	}
	if len(w.owners) == len(w.order) {
		return w.close()
	}
	if len(w.owners) == 0 && !slices.Contains(listed, true) {
		if pruned, err := w.isPruned(); err != nil || pruned {
			return err
		}
	}
	return w.closeChildren(listed)
}

func (w *partitionWalk) readBelow(limit int) (int, error) {
	number, length := binary.Uvarint(w.unread)
	if length <= 0 || number >= uint64(limit) {
		return 0, reject("the tree is cut short, or names no agent")
	}
	w.unread = w.unread[length:]
	return int(number), w.Step(w.In.N())
}

func (w *partitionWalk) allocation() fair.Allocation {
	allocation := make(fair.Allocation, w.In.N())
	for at, agent := range w.owners {
		allocation[agent] = append(allocation[agent], w.order[at])
	}
	for _, bundle := range allocation {
		slices.Sort(bundle)
	}
	return allocation
}
