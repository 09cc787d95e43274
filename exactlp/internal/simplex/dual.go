package simplex

import (
	"context"
	"math"
	"slices"
)

const (
	costPerturbation = 5e-7
	lightestWeight   = 1e-6
)

// dual makes the basis dual feasible, by a first phase or else by shifting costs, and then pivots
// to primal feasibility. Later rounds perturb less.
func (s *Solver) dual(ctx context.Context, round int) (Outcome, error) {
	s.resetWeights()
	s.perturbCosts(math.Ldexp(costPerturbation, -3*round))
	if err := s.firstPhase(ctx); err != nil {
		return Outcome{}, err
	}
	return s.dualPivots(ctx)
}

// firstPhase pivots toward dual feasibility from a basis of logicals. Any other basis is
// presumably near the optimum, and is left alone.
func (s *Solver) firstPhase(ctx context.Context) error {
	if !s.fromScratch() || s.dualInfeasibilities() == 0 {
		return nil
	}
	if err := s.crash(ctx); err != nil || s.dualInfeasibilities() == 0 {
		return err
	}
	s.boxDirections()
	_, err := s.dualPivots(ctx)
	s.restoreBounds()
	for v := range s.variables() {
		if s.States[v] != Basic {
			s.place(v, s.nearerBound(v))
		}
	}
	return err
}

func (s *Solver) nearerBound(v int32) State {
	if math.Abs(s.upper[v]) < math.Abs(s.lower[v]) {
		return AtUpper
	}
	return AtLower
}

func (s *Solver) flippable(v int32) bool { return s.upper[v]-s.lower[v] <= widestFlip }

func (s *Solver) fromScratch() bool {
	return int(slices.Min(s.basic)) >= len(s.States)-len(s.basic)
}

// boxDirections replaces the bounds by a box around 0 in the directions that they leave open.
// An optimal basis of that problem has the least dual infeasibility in the real one.
func (s *Solver) boxDirections() {
	for v := range s.variables() {
		lower, upper := 0.0, 0.0
		switch {
		case s.flippable(v):
		case math.IsInf(s.lower[v], -1) && math.IsInf(s.upper[v], 1):
			lower, upper = -1000, 1000
		case s.nearerBound(v) == AtLower:
			upper = 1
		default:
			lower = -1
		}
		s.lower[v], s.upper[v] = lower, upper
		s.place(v, s.States[v])
	}
}

// perturbCosts breaks ties, pushing each nonbasic variable toward the bound where it rests.
func (s *Solver) perturbCosts(size float64) {
	for v := range s.variables() {
		change := float64(size * s.jitter() * (1 + math.Abs(s.cost[v])))
		switch s.freedom[v] {
		case up:
			s.shiftCost(v, change)
		case down:
			s.shiftCost(v, -change)
		}
	}
}

func (s *Solver) shiftCost(v int32, change float64) {
	s.cost[v] += change
	s.reduced[v] += change
}

// restoreDualFeasibility flips each improving variable if it can, and else shifts its cost.
func (s *Solver) restoreDualFeasibility() {
	for v := range s.variables() {
		switch {
		case !s.improving(v):
		case s.flippable(v):
			s.place(v, AtLower+AtUpper-s.States[v])
		case s.freedom[v] == up|down:
			s.shiftCost(v, -s.reduced[v])
		default:
			s.shiftCost(v, -s.reduced[v]-math.Copysign(100*dualTolerance*s.jitter(), s.reduced[v]))
		}
	}
	s.computeValues()
	s.attractive.clear()
	for position := range int32(len(s.basic)) {
		if s.violation(position) > 0 {
			s.attractive.add(position)
		}
	}
}

func (s *Solver) dualPivots(ctx context.Context) (Outcome, error) {
	s.restoreDualFeasibility()
	s.hideColumns(true)
	defer s.showColumns()
	for ; s.Iterations < s.limit; s.Iterations++ {
		if err := ctx.Err(); err != nil {
			return Outcome{}, err
		}
		outcome, pivoted := s.dualPivot()
		if !pivoted && s.factors.Updates() == 0 && s.hiddenCount == 0 {
			return outcome, nil
		}
		if !pivoted || s.factors.Stale() || s.Iterations >= s.nextChoice {
			s.showColumns()
			if err := s.factor(ctx); err != nil {
				return Outcome{}, err
			}
			s.computeReducedCosts()
			s.restoreDualFeasibility()
			if err := ctx.Err(); err != nil {
				return Outcome{}, err
			}
			s.hideColumns(!pivoted)
		}
	}
	return Outcome{}, nil
}

