// Package simplex proposes a basis for a linear program, in floating point. Nothing it says is
// trusted: its caller proves or repairs the basis exactly.
//
// It has a dual method (steepest edge, bound flips, perturbed costs) and a primal one (projected
// steepest edge, perturbed bounds), both with Harris's ratio test. As in package lu, products are
// wrapped in float64(…) so that all processors make the same pivots.
package simplex

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/certify-fair/certify/exactlp/internal/lu"
)

// State says where a variable stands in a basis. A free nonbasic variable is AtLower, at 0.
type State uint8

// The states.
const (
	AtLower State = iota
	AtUpper
	Basic
)

// Model asks to minimise Cost·x subject to Σ x_v·Columns[v] = 0 and Lower ≤ x ≤ Upper.
// Its last Rows columns are −e_0, −e_1, …. It should be scaled so that its numbers are near 1.
type Model struct {
	Rows               int
	Columns            [][]lu.Entry
	Cost, Lower, Upper []float64
}

// Verdict is what the solver believes.
type Verdict int

// The verdicts.
const (
	Stalled Verdict = iota // out of patience or precision
	Optimal
	Infeasible
	Unbounded
)

// Outcome is a verdict with the variable that shows it. If Infeasible, the basic Variable cannot
// move far enough in Direction (±1). If Unbounded, the nonbasic one can move for ever.
type Outcome struct {
	Verdict             Verdict
	Variable, Direction int
}

const (
	primalTolerance = 1e-9
	dualTolerance   = 1e-9
	pivotTolerance  = 1e-9

	// widestFlip is the greatest range over which the dual method flips a variable. A longer
	// jump would drown the other values in rounding error.
	widestFlip = 1e9

	// doubtful is the violation below which a sign of infeasibility or unboundedness may be rounding error.
	doubtful = 1e-6

	// patience is how many pivots in a row may stand still before costs or bounds are perturbed.
	patience = 20

	// mostPostponed is how many bad pivots in a row are put off before one is taken.
	mostPostponed = 16

	// alternations bounds how often the two methods clean up after each other.
	alternations = 12
)

// freedom is the set of directions in which a variable may enter the basis.
type freedom uint8

const (
	up freedom = 1 << iota
	down
)

// Solver keeps a basis between solves. The model's costs and bounds may change between them.
type Solver struct {
	// States is the basis: set it before Solve, which repairs it if need be, and read it afterwards.
	States []State

	// Iterations counts pivots and flips.
	Iterations int

	model              *Model
	cost, lower, upper []float64 // the model's, perturbed or shifted
	x                  []float64 // of nonbasic variables
	reduced            []float64
	freedom            []freedom
	weight             []float64 // by variable: squared edge lengths, dual if basic and primal if not

	basic                          []int32 // by position
	value, basicLower, basicUpper  []float64
	factors                        *lu.Factors
	byRows                         rowCopy
	column, inverseRow, row, spare *lu.Vector
	prices                         []float64
	basisColumns                   [][]lu.Entry
	attractive                     shortlist // positions out of bounds, or variables worth entering
	breakpoints                    []breakpoint
	reference                      []bool
	standing                       int     // pivots in a row that made no progress
	tolerance                      float64 // primalTolerance, or the rounding error of the largest value
	postponed                      int     // bad pivots lately put off
	limit                          int
	random                         *rand.PCG
	partialPricing
}

// New returns a solver for the model.
func New(model *Model) *Solver {
	m, n := model.Rows, len(model.Columns)
	floats := func(n int) []float64 { return make([]float64, n) }
	return &Solver{
		States: make([]State, n), model: model,
		cost: floats(n), lower: floats(n), upper: floats(n), x: floats(n), reduced: floats(n), weight: floats(n),
		freedom: make([]freedom, n), reference: make([]bool, n), partialPricing: partialPricing{hidden: make([]bool, n)},
		basic: make([]int32, m), value: floats(m), basicLower: floats(m), basicUpper: floats(m), prices: floats(m),
		factors: lu.New(m),
		column:  lu.NewVector(m), inverseRow: lu.NewVector(m), spare: lu.NewVector(m), row: lu.NewVector(n),
		attractive: shortlist{listed: make([]bool, n)},
		random:     rand.NewPCG(1, 2),
	}
}

