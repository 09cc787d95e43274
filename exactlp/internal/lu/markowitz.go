package lu

import (
	"context"
	"math"
	"slices"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// searchLimit is how many rows and columns are examined once some pivot has been found.
const searchLimit = 4

// eliminate factors the active matrix by Markowitz's rule with threshold pivoting, until it is
// so full that dense elimination is cheaper.
func (f *Factors) eliminate(ctx context.Context) error {
	a := &f.active
	a.byRow.Reset(f.size, max(f.size, len(a.columns)))
	a.byColumn.Reset(len(a.columns), max(f.size, len(a.columns)))
	for i, row := range a.rows {
		a.byRow.Set(i, len(row))
	}
	for j, column := range a.columns {
		a.byColumn.Set(j, len(column))
		a.nonzeros += len(column)
	}
	for a.nonzeros > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		done := len(f.lOrder.rows)
		if rows, columns := f.size-done, len(a.columns)-done; rows > 8 && 0.6*float64(rows)*float64(columns) < float64(a.nonzeros) {
			return f.eliminateDense(ctx)
		}
		best := f.choosePivot()
		if best.row < 0 {
			break
		}
		f.pivot(best)
	}
	return nil
}

type candidate struct {
	row, column int32
	value       float64
	fill        int
}

func (a *activeMatrix) largestIn(column int32) float64 {
	if a.largest[column] < 0 {
		largest := 0.0
		for _, e := range a.columns[column] {
			if size := math.Abs(e.Value); size > largest {
				largest = size
			}
		}
		a.largest[column] = largest
	}
	return a.largest[column]
}

func (f *Factors) consider(best *candidate, column int32, e Entry) {
	a := &f.active
	fill, size := (len(a.rows[e.Index])-1)*(len(a.columns[column])-1), math.Abs(e.Value)
	if fill > best.fill || fill == best.fill && size <= math.Abs(best.value) {
		return
	}
	if size > smallestPivot && size >= f.Threshold*a.largestIn(column) {
		*best = candidate{e.Index, column, e.Value, fill}
	}
}

func (f *Factors) choosePivot() candidate {
	a := &f.active
	best, searched := candidate{row: -1, fill: math.MaxInt}, 0
	enough := func(count int) bool {
		searched++
		return best.row >= 0 && (searched >= searchLimit || best.fill <= (count-1)*(count-1))
	}
	shortest := min(len(a.rows[a.byRow.Least()]), len(a.columns[a.byColumn.Least()]))
	for count := shortest; count <= f.size; count++ {
		for j := a.byColumn.First(count); j >= 0; j = a.byColumn.Next(j) {
			for _, e := range a.columns[j] {
				f.consider(&best, int32(j), e)
			}
			if enough(count) {
				return best
			}
		}
		for i := a.byRow.First(count); i >= 0; i = a.byRow.Next(i) {
			for _, j := range a.rows[i] {
				if (count-1)*(len(a.columns[j])-1) > best.fill {
					continue
				}
				for _, e := range a.columns[j] {
					if e.Index == int32(i) {
						f.consider(&best, j, e)
						break
					}
				}
			}
			if enough(count) {
				return best
			}
		}
		if best.fill <= count*count {
			break
		}
	}
	return best
}

func (f *Factors) pivot(p candidate) {
	a := &f.active
	a.nonzeros -= len(a.columns[p.column]) + len(a.rows[p.row]) - 1
	f.record(p.row, p.column, p.value)
	lower := f.lColumns[p.row]
	for _, e := range lower {
		row := a.rows[e.Index]
		row[slices.Index(row, p.column)] = row[len(row)-1]
		a.rows[e.Index] = row[:len(row)-1]
		a.multiplier[e.Index] = e.Value
	}
	for _, j := range a.rows[p.row] {
		if j == p.column {
			continue
		}
		if factor := a.retire(p.row, j); len(lower) > 0 && math.Abs(factor) > negligible {
			a.subtract(j, factor, lower)
		}
		a.largest[j] = -1
		a.byColumn.Set(int(j), len(a.columns[j]))
	}
	for _, e := range lower {
		a.multiplier[e.Index] = 0
		a.byRow.Set(int(e.Index), len(a.rows[e.Index]))
	}
	a.rows[p.row] = nil
	a.byRow.Set(int(p.row), 0)
	a.byColumn.Set(int(p.column), 0)
}

// subtract takes factor·lower from a column.
func (a *activeMatrix) subtract(j int32, factor float64, lower []Entry) {
	column, multiplier, seen := a.columns[j], a.multiplier, a.seen
	for _, e := range lower {
		seen[e.Index] = false
	}
	for k := range column {
		e := &column[k]
		e.Value -= float64(factor * multiplier[e.Index])
		seen[e.Index] = true
	}
	for _, e := range lower {
		if !seen[e.Index] {
			column = a.entries.push(column, Entry{e.Index, -factor * e.Value})
			a.rows[e.Index] = a.indices.push(a.rows[e.Index], j)
			a.nonzeros++
		}
	}
	a.columns[j] = column
}

// eliminateDense finishes with partial pivoting, a column at a time, shortest columns first.
func (f *Factors) eliminateDense(ctx context.Context) error {
	a := &f.active
	var rows, columns []int32
	place := a.rowCount
	for i, row := range a.rows {
		if len(row) > 0 {
			place[i] = int32(len(rows))
			rows = append(rows, int32(i))
		}
	}
	for count := 1; count <= f.size; count++ {
		for j := a.byColumn.First(count); j >= 0; j = a.byColumn.Next(j) {
			columns = append(columns, int32(j))
		}
	}
	height, done := len(rows), 0
	a.dense = lists.Zeroed(a.dense, height*height)
	for _, j := range columns {
		if err := ctx.Err(); err != nil || done == height {
			return err
		}
		work := a.dense[done*height:][:height]
		for _, e := range a.columns[j] {
			work[place[e.Index]] = e.Value
		}
		for k := range done {
			if factor := work[k]; math.Abs(factor) > negligible {
				a.upper[j] = a.entries.push(a.upper[j], Entry{rows[k], factor})
				arith.AddMultiple(work[k+1:], -factor, a.dense[k*height:][k+1:height])
			}
		}
		best := done
		for k := done; k < height; k++ {
			if math.Abs(work[k]) > math.Abs(work[best]) {
				best = k
			}
		}
		pivot := work[best]
		if !(math.Abs(pivot) > smallestPivot) {
			clear(work)
			continue
		}
		for k := 0; k <= done*height; k += height {
			a.dense[k+done], a.dense[k+best] = a.dense[k+best], a.dense[k+done]
		}
		rows[done], rows[best] = rows[best], rows[done]
		place[rows[done]], place[rows[best]] = int32(done), int32(best)
		a.columns[j] = a.columns[j][:0]
		for k := done + 1; k < height; k++ {
			if math.Abs(work[k]) > negligible {
				a.columns[j] = a.entries.push(a.columns[j], Entry{rows[k], work[k]})
			}
			work[k] /= pivot
		}
		f.record(rows[done], j, pivot)
		done++
	}
	return nil
}