// chooseLeaving returns the position of steepest violation, or −1, and leaves its row of B⁻¹ in inverseRow.
func (s *Solver) chooseLeaving() int32 {
	for {
		list, best, steepest := &s.attractive, int32(-1), 0.0
		kept := list.items[:0]
		for _, position := range list.items {
			gap := s.violation(position)
			if gap == 0 {
				list.listed[position] = false
				continue
			}
			kept = append(kept, position)
			if weight := s.weight[s.basic[position]]; gap*gap > steepest*weight {
				best, steepest = position, gap*gap/weight
			}
		}
		if list.items = kept; best < 0 {
			return -1
		}
		s.factors.SolveLeaving(best, s.inverseRow)
		weight := &s.weight[s.basic[best]]
		estimate := *weight
		if *weight = max(s.inverseRow.SquaredNorm(), lightestWeight); !(estimate < *weight/4) {
			return best
		}
	}
}

// dualPivot makes one pivot, or postpones a bad one. If it cannot, the outcome holds only where the factors are fresh.
func (s *Solver) dualPivot() (outcome Outcome, pivoted bool) {
	position := s.chooseLeaving()
	if position < 0 {
		return Outcome{Verdict: Optimal}, false
	}
	leaving, direction, rest, target := s.basic[position], 1.0, AtLower, s.basicLower[position]
	if s.value[position] > s.basicUpper[position] {
		direction, rest, target = -1, AtUpper, s.basicUpper[position]
	}
	s.computeRow()
	entering, flips := s.dualRatioTest(direction, s.violation(position))
	for ; entering >= 0; entering, flips = s.dualRatioTest(direction, s.violation(position)) {
		if s.computeColumn(entering); !s.pivotsDisagree(position, entering) {
			break
		}
		if s.factors.Updates() > 0 {
			return Outcome{}, false
		}
		s.row.Drop(entering) // even fresh factors cannot tell it from zero
	}
	if (entering < 0 && s.violation(position) < doubtful || entering >= 0 && s.unstable(position)) && s.postpone(leaving) {
		return Outcome{}, true
	}
	if entering < 0 {
		return Outcome{Infeasible, int(leaving), int(direction)}, false
	}
	s.flip(flips)
	if s.reduced[entering]*s.row.Values[entering]*direction > 0 {
		s.shiftCost(entering, -s.reduced[entering])
	}
	ratio := s.reduced[entering] / s.row.Values[entering]
	for _, v := range s.row.Support {
		s.reduced[v] -= float64(ratio * s.row.Values[v])
	}
	s.reduced[entering], s.reduced[leaving] = 0, -ratio

	s.updateDualWeights(position, entering)
	step := (s.value[position] - target) / s.column.Values[position]
	s.moveBasics(step, s.column.Support, s.column.Values)
	s.exchange(position, entering, step, rest)
	if s.stuck(ratio != 0) {
		s.perturbCosts(costPerturbation)
	}
	return Outcome{}, true
}

// moveBasics subtracts step·change from the basic values, and lists those that it puts out of bounds.
func (s *Solver) moveBasics(step float64, support []int32, change []float64) {
	for _, position := range support {
		s.value[position] -= float64(step * change[position])
		if s.violation(position) > 0 {
			s.attractive.add(position)
		}
	}
}

func (s *Solver) flip(flips []breakpoint) {
	if len(flips) == 0 {
		return
	}
	s.spare.Clear()
	for _, b := range flips {
		before := s.x[b.variable]
		s.place(b.variable, AtLower+AtUpper-s.States[b.variable])
		s.spare.AddMultiple(s.x[b.variable]-before, s.model.Columns[b.variable])
	}
	s.factors.Solve(s.spare)
	s.moveBasics(1, s.spare.Support, s.spare.Values)
}

