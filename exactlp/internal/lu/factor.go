package lu

import (
	"context"
	"math"

	"github.com/certify-fair/certify/exactlp/internal/sparse"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// smallestPivot is the size below which a column counts as dependent on the others.
const smallestPivot = 1e-11

// activeMatrix is what Gaussian elimination has not yet pivoted on.
type activeMatrix struct {
	columns         [][]Entry
	upper           [][]Entry // each column's entries in rows already pivoted on
	rows            [][]int32 // the columns that each row meets
	largest         []float64 // in each column; negative when unknown
	rowOf           []int32   // where each column was pivoted, or −1
	rowCount        []int32
	queue           []int32
	multiplier      []float64 // by row, during one pivot
	seen            []bool
	byRow, byColumn sparse.Counts
	entries         arena[Entry]
	indices         arena[int32]
	nonzeros        int
	dense           []float64
}

// Factor factors the given columns, of which there may be any number. It returns the row on which
// each was pivoted, or −1 for those left out as dependent; the slice lasts until the next call.
// Each row i that no column takes gets the column −e_i.
func (f *Factors) Factor(ctx context.Context, columns [][]Entry) ([]int32, error) {
	f.reset(len(columns))
	f.peelSingletons(columns)
	if err := f.eliminate(ctx); err != nil {
		return nil, err
	}
	f.finish()
	return f.active.rowOf, nil
}

func (f *Factors) reset(columns int) {
	a := &f.active
	f.entries.reset()
	a.entries.reset()
	a.indices.reset()
	f.updates, f.additions = f.updates[:0], 0
	f.lOrder.rows = f.lOrder.rows[:0]
	clear(f.lColumns)
	clear(f.uColumns)
	clear(f.inverse)
	a.columns, a.upper = lists.Zeroed(a.columns, columns), lists.Zeroed(a.upper, columns)
	a.largest, a.rowOf = lists.Zeroed(a.largest, columns), lists.Zeroed(a.rowOf, columns)
	a.rows, a.rowCount = lists.Zeroed(a.rows, f.size), lists.Zeroed(a.rowCount, f.size)
	a.multiplier, a.seen = lists.Zeroed(a.multiplier, f.size), lists.Zeroed(a.seen, f.size)
	for j := range a.rowOf {
		a.rowOf[j], a.largest[j] = -1, -1
	}
}

func (f *Factors) pivoted(row int32) bool { return f.inverse[row] != 0 }

// record makes the entry at (row, column) the next pivot. The rest of the active column becomes a column of L.
func (f *Factors) record(row, column int32, pivot float64) {
	a := &f.active
	f.inverse[row], a.rowOf[column] = 1/pivot, row
	f.lOrder.push(row)
	f.uColumns[row] = append(f.entries.take(len(a.upper[column])), a.upper[column]...)
	lower := f.entries.take(len(a.columns[column]))
	for _, e := range a.columns[column] {
		if e.Index != row {
			lower = append(lower, Entry{e.Index, e.Value / pivot})
		}
	}
	f.lColumns[row], a.columns[column] = lower, nil
}

// peelSingletons pivots on columns with one active entry, which needs no arithmetic, and loads
// the other columns into the active matrix.
func (f *Factors) peelSingletons(columns [][]Entry) {
	a := &f.active
	for j, column := range columns {
		if len(column) == 1 && !f.pivoted(column[0].Index) && math.Abs(column[0].Value) > smallestPivot {
			f.inverse[column[0].Index], a.rowOf[j] = 1/column[0].Value, column[0].Index
			f.lOrder.push(column[0].Index)
			continue
		}
		for _, e := range column {
			a.rowCount[e.Index]++
		}
	}
	for i, count := range a.rowCount {
		if !f.pivoted(int32(i)) {
			a.rows[i] = a.indices.take(int(count) + 2)
		}
	}
	a.queue, a.nonzeros = a.queue[:0], 0
	for j, column := range columns {
		if a.rowOf[j] >= 0 {
			continue
		}
		active, upper := a.entries.take(len(column)), a.entries.take(len(column))
		for _, e := range column {
			if f.pivoted(e.Index) {
				upper = append(upper, e)
			} else {
				active = append(active, e)
				a.rows[e.Index] = append(a.rows[e.Index], int32(j))
			}
		}
		a.columns[j], a.upper[j] = active, upper
		if len(active) == 1 {
			a.queue = append(a.queue, int32(j))
		}
	}
	for k := 0; k < len(a.queue); k++ {
		j := a.queue[k]
		if len(a.columns[j]) != 1 || math.Abs(a.columns[j][0].Value) <= smallestPivot {
			continue
		}
		row := a.columns[j][0].Index
		f.record(row, j, a.columns[j][0].Value)
		for _, other := range a.rows[row] {
			if other != j {
				if a.retire(row, other); len(a.columns[other]) == 1 {
					a.queue = append(a.queue, other)
				}
			}
		}
		a.rows[row] = nil
	}
}

// retire moves a column's entry in the pivot row to U, and returns its value.
func (a *activeMatrix) retire(row, column int32) float64 {
	entries, k := a.columns[column], 0
	for entries[k].Index != row {
		k++
	}
	e, last := entries[k], len(entries)-1
	entries[k] = entries[last]
	a.columns[column] = entries[:last]
	a.upper[column] = a.entries.push(a.upper[column], e)
	return e.Value
}

// finish covers the rows without a pivot, and builds the row-wise copies of L and U.
func (f *Factors) finish() {
	for i := range int32(f.size) {
		if !f.pivoted(i) {
			f.inverse[i] = -1
			f.lOrder.push(i)
		}
	}
	f.uOrder.rows = append(f.uOrder.rows[:0], f.lOrder.rows...)
	copy(f.uOrder.step, f.lOrder.step)
	f.nonzeros = f.transpose(f.lColumns, f.lRows, 0) + f.transpose(f.uColumns, f.uRows, 2)
}

// transpose fills rows from columns, leaving spare room in each, and returns the number of entries.
func (f *Factors) transpose(columns, rows [][]Entry, spare int) (total int) {
	count := f.active.rowCount
	clear(count)
	for _, column := range columns {
		total += len(column)
		for _, e := range column {
			count[e.Index]++
		}
	}
	for i := range rows {
		rows[i] = f.entries.take(int(count[i]) + spare)
	}
	for j, column := range columns {
		for _, e := range column {
			rows[e.Index] = append(rows[e.Index], Entry{int32(j), e.Value})
		}
	}
	return total
}
