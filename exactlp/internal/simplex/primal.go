package simplex

import (
	"context"
	"math"

	"github.com/certify-fair/certify/exactlp/internal/lu"
)

const boundPerturbation = 5e-7

// primal pivots from a feasible basis to an optimal one. It may leave the bounds widened.
func (s *Solver) primal(ctx context.Context) (Outcome, error) {
	s.resetReference()
	s.restorePrimalFeasibility()
	for s.standing = 0; s.Iterations < s.limit; s.Iterations++ {
		if err := ctx.Err(); err != nil {
			return Outcome{}, err
		}
		outcome, length, pivoted := s.primalPivot()
		if !pivoted && s.factors.Updates() == 0 {
			return outcome, nil
		}
		if s.stuck(length > s.tolerance) {
			s.perturbBounds()
		}
		if !pivoted || s.factors.Stale() {
			if err := s.refresh(ctx); err != nil {
				return Outcome{}, err
			}
			s.restorePrimalFeasibility()
		}
	}
	return Outcome{}, nil
}

// resetReference measures edges from now on in the space of the present nonbasic variables.
func (s *Solver) resetReference() {
	for v := range s.variables() {
		s.reference[v], s.weight[v] = s.States[v] != Basic, 1
	}
}

// widen moves the bounds of the basic variable at a position to at least a margin from its value.
func (s *Solver) widen(position int32, margin float64) {
	v, value := s.basic[position], s.value[position]
	s.lower[v], s.upper[v] = min(s.lower[v], value-margin), max(s.upper[v], value+margin)
	s.basicLower[position], s.basicUpper[position] = s.lower[v], s.upper[v]
}

func (s *Solver) perturbBounds() {
	for position, v := range s.basic {
		if !s.fixed(v) && s.lower[v] == s.model.Lower[v] && s.upper[v] == s.model.Upper[v] {
			s.widen(int32(position), float64(boundPerturbation*s.jitter()*s.tolerance/primalTolerance))
		}
	}
}

// restorePrimalFeasibility widens any bound that rounding error has broken.
func (s *Solver) restorePrimalFeasibility() {
	for position := range int32(len(s.basic)) {
		if s.violation(position) > 0 {
			s.widen(position, 0)
		}
	}
	s.attractive.clear()
	for v := range s.variables() {
		if s.improving(v) {
			s.attractive.add(v)
		}
	}
}

func (s *Solver) chooseEntering() int32 {
	list, best, steepest := &s.attractive, int32(-1), 0.0
	kept := list.items[:0]
	for _, v := range list.items {
		if !s.improving(v) {
			list.listed[v] = false
			continue
		}
		kept = append(kept, v)
		if d := s.reduced[v]; d*d > steepest*s.weight[v] {
			best, steepest = v, d*d/s.weight[v]
		}
	}
	list.items = kept
	return best
}

// primalPivot makes one pivot or flip, or postpones a bad one. If it cannot, the outcome holds
// only where the factors are fresh.
func (s *Solver) primalPivot() (outcome Outcome, length float64, pivoted bool) {
	entering := s.chooseEntering()
	if entering < 0 {
		return Outcome{Verdict: Optimal}, 0, false
	}
	direction := -math.Copysign(1, s.reduced[entering])
	s.computeColumn(entering)
	span := s.upper[entering] - s.lower[entering]
	position, length := s.primalRatioTest(direction)
	for ; position >= 0 && length < span; position, length = s.primalRatioTest(direction) {
		s.factors.SolveLeaving(position, s.inverseRow)
		if s.computeRow(); !s.pivotsDisagree(position, entering) {
			break
		}
		if s.factors.Updates() > 0 {
			return Outcome{}, 0, false
		}
		s.column.Drop(position) // even fresh factors cannot tell it from zero
	}
	switch unblocked := position < 0 || !(length < span); {
	case unblocked && span <= math.MaxFloat64:
		s.advance(direction * span)
		s.place(entering, AtLower+AtUpper-s.States[entering])
		return Outcome{}, span, true
	case (unblocked && math.Abs(s.reduced[entering]) < doubtful || !unblocked && s.unstable(position)) && s.postpone(entering):
		return Outcome{}, 0, true
	case unblocked:
		return Outcome{Unbounded, int(entering), int(direction)}, 0, false
	}
	pivot, rest := s.column.Values[position], AtUpper
	if direction*pivot > 0 {
		rest = AtLower
	}
	if length == 0 {
		s.widen(position, 0) // it leaves where it stands, so the other values stay consistent
	}
	s.updatePricing(position, entering)
	s.advance(direction * length)
	s.exchange(position, entering, float64(direction*length), rest)
	return Outcome{}, length, true
}

func (s *Solver) advance(step float64) {
	for _, position := range s.column.Support {
		s.value[position] -= float64(step * s.column.Values[position])
	}
}

// room returns how far the basic variable at a position may go when it falls at the given rate.
func (s *Solver) room(position int32, rate float64) float64 {
	if rate > 0 {
		return s.value[position] - s.basicLower[position]
	}
	return s.basicUpper[position] - s.value[position]
}

// primalRatioTest is Harris's: the largest pivot among those that block within tolerance.
func (s *Solver) primalRatioTest(direction float64) (position int32, length float64) {
	points, bound := s.breakpoints[:0], math.Inf(1)
	for _, k := range s.column.Support {
		rate := math.Abs(s.column.Values[k])
		room := max(s.room(k, direction*s.column.Values[k]), -s.tolerance/2)
		if rate > pivotTolerance && room < bound*rate {
			points = append(points, breakpoint{k, room, rate})
			bound = min(bound, (room+s.tolerance)/rate)
		}
	}
	s.breakpoints = points
	position, length = -1, math.Inf(1)
	largest := 0.0
	for _, b := range points {
		if b.rate > largest && b.slack/b.rate <= bound {
			position, length, largest = b.variable, max(0, b.slack/b.rate), b.rate
		}
	}
	return position, length
}

// updatePricing carries the reduced costs and the projected steepest-edge weights across a pivot.
func (s *Solver) updatePricing(position, entering int32) {
	s.spare.Clear()
	for _, k := range s.column.Support {
		if s.reference[s.basic[k]] {
			s.spare.Add(k, s.column.Values[k])
		}
	}
	own := 0.0
	if s.reference[entering] {
		own = 1
	}
	weight := own + s.spare.SquaredNorm()
	drifted := !(s.weight[entering] < float64(4*weight)+lightestWeight && weight < 4*s.weight[entering])
	s.factors.SolveTransposed(s.spare)

	pivot, reduced := s.column.Values[position], s.reduced[entering]
	inverse := 1 / pivot
	for _, v := range s.row.Support {
		ratio := s.row.Values[v] * inverse
		s.reduced[v] -= float64(ratio * reduced)
		if s.improving(v) {
			s.attractive.add(v)
		}
		floor := float64(own*ratio*ratio) + lightestWeight
		if s.reference[v] {
			floor++
		}
		overlap := lu.Dot(s.model.Columns[v], s.spare.Values)
		if s.weight[v] += float64(ratio * (float64(ratio*weight) - overlap - overlap)); !(s.weight[v] > floor) {
			s.weight[v] = floor
		}
	}
	leaving := s.basic[position]
	s.reduced[entering], s.reduced[leaving] = 0, -reduced*inverse
	s.weight[leaving] = max(weight*inverse*inverse, lightestWeight)
	if drifted {
		s.resetReference()
		s.reference[entering], s.reference[leaving] = false, true
	}
}
