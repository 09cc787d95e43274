// Package lu keeps a sparse floating-point LU factorisation of a simplex basis, with
// Forrest–Tomlin updates and solves whose cost follows the number of nonzeros they meet.
//
// Every product is wrapped in float64(…), which forbids fused multiply-add, so that all
// processors compute the same bits.
package lu

import (
	"math"
	"math/bits"
)

// Factors represents B = L·R⁻¹·U, where R is the product of the updates' row operations.
// A column of B is known by the row on which it was pivoted.
type Factors struct {
	// Threshold is the least size of a pivot, relative to the largest entry of its column.
	Threshold float64

	size                int
	lColumns, lRows     [][]Entry
	uColumns, uRows     [][]Entry // without the diagonal
	inverse             []float64 // of U's diagonal
	lOrder, uOrder      order
	updates             []rowOperation
	spike, partialRow   []Entry // kept by SolveEntering and SolveLeaving for Update
	entries             arena[Entry]
	pending             []uint64 // a bit for each step of an order that a solve must still visit
	nonzeros, additions int      // in the fresh factors, and added by updates
	active              activeMatrix
}

// order is a sequence of pivots.
type order struct {
	rows []int32 // −1 where an update has moved a pivot to the end
	step []int32 // by row
}

// rowOperation subtracts entries·x from x[row].
type rowOperation struct {
	row     int32
	entries []Entry
}

// New returns room for the factors of a size×size matrix.
func New(size int) *Factors {
	lists := func() [][]Entry { return make([][]Entry, size) }
	return &Factors{
		Threshold: 0.1, size: size,
		lColumns: lists(), lRows: lists(), uColumns: lists(), uRows: lists(),
		inverse: make([]float64, size),
		lOrder:  order{step: make([]int32, size)},
		uOrder:  order{step: make([]int32, size)},
		pending: make([]uint64, size/64+1),
	}
}

// Updates returns the number of updates since the last factorisation.
func (f *Factors) Updates() int { return len(f.updates) }

// Stale reports whether factoring afresh would now pay.
func (f *Factors) Stale() bool {
	n := len(f.updates)
	return n >= 100+f.size/16 || n >= 20 && n*f.additions > 60*(f.nonzeros+f.size)
}

// Solve replaces v by B⁻¹·v.
func (f *Factors) Solve(v *Vector) {
	f.solveLower(v)
	f.backward(v, f.uColumns, &f.uOrder, f.inverse)
}

// SolveEntering is Solve for the column that the next Update brings in.
func (f *Factors) SolveEntering(v *Vector) {
	f.solveLower(v)
	f.spike = v.pack(f.spike[:0])
	f.backward(v, f.uColumns, &f.uOrder, f.inverse)
}

// SolveTransposed replaces v by v·B⁻¹.
func (f *Factors) SolveTransposed(v *Vector) {
	f.forward(v, f.uRows, &f.uOrder, f.inverse)
	f.solveLowerTransposed(v)
}

// SolveLeaving sets v to the row of B⁻¹ at the position that the next Update replaces.
func (f *Factors) SolveLeaving(position int32, v *Vector) {
	v.Clear()
	v.Add(position, 1)
	f.forward(v, f.uRows, &f.uOrder, f.inverse)
	f.partialRow = v.pack(f.partialRow[:0])
	f.solveLowerTransposed(v)
}

func (f *Factors) solveLower(v *Vector) {
	f.forward(v, f.lColumns, &f.lOrder, nil)
	for _, op := range f.updates {
		if sum := Dot(op.entries, v.Values); sum != 0 {
			v.Add(op.row, -sum)
		}
	}
}

func (f *Factors) solveLowerTransposed(v *Vector) {
	for k := len(f.updates) - 1; k >= 0; k-- {
		if value := v.Values[f.updates[k].row]; math.Abs(value) > negligible {
			v.AddMultiple(-value, f.updates[k].entries)
		}
	}
	f.backward(v, f.lRows, &f.lOrder, nil)
}

