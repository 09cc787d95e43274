package engine

import (
	"cmp"
	"context"
	"iter"
	"math"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/sample"
)

// A level is the instances of one size that draw on the first `digits` values of the space, but not only on the
// first `old` of them. The levels partition the space.
type level struct {
	n, m        int
	old, digits int64
}

// weight grows with the logarithm of the number of instances in the level.
func (l level) weight() int { return l.n * l.m * int(math.Round(16*math.Log2(float64(l.digits+1)))) }

func compareLevels(a, b level) int {
	return cmp.Or(cmp.Compare(a.weight(), b.weight()), cmp.Compare(a.n, b.n), cmp.Compare(a.m, b.m))
}

// digits counts the values that a cell may have.
func (s Space) digits() int64 {
	count := int64(s.Values.Hi-s.Values.Lo) + 1
	if s.Kind == fair.Mixed {
		return 2*count - 1 + min(int64(s.Values.Lo), 1)
	}
	return count
}

// value lists those values by rising absolute value.
func (s Space) value(digit int64) int64 {
	lo := int64(s.Values.Lo)
	switch s.Kind {
	case fair.Goods:
		return lo + digit
	case fair.Chores:
		return -lo - digit
	}
	if lo == 0 {
		digit++ // 0 has one sign
	}
	return (lo + digit/2) * (1 - digit%2*2)
}

// every yields each instance of the space whose size fits, small sizes and small values first. It leaves out
// instances that differ from one that it yields only by the invariant changes, or in the scale of the entitlements.
// It ends early if ctx is done. It pays no heed to assumptions, so that it never goes long without an instance.
func (s Space) every(ctx context.Context, invariant notion.Invariance, fits func(n, m int) bool) iter.Seq[candidate] {
	if s.Assume = nil; !s.Class.ScaleFree() {
		invariant &^= notion.RowScale
	}
	return func(yield func(candidate) bool) {
		var queue []level
		first := int64(1)
		if s.Kind == fair.Mixed { // a level with one sign would be a long walk past instances of another kind
			first = 3 - min(int64(s.Values.Lo), 1)
		}
		for n := s.Agents.Lo; n <= s.Agents.Hi; n++ {
			for m := s.Items.Lo; m <= s.Items.Hi; m++ {
				queue = append(queue, level{n: n, m: m, digits: first})
			}
		}
		slices.SortFunc(queue, compareLevels)
		for len(queue) > 0 {
			l := queue[0]
			queue = queue[1:]
			if !fits(l.n, l.m) && ctx.Err() == nil {
				continue
			}
			for entitlements := range s.entitlementsAt(l, invariant.Has(notion.AgentOrder)) {
				if !newWalk(ctx, s, l, entitlements, invariant, yield).fill(0, 0, true) {
					return
				}
			}
			if l.m > 0 && l.digits < s.digits() {
				l.old, l.digits = l.digits, min(l.digits+1+l.digits/4, s.digits())
				at, _ := slices.BinarySearchFunc(queue, l, compareLevels)
				queue = slices.Insert(queue, at, l)
			}
		}
	}
}

// entitlementBound is the greatest entitlement that comes with so many digits. It grows with them, up to that of the space.
func (s Space) entitlementBound(m int, digits int64) int64 {
	if m == 0 || digits >= s.digits() {
		return s.MostEntitlement()
	}
	return min(digits+1, s.MostEntitlement())
}

// entitlementsAt yields the unequal entitlements of a level that are in lowest terms, or nil alone if they do not vary.
func (s Space) entitlementsAt(l level, sorted bool) iter.Seq[[]int64] {
	return func(yield func([]int64) bool) {
		if !s.Unequal {
			yield(nil)
			return
		}
		var extend func(list []int64) bool
		extend = func(list []int64) bool {
			if len(list) == l.n {
				return arith.GCD(list...) > 1 || slices.Max(list) == 1 || yield(list)
			}
			next := int64(1)
			if sorted && len(list) > 0 {
				next = list[len(list)-1]
			}
			for ; next <= s.entitlementBound(l.m, l.digits); next++ {
				if !extend(append(slices.Clip(list), next)) {
					return false
				}
			}
			return true
		}
		extend(nil)
	}
}

// A walk fills in the digits of a level, column by column. As far as their order does not matter, it keeps the columns,
// and the rows of equally entitled agents, in lexicographic order, as they are in the least of all rearrangements.
type walk struct {
	level
	ctx          context.Context
	space        Space
	entitlements []int64
	invariant    notion.Invariance
	yield        func(candidate) bool
	cells        matrix
	values       matrix  // of the cells
	tied         []bool  // tied[j*n+i]: rows i−1 and i may be exchanged, and agree before column j
	orders       [][]int // the orders of the agents that keep the entitlements, where they are few enough to try
	own, its     []int64 // scratch for least
}