// updateDualWeights is Forrest and Goldfarb's recurrence for the squared norms of the rows of B⁻¹.
func (s *Solver) updateDualWeights(position, entering int32) {
	s.spare.Set(s.inverseRow)
	s.factors.Solve(s.spare)
	pivot := s.column.Values[position]
	weight, twice := s.weight[s.basic[position]]/(pivot*pivot), 2/pivot
	for _, k := range s.column.Support {
		a, w := s.column.Values[k], &s.weight[s.basic[k]]
		if *w += float64(a * (float64(a*weight) - float64(twice*s.spare.Values[k]))); !(*w > lightestWeight) {
			*w = lightestWeight
		}
	}
	s.weight[entering] = max(weight, lightestWeight)
}

// breakpoint is where a nonbasic variable's reduced cost reaches zero: at the dual step slack/rate.
type breakpoint struct {
	variable    int32
	slack, rate float64
}

// dualRatioTest chooses the variable that enters so that the leaving one can move by gap in the
// direction, or −1, and the boxed variables to flip on the way.
func (s *Solver) dualRatioTest(direction, gap float64) (entering int32, flips []breakpoint) {
	points := s.collectBreakpoints(direction)
	// Breakpoints are passed in groups, each ending at Harris's bound, while the gap lasts.
	var sizes [64]int
	groups, passed, largest := sizes[:0], 0, 0.0
	for passed < len(points) && gap > s.tolerance {
		bound := harrisBound(points[passed:])
		if len(groups) >= 16 {
			bound *= 1 + float64(0.01*float64(len(groups))) // many flips: stride, to stay near linear time
		}
		groups = append(groups, passed)
		for k := passed; k < len(points); k++ {
			if b := points[k]; b.slack <= bound*b.rate {
				points[k], points[passed] = points[passed], b
				passed++
				largest = max(largest, b.rate)
				if gap -= float64(b.rate * (s.upper[b.variable] - s.lower[b.variable])); !s.flippable(b.variable) {
					gap = 0
				}
			}
		}
		if passed == groups[len(groups)-1] {
			return -1, nil
		}
	}
	if gap > s.tolerance {
		return -1, nil
	}
	// The last group with a pivot of decent size supplies it.
	for g := len(groups) - 1; g >= 0; g-- {
		best := points[groups[g]]
		for _, b := range points[groups[g]:passed] {
			if b.rate > best.rate {
				best = b
			}
		}
		if passed = groups[g]; best.rate >= min(0.1*largest, 1) {
			return best.variable, points[:passed]
		}
	}
	return -1, nil
}

// collectBreakpoints leaves out those beyond a variable that cannot flip.
func (s *Solver) collectBreakpoints(direction float64) []breakpoint {
	points, wall := s.breakpoints[:0], math.Inf(1)
	smallest := pivotTolerance
	if s.factors.Updates() > 10 {
		smallest *= 50
	}
	values, freedoms, reduced := s.row.Values, s.freedom, s.reduced
	for _, v := range s.row.Support {
		// Branch-free: sign is +1 and needed is up where raising v helps, else −1 and down.
		negative := math.Float64bits(-direction*values[v]) >> 63
		rate, slack := math.Abs(values[v]), math.Float64frombits(math.Float64bits(reduced[v])^negative<<63)
		if slack > wall*rate || freedoms[v]&(up<<negative) == 0 || !(rate > smallest) {
			continue
		}
		slack = max(slack, -dualTolerance/2)
		points = append(points, breakpoint{v, slack, rate})
		if slack+dualTolerance < wall*rate && !s.flippable(v) {
			wall = (slack + dualTolerance) / rate
		}
	}
	s.breakpoints = points
	kept := points[:0]
	for _, b := range points {
		if b.slack <= wall*b.rate*(1+1e-12) {
			kept = append(kept, b)
		}
	}
	return kept
}

// harrisBound is the longest step that leaves every slack above −dualTolerance.
func harrisBound(points []breakpoint) float64 {
	bound := math.Inf(1)
	for _, b := range points {
		if b.slack+dualTolerance < bound*b.rate {
			bound = (b.slack + dualTolerance) / b.rate
		}
	}
	return bound * (1 + 1e-14)
}
