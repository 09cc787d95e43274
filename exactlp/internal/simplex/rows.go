package simplex

import "github.com/certify-fair/certify/exactlp/internal/lu"

// rowCopy is the matrix stored by rows.
type rowCopy struct {
	rows     [][]lu.Entry // each with its nonbasic variables first; fixed and hidden ones are left out
	movable  []int32      // how many of each row are nonbasic
	nonzeros int          // the sum of movable
	store    []lu.Entry
}

func (s *Solver) fixed(v int32) bool { return s.model.Lower[v] == s.model.Upper[v] }

func (w *rowCopy) partition(s *Solver) {
	if w.rows == nil {
		w.rows, w.movable = make([][]lu.Entry, len(s.basic)), make([]int32, len(s.basic))
	}
	clear(w.movable)
	total := 0
	for v := range s.variables() {
		if !s.hidden[v] && !s.fixed(v) {
			total += len(s.model.Columns[v])
			for _, e := range s.model.Columns[v] {
				w.movable[e.Index]++
			}
		}
	}
	if total > len(w.store) {
		w.store = make([]lu.Entry, total)
	}
	store := w.store
	for i, count := range w.movable {
		w.rows[i], store = store[:0:count], store[count:]
	}
	load := func(basic bool) {
		for v := range s.variables() {
			if !s.hidden[v] && (s.States[v] == Basic) == basic && !s.fixed(v) {
				for _, e := range s.model.Columns[v] {
					w.rows[e.Index] = append(w.rows[e.Index], lu.Entry{Index: v, Value: e.Value})
				}
			}
		}
	}
	load(false)
	w.nonzeros = 0
	for i, row := range w.rows {
		w.movable[i] = int32(len(row))
		w.nonzeros += len(row)
	}
	load(true)
}

// exchange keeps the rows partitioned across a pivot.
func (w *rowCopy) exchange(s *Solver, entering, leaving int32) {
	for _, e := range s.model.Columns[entering] {
		w.movable[e.Index]--
		swapInto(w.rows[e.Index], w.movable[e.Index], entering, -1)
	}
	w.nonzeros -= len(s.model.Columns[entering])
	if s.fixed(leaving) {
		return
	}
	for _, e := range s.model.Columns[leaving] {
		swapInto(w.rows[e.Index], w.movable[e.Index], leaving, 1)
		w.movable[e.Index]++
	}
	w.nonzeros += len(s.model.Columns[leaving])
}

// swapInto brings a variable's entry to a place, searching from there in the direction.
func swapInto(row []lu.Entry, place, v, direction int32) {
	k := place
	for row[k].Index != v {
		k += direction
	}
	row[k], row[place] = row[place], row[k]
}
