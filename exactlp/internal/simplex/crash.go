package simplex

import (
	"context"
	"math"
	"slices"
)

// crash builds a triangular basis that prices packing rows, such as "each item is given out
// once", high enough that none of their columns is worth entering. It keeps that basis only if
// it removes nearly all dual infeasibility; the first phase would take many pivots to do so.
func (s *Solver) crash(ctx context.Context) error {
	start, before := slices.Clone(s.States), s.dualInfeasibilities()
	taken := make([]bool, len(s.basic)) // rows that meet a column made basic
	for i := range int32(len(s.basic)) {
		logical := int32(len(s.States)-len(s.basic)) + i
		if err := ctx.Err(); err != nil {
			return err
		}
		if taken[i] {
			continue
		}
		entering, price := s.packingPrice(i)
		if entering < 0 || price < 0 && math.IsInf(s.upper[logical], 1) || price > 0 && math.IsInf(s.lower[logical], -1) {
			continue
		}
		for _, e := range s.byRows.rows[i][:s.byRows.movable[i]] {
			s.reduced[e.Index] -= float64(price * e.Value)
		}
		for _, e := range s.model.Columns[entering] {
			taken[e.Index] = true
		}
		s.place(entering, Basic)
		if s.place(logical, AtLower); price < 0 {
			s.place(logical, AtUpper)
		}
	}
	if 10*s.dualInfeasibilities() > before {
		copy(s.States, start)
		s.restoreBounds()
	}
	s.byRows.partition(s)
	return s.refresh(ctx)
}

// packingPrice returns the least price for a row that leaves none of its columns improving, and
// the column that sets it. That is −1 if there is no need, or if the price would favour some column.
func (s *Solver) packingPrice(i int32) (entering int32, price float64) {
	entering = -1
	row := s.byRows.rows[i][:s.byRows.movable[i]]
	for _, e := range row {
		if s.freedom[e.Index] != up || e.Value*row[0].Value < 0 {
			return -1, 0
		}
		if s.improving(e.Index) && math.Abs(s.reduced[e.Index]) > math.Abs(price*e.Value) {
			entering, price = e.Index, s.reduced[e.Index]/e.Value
		}
	}
	return entering, price
}

// dualInfeasibilities counts the improving variables that no flip can cure.
func (s *Solver) dualInfeasibilities() (count int) {
	for v := range s.variables() {
		if s.improving(v) && !s.flippable(v) {
			count++
		}
	}
	return count
}