// Solve pivots from States. Its only error is that of the context.
func (s *Solver) Solve(ctx context.Context) (Outcome, error) {
	s.limit = s.Iterations + 1000 + 40*s.model.Rows + 2*len(s.States)
	s.restoreCosts()
	s.restoreBounds()
	if err := ctx.Err(); err != nil {
		return Outcome{}, err
	}
	s.byRows.partition(s)
	if err := s.refresh(ctx); err != nil {
		return Outcome{}, err
	}
	return s.alternate(ctx)
}

// alternate runs whichever method suits the basis, until it is optimal without perturbation.
func (s *Solver) alternate(ctx context.Context) (outcome Outcome, err error) {
	for round := range alternations {
		primalFeasible := s.primalFeasible()
		switch {
		case primalFeasible && s.dualFeasible():
			return Outcome{Verdict: Optimal}, nil
		case primalFeasible:
			outcome, err = s.primal(ctx)
			s.restoreBounds()
		default:
			outcome, err = s.dual(ctx, round)
			s.restoreCosts()
		}
		if err != nil || outcome.Verdict == Infeasible || outcome.Verdict == Stalled {
			return outcome, err
		}
		s.computeValues()
		s.computeReducedCosts()
		if outcome.Verdict == Unbounded && s.primalFeasible() {
			return outcome, nil
		}
	}
	return Outcome{}, nil
}

func (s *Solver) variables() int32 { return int32(len(s.States)) }

func (s *Solver) restoreCosts() { copy(s.cost, s.model.Cost) }

func (s *Solver) restoreBounds() {
	for v := range s.variables() {
		s.lower[v], s.upper[v] = s.model.Lower[v], s.model.Upper[v]
		s.place(v, s.States[v])
	}
}

func (s *Solver) resetWeights() {
	for v := range s.variables() {
		s.weight[v] = 1
	}
}

// place gives a variable a state, or the nearest one that its bounds allow.
func (s *Solver) place(v int32, state State) {
	lower, upper := s.lower[v], s.upper[v]
	x, free := lower, up
	switch {
	case state == Basic:
		x, free = 0, 0
	case lower == upper:
		free = 0
	case s.fixed(v): // widened by the primal method, yet never to enter again
		if free = 0; state == AtUpper {
			x = upper
		}
	case upper <= math.MaxFloat64 && (state == AtUpper || lower < -math.MaxFloat64):
		state, x, free = AtUpper, upper, down
	case lower < -math.MaxFloat64:
		state, x, free = AtLower, 0, up|down
	default:
		state = AtLower
	}
	s.States[v], s.x[v], s.freedom[v] = state, x, free
}

// stuck notes a pivot, and reports whether patience has just run out.
func (s *Solver) stuck(progressed bool) bool {
	if s.standing++; !progressed && s.standing <= patience {
		return false
	}
	s.standing = 0
	return !progressed
}

// jitter returns a pseudo-random number in [1, 2).
func (s *Solver) jitter() float64 { return math.Float64frombits(0x3ff<<52 | s.random.Uint64()>>12) }

// violation returns how far the basic variable at a position is out of bounds, or 0 within tolerance.
func (s *Solver) violation(position int32) float64 {
	value := s.value[position]
	if gap := s.basicLower[position] - value; gap > s.tolerance {
		return gap
	}
	if gap := value - s.basicUpper[position]; gap > s.tolerance {
		return gap
	}
	return 0
}

// improving reports whether moving the variable would lower the objective.
func (s *Solver) improving(v int32) bool {
	d, free := s.reduced[v], s.freedom[v]
	return d < -dualTolerance && free&up != 0 || d > dualTolerance && free&down != 0
}

func (s *Solver) primalFeasible() bool {
	for position := range s.basic {
		if s.violation(int32(position)) > 0 {
			return false
		}
	}
	return true
}

func (s *Solver) dualFeasible() bool {
	for v := range s.variables() {
		if s.improving(v) {
			return false
		}
	}
	return true
}

// shortlist is a set of indices that holds every candidate for pricing, and some former ones.
type shortlist struct {
	items  []int32
	listed []bool
}

func (l *shortlist) add(i int32) {
	if !l.listed[i] {
		l.listed[i] = true
		l.items = append(l.items, i)
	}
}

func (l *shortlist) clear() {
	for _, i := range l.items {
		l.listed[i] = false
	}
	l.items = l.items[:0]
}
