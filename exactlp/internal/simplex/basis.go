package simplex

import (
	"context"
	"math"

	"github.com/certify-fair/certify/exactlp/internal/lu"
)

// refresh factors the basis afresh and recomputes all that follows from it.
func (s *Solver) refresh(ctx context.Context) error {
	if err := s.factor(ctx); err != nil {
		return err
	}
	s.computeValues()
	s.computeReducedCosts()
	return ctx.Err()
}

// factor replaces dependent columns by logicals.
func (s *Solver) factor(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	members := make([]int32, 0, len(s.basic))
	s.basisColumns = s.basisColumns[:0]
	for v := range s.variables() {
		if s.States[v] == Basic {
			members, s.basisColumns = append(members, v), append(s.basisColumns, s.model.Columns[v])
		}
	}
	rowOf, err := s.factors.Factor(ctx, s.basisColumns)
	if err != nil {
		return err
	}
	firstLogical := int32(len(s.States) - len(s.basic))
	for position := range s.basic {
		s.basic[position] = firstLogical + int32(position)
	}
	repaired := len(members) != len(s.basic)
	for k, v := range members {
		if rowOf[k] >= 0 {
			s.basic[rowOf[k]] = v
		} else {
			s.place(v, AtLower)
			repaired = true
		}
	}
	if repaired {
		s.factors.Threshold = min(0.9, 2*s.factors.Threshold)
		for _, v := range s.basic {
			s.place(v, Basic)
		}
		s.resetWeights()
		s.byRows.partition(s)
	}
	return nil
}

// computeValues solves for the basic variables, then once more for the error of that solve.
func (s *Solver) computeValues() {
	residual := s.prices
	clear(residual)
	for v, x := range s.x {
		if x != 0 {
			lu.Subtract(residual, x, s.model.Columns[v])
		}
	}
	clear(s.value)
	for pass := range 2 {
		s.spare.Clear()
		for i, r := range residual {
			if r != 0 {
				s.spare.Add(int32(i), r)
			}
		}
		s.factors.Solve(s.spare)
		for _, position := range s.spare.Support {
			s.value[position] += s.spare.Values[position]
			if pass == 0 {
				lu.Subtract(residual, s.value[position], s.model.Columns[s.basic[position]])
			}
		}
	}
	s.tolerance = primalTolerance
	for position, v := range s.basic {
		if noise := 0x1p-52 * math.Abs(s.value[position]); noise > s.tolerance {
			s.tolerance = noise
		}
		s.basicLower[position], s.basicUpper[position] = s.lower[v], s.upper[v]
	}
}

// computeReducedCosts solves for the prices in the same two passes.
func (s *Solver) computeReducedCosts() {
	clear(s.prices)
	for pass := range 2 {
		s.spare.Clear()
		for position, v := range s.basic {
			r := s.cost[v]
			if pass > 0 {
				r -= lu.Dot(s.model.Columns[v], s.prices)
			}
			if r != 0 {
				s.spare.Add(int32(position), r)
			}
		}
		s.factors.SolveTransposed(s.spare)
		for _, i := range s.spare.Support {
			s.prices[i] += s.spare.Values[i]
		}
	}
	for v := range s.variables() {
		s.reduced[v] = 0
		if s.States[v] != Basic {
			s.reduced[v] = s.cost[v] - lu.Dot(s.model.Columns[v], s.prices)
		}
	}
}

// computeColumn sets column to B⁻¹·(the entering column).
func (s *Solver) computeColumn(entering int32) {
	s.column.Clear()
	s.column.AddMultiple(1, s.model.Columns[entering])
	s.factors.SolveEntering(s.column)
}

// computeRow sets row to inverseRow·A, over the variables that could enter.
func (s *Solver) computeRow() {
	s.row.Clear()
	w, work := &s.byRows, 0
	for _, i := range s.inverseRow.Support {
		work += int(w.movable[i])
	}
	if 2*work < w.nonzeros || s.hiddenCount > 0 {
		for _, i := range s.inverseRow.Support {
			s.row.AddMultiple(s.inverseRow.Values[i], w.rows[i][:w.movable[i]])
		}
		return
	}
	values, support, inverseRow := s.row.Values, s.row.Support, s.inverseRow.Values
	for v := range s.variables() {
		if s.freedom[v] != 0 {
			if sum := lu.Dot(s.model.Columns[v], inverseRow); sum != 0 {
				values[v], support = sum, append(support, v)
			}
		}
	}
	s.row.Support = support
}

// pivotsDisagree compares the pivot as computed from its row and from its column.
// Fresh factors get more leeway, because factoring again would not help.
func (s *Solver) pivotsDisagree(position, entering int32) bool {
	byColumn, byRow := s.column.Values[position], s.row.Values[entering]
	leeway := 1e-7
	if s.factors.Updates() == 0 {
		leeway = 1e-3
	}
	return !(math.Abs(byColumn-byRow) < leeway*math.Abs(byColumn))
}

// unstable reports whether the pivot at the position is so small, for its column, as to cost much precision.
func (s *Solver) unstable(position int32) bool {
	pivot := math.Abs(s.column.Values[position])
	return pivot < 1e-2 && (pivot < 1e-7 || pivot*pivot < 1e-18*s.column.SquaredNorm())
}

// postpone makes pricing prefer other variables, and reports true, unless it has lately done so too often.
func (s *Solver) postpone(v int32) bool {
	if s.postponed >= mostPostponed {
		return false
	}
	s.postponed++
	s.weight[v] *= 1e6
	return true
}

// exchange moves the entering variable by step and swaps it with the one at the position,
// which comes to rest in the given state. It leaves the reduced costs to its caller.
func (s *Solver) exchange(position, entering int32, step float64, rest State) {
	leaving := s.basic[position]
	s.postponed /= 2
	s.value[position] = s.x[entering] + step
	s.basic[position], s.basicLower[position], s.basicUpper[position] = entering, s.lower[entering], s.upper[entering]
	s.place(entering, Basic)
	s.place(leaving, rest)
	s.byRows.exchange(s, entering, leaving)
	s.factors.Update(position, s.column.Values[position])
}
