// Package sparse factors sparse matrices over exact fields, where any nonzero pivot will do and
// only fill-in matters.
package sparse

import (
	"context"
	"slices"

	"github.com/certify-fair/certify/internal/solve/lists"
)

// Field is exact arithmetic on immutable values of type T.
type Field[T any] interface {
	Zero() T
	IsZero(a T) bool
	Inverse(a T) T
	Mul(a, b T) T
	SubMul(a, b, c T) T // a − b·c
}

// Term is one nonzero of a sparse vector.
type Term[T any] struct {
	Index int
	Value T
}

// Pivot is one step of Gaussian elimination.
type Pivot[T any] struct {
	Row, Column int
	Inverse     T         // of the pivot element
	Lower       []Term[T] // by row: the multiples of the pivot row that were subtracted
	Upper       []Term[T] // by column: the rest of the pivot row
}

// Eliminate factors the matrix with the given rows, which it consumes and which hold no zeros.
// There are as many pivots as its rank. Singletons go first, then pivots of low Markowitz count.
func Eliminate[T any](ctx context.Context, field Field[T], rows [][]Term[T], columns int) ([]Pivot[T], error) {
	e := eliminator[T]{field: field, rows: rows, place: make([]int, columns)}
	e.byRow.Reset(len(rows), columns)
	e.byColumn.Reset(columns, len(rows))
	for i, row := range rows {
		e.byRow.Set(i, len(row))
		for _, t := range row {
			e.place[t.Index]++
		}
	}
	e.users = lists.WithRoom[int](e.place)
	for j, count := range e.place {
		e.byColumn.Set(j, count)
	}
	clear(e.place)
	for i, row := range rows {
		for _, t := range row {
			e.users[t.Index] = append(e.users[t.Index], i)
		}
	}
	pivots := make([]Pivot[T], 0, min(len(rows), columns))
	for {
		row, column := e.choose()
		if row < 0 {
			return pivots, nil
		}
		pivot, err := e.pivot(ctx, row, column)
		if err != nil {
			return nil, err
		}
		pivots = append(pivots, pivot)
	}
}

type eliminator[T any] struct {
	field           Field[T]
	rows            [][]Term[T] // nil once pivoted on
	users           [][]int     // the rows that hold each column, and some that no longer do
	place           []int       // 1 + each column's position in the pivot row, negated once met
	byRow, byColumn Counts
}

func position[T any](row []Term[T], column int) int {
	for k := range row {
		if row[k].Index == column {
			return k
		}
	}
	return -1
}

// choose takes the better of the best pivot in a shortest column and the best in a shortest row.
func (e *eliminator[T]) choose() (row, column int) {
	row, column = -1, e.byColumn.Least()
	if column < 0 {
		return -1, -1
	}
	shortRow, itsColumn := e.byRow.Least(), -1
	if len(e.rows[shortRow]) == 1 {
		return shortRow, e.rows[shortRow][0].Index
	}
	for _, i := range e.users[column] {
		if (row < 0 || len(e.rows[i]) < len(e.rows[row])) && position(e.rows[i], column) >= 0 {
			row = i
		}
	}
	fill := (len(e.rows[row]) - 1) * (e.byColumn.of[column] - 1)
	if fill == 0 {
		return row, column
	}
	for _, t := range e.rows[shortRow] {
		if itsColumn < 0 || e.byColumn.of[t.Index] < e.byColumn.of[itsColumn] {
			itsColumn = t.Index
		}
	}
	if (len(e.rows[shortRow])-1)*(e.byColumn.of[itsColumn]-1) < fill {
		return shortRow, itsColumn
	}
	return row, column
}

// take removes a column's term from a row.
func (e *eliminator[T]) take(i, column int) (value T, found bool) {
	row := e.rows[i]
	k := position(row, column)
	if k < 0 {
		return value, false
	}
	value, row[k] = row[k].Value, row[len(row)-1]
	e.rows[i] = row[:len(row)-1]
	return value, true
}

func (e *eliminator[T]) pivot(ctx context.Context, row, column int) (Pivot[T], error) {
	element, _ := e.take(row, column)
	p := Pivot[T]{Row: row, Column: column, Inverse: e.field.Inverse(element), Upper: e.rows[row]}
	p.Lower = slices.Grow(p.Lower, e.byColumn.of[column]-1)
	e.rows[row] = nil
	e.byRow.Set(row, 0)
	e.byColumn.Set(column, 0)
	for k, t := range p.Upper {
		e.place[t.Index] = k + 1
	}
	for _, i := range e.users[column] {
		if err := ctx.Err(); err != nil {
			return p, err
		}
		if value, found := e.take(i, column); found {
			multiple := e.field.Mul(value, p.Inverse)
			p.Lower = append(p.Lower, Term[T]{i, multiple})
			if len(p.Upper) > 0 {
				e.subtract(i, multiple, p.Upper)
			}
			e.byRow.Set(i, len(e.rows[i]))
		}
	}
	for _, t := range p.Upper {
		e.place[t.Index] = 0
		e.byColumn.add(t.Index, -1)
	}
	return p, nil
}

// subtract takes a multiple of the pivot row from row i.
func (e *eliminator[T]) subtract(i int, multiple T, pivotRow []Term[T]) {
	row := e.rows[i][:0]
	for _, t := range e.rows[i] {
		if k := e.place[t.Index]; k > 0 {
			e.place[t.Index] = -k
			t.Value = e.field.SubMul(t.Value, multiple, pivotRow[k-1].Value)
			if e.field.IsZero(t.Value) {
				e.byColumn.add(t.Index, -1)
				continue
			}
		}
		row = append(row, t)
	}
	for k, t := range pivotRow {
		if e.place[t.Index] > 0 {
			row = append(row, Term[T]{t.Index, e.field.SubMul(e.field.Zero(), multiple, t.Value)})
			e.users[t.Index] = append(e.users[t.Index], i)
			e.byColumn.add(t.Index, 1)
		}
		e.place[t.Index] = k + 1
	}
	e.rows[i] = row
}