// Update replaces the column at a position. The pivot is that position's entry of B⁻¹·column.
func (f *Factors) Update(position int32, pivot float64) {
	for _, e := range f.uColumns[position] {
		f.uRows[e.Index] = without(f.uRows[e.Index], position)
	}
	for _, e := range f.uRows[position] {
		f.uColumns[e.Index] = without(f.uColumns[e.Index], position)
	}
	f.uRows[position] = f.uRows[position][:0]

	column := f.entries.take(len(f.spike))
	for _, e := range f.spike {
		if e.Index != position {
			column = append(column, e)
			f.uRows[e.Index] = f.entries.push(f.uRows[e.Index], Entry{position, e.Value})
		}
	}
	f.uColumns[position] = column

	op, scale := rowOperation{position, f.entries.take(len(f.partialRow))}, -1/f.inverse[position]
	for _, e := range f.partialRow {
		if e.Index != position {
			op.entries = append(op.entries, Entry{e.Index, e.Value * scale})
		}
	}
	f.updates = append(f.updates, op)
	f.additions += len(column) + len(op.entries)
	f.inverse[position] /= pivot

	f.uOrder.rows[f.uOrder.step[position]] = -1
	f.uOrder.push(position)
	if len(f.uOrder.rows) > 64*len(f.pending) {
		f.pending = append(f.pending, 0)
	}
}

func (o *order) push(row int32) {
	o.step[row] = int32(len(o.rows))
	o.rows = append(o.rows, row)
}

// without removes the entry with the index, which must be present.
func without(entries []Entry, index int32) []Entry {
	k, last := 0, len(entries)-1
	for entries[k].Index != index {
		k++
	}
	entries[k] = entries[last]
	return entries[:last]
}

// sparseShare is the fraction of the rows, as a divisor, up to which a solve tracks nonzeros in
// a bit set. Beyond that it is cheaper to visit every remaining step.
const sparseShare = 8

// begin moves the support of v into the pending set, unless v is too dense for that to pay.
func (f *Factors) begin(v *Vector, o *order) (sparse bool) {
	if sparse = len(v.Support) <= f.size/sparseShare; sparse {
		for _, i := range v.Support {
			step := uint32(o.step[i])
			f.pending[step/64] |= 1 << (step % 64)
		}
	}
	v.Support = v.Support[:0]
	return sparse
}

// visit settles one unknown of a triangular system and marks the steps that it touches.
func (f *Factors) visit(v *Vector, row int32, lists [][]Entry, o *order, inverse []float64) {
	values, pending, steps := v.Values, f.pending, o.step
	value := values[row]
	if !(math.Abs(value) > negligible) {
		values[row] = 0
		return
	}
	if inverse != nil {
		value *= inverse[row]
		values[row] = value
	}
	v.Support = append(v.Support, row)
	for _, e := range lists[row] {
		values[e.Index] -= float64(value * e.Value)
		step := uint32(steps[e.Index])
		pending[step/64] |= 1 << (step % 64)
	}
}

// forward solves a triangular system from its first step to its last.
func (f *Factors) forward(v *Vector, lists [][]Entry, o *order, inverse []float64) {
	next := 0
	if f.begin(v, o) {
		w := 0
		for ; w < len(f.pending) && len(v.Support) <= f.size/sparseShare; w++ {
			for f.pending[w] != 0 {
				bit := bits.TrailingZeros64(f.pending[w])
				f.pending[w] &^= 1 << bit
				f.visit(v, o.rows[64*w+bit], lists, o, inverse)
			}
		}
		clear(f.pending[w:])
		next = 64 * w
	}
	sweep(v, lists, o.rows, inverse, next, 1)
}

// backward solves a triangular system from its last step to its first.
func (f *Factors) backward(v *Vector, lists [][]Entry, o *order, inverse []float64) {
	next := len(o.rows) - 1
	if f.begin(v, o) {
		w := len(f.pending) - 1
		for ; w >= 0 && len(v.Support) <= f.size/sparseShare; w-- {
			for f.pending[w] != 0 {
				bit := bits.Len64(f.pending[w]) - 1
				f.pending[w] &^= 1 << bit
				f.visit(v, o.rows[64*w+bit], lists, o, inverse)
			}
		}
		clear(f.pending[:w+1])
		next = min(next, 64*w+63)
	}
	sweep(v, lists, o.rows, inverse, next, -1)
}

// sweep visits every step from the given one on, in the given direction.
func sweep(v *Vector, lists [][]Entry, rows []int32, inverse []float64, step, direction int) {
	values, support := v.Values, v.Support
	for ; uint(step) < uint(len(rows)); step += direction {
		row := rows[step]
		if row < 0 {
			continue
		}
		value := values[row]
		if !(math.Abs(value) > negligible) {
			values[row] = 0
			continue
		}
		if inverse != nil {
			value *= inverse[row]
			values[row] = value
		}
		support = append(support, row)
		Subtract(values, value, lists[row])
	}
	v.Support = support
}