func newWalk(ctx context.Context, s Space, l level, entitlements []int64, invariant notion.Invariance, yield func(candidate) bool) *walk {
	if s.Unequal && l.old > 0 && slices.Max(entitlements) > s.entitlementBound(l.m, l.old) {
		l.old = 0 // no earlier level had these entitlements
	}
	w := &walk{
		level: l, ctx: ctx, space: s, entitlements: entitlements, invariant: invariant, yield: yield,
		cells: sample.NewMatrix(l.n, l.m), values: sample.NewMatrix(l.n, l.m),
		tied: make([]bool, l.n*(l.m+1)), own: make([]int64, l.m), its: make([]int64, l.m),
	}
	weights := s.Instance(candidate{Values: w.values, Entitlements: entitlements}).Weights()
	for i := 1; i < l.n; i++ {
		w.tied[i] = invariant.Has(notion.AgentOrder) && weights[i].Cmp(weights[i-1]) == 0
	}
	if invariant.Has(notion.AgentOrder|notion.ItemOrder) && l.n <= 5 && l.digits < 1<<12 {
		w.orders = slices.DeleteFunc(permutations(l.n), func(order []int) bool {
			return !slices.EqualFunc(order, weights, func(k int, weight *big.Rat) bool { return weights[k].Cmp(weight) == 0 })
		})
	}
	return w
}

// fill chooses cell (i, j) and all after it. even says that column j agrees with column j−1 above row i.
func (w *walk) fill(i, j int, even bool) bool {
	if i == w.n {
		i, j, even = 0, j+1, true
	}
	if j == w.m {
		return w.ctx.Err() == nil && w.emit()
	}
	even = even && j > 0
	tied := w.tied[j*w.n+i]
	var digit int64
	if even && w.invariant.Has(notion.ItemOrder) {
		digit = w.cells[i][j-1]
	}
	if tied {
		digit = max(digit, w.cells[i-1][j])
	}
	for ; digit < w.digits; digit++ {
		w.cells[i][j], w.values[i][j] = digit, w.space.value(digit)
		if w.space.Class != (fair.Class{}) && !w.space.InClass(w.values.Corner(i+1, j+1)) {
			if w.ctx.Err() != nil {
				return false
			}
			continue
		}
		w.tied[(j+1)*w.n+i] = tied && digit == w.cells[i-1][j]
		if !w.fill(i+1, j, even && digit == w.cells[i][j-1]) {
			return false
		}
	}
	return true
}

func (w *walk) emit() bool {
	fresh := w.old == 0 || slices.ContainsFunc(w.cells, func(row []int64) bool { return slices.Max(row) >= w.old })
	if !fresh || !w.least() || w.reducible() {
		return true
	}
	c := candidate{Values: w.values.Clone(), Entitlements: w.entitlements}
	return !w.space.has(c) || w.yield(c)
}

// reducible reports whether smaller values of the space have the same verdict. Values in lowest
// terms are sure to be in the space only if it starts at 0 or 1.
func (w *walk) reducible() bool {
	switch {
	case w.space.Values.Lo > 1:
		return false
	case w.invariant.Has(notion.RowScale):
		return slices.ContainsFunc(w.values, func(row []int64) bool { return arith.GCD(row...) > 1 })
	}
	return w.invariant.Has(notion.CommonScale) && arith.GCD(slices.Concat(w.values...)...) > 1
}

// least reports whether no order of the agents gives a matrix whose sorted columns come earlier.
func (w *walk) least() bool {
	for k, order := range w.orders {
		for j := range w.its {
			w.its[j] = 0
			for _, i := range order {
				w.its[j] = w.its[j]*w.digits + w.cells[i][j]
			}
		}
		slices.Sort(w.its)
		if k == 0 {
			copy(w.own, w.its)
		} else if slices.Compare(w.its, w.own) < 0 {
			return false
		}
	}
	return true
}

// permutations lists the orders of 0, …, n−1, the identity first.
func permutations(n int) [][]int {
	if n == 0 {
		return [][]int{nil}
	}
	var all [][]int
	for _, p := range permutations(n - 1) {
		for at := n - 1; at >= 0; at-- {
			all = append(all, slices.Insert(slices.Clone(p), at, n-1))
		}
	}
	return all
}
