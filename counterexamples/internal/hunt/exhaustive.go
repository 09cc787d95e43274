package hunt

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"github.com/certify-fair/certify/fair"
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

// every yields each instance of the space whose size fits, small sizes and small values first. If symmetric, it leaves
// out instances that differ from one that it yields only in the order of agents and items and in the scale of each row.
// It ends early if ctx is done.
func (s Space) every(ctx context.Context, symmetric bool, fits func(n, m int) bool) iter.Seq[matrix] {
	return func(yield func(matrix) bool) {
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
			if !newWalk(ctx, s, l, symmetric, yield).fill(0, 0, true) {
				return
			}
			if l.m > 0 && l.digits < s.digits() {
				l.old, l.digits = l.digits, min(l.digits+1+l.digits/4, s.digits())
				at, _ := slices.BinarySearchFunc(queue, l, compareLevels)
				queue = slices.Insert(queue, at, l)
			}
		}
	}
}

// A walk fills in the digits of a level, column by column. Under symmetry it keeps both the rows and the columns in
// lexicographic order, as they are in the least of all rearrangements of a matrix.
type walk struct {
	level
	ctx       context.Context
	space     Space
	symmetric bool
	yield     func(matrix) bool
	cells     matrix
	tied      []bool  // tied[j*n+i]: rows i−1 and i agree before column j
	orders    [][]int // the orders of the agents, where they are few enough to try
	own, its  []int64 // scratch for least
}

func newWalk(ctx context.Context, s Space, l level, symmetric bool, yield func(matrix) bool) *walk {
	w := &walk{level: l, ctx: ctx, space: s, symmetric: symmetric, yield: yield, cells: newMatrix(l.n, l.m),
		tied: make([]bool, l.n*(l.m+1)), own: make([]int64, l.m), its: make([]int64, l.m)}
	for i := 1; i < l.n; i++ {
		w.tied[i] = true
	}
	if symmetric && l.n <= 5 && l.digits < 1<<12 {
		w.orders = permutations(l.n)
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
	if w.symmetric && even {
		digit = w.cells[i][j-1]
	}
	if w.symmetric && tied {
		digit = max(digit, w.cells[i-1][j])
	}
	for ; digit < w.digits; digit++ {
		w.cells[i][j] = digit
		w.tied[(j+1)*w.n+i] = tied && digit == w.cells[i-1][j]
		if !w.fill(i+1, j, even && digit == w.cells[i][j-1]) {
			return false
		}
	}
	return true
}

func (w *walk) emit() bool {
	fresh := w.old == 0 || slices.ContainsFunc(w.cells, func(row []int64) bool { return slices.Max(row) >= w.old })
	if !fresh || !w.least() {
		return true
	}
	v := newMatrix(w.n, w.m)
	for i, row := range w.cells {
		var divisor int64
		for j, digit := range row {
			v[i][j] = w.space.value(digit)
			for x := abs(v[i][j]); x != 0; {
				divisor, x = x, divisor%x
			}
		}
		// The row in lowest terms is sure to be in the space only if the values start at 0 or 1.
		if w.symmetric && divisor > 1 && w.space.Values.Lo <= 1 {
			return true
		}
	}
	return !w.space.has(v) || w.yield(v)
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
