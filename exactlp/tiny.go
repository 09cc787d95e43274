package exactlp

import (
	"math/big"
	"math/bits"
	"sync"

	"github.com/certify-fair/certify/exactlp/internal/fraction"
	"github.com/certify-fair/certify/exactlp/internal/tableau"
)

// isTiny reports whether a dense tableau is worth trying: pivots on it take microseconds.
func (p *Problem) isTiny() bool {
	return bits.UintSize == 64 && len(p.Rows) <= 48 && (len(p.Rows)+1)*len(p.Columns) <= 8192
}

// tinySolver scales a problem to machine integers and its answer back.
type tinySolver struct {
	tableau.Tableau
	rowScale []int64 // makes each row integral; the last is the objective's, signed so as to minimise
	grid     int64   // multiplies every variable, to make the bounds integral
	unfit    bool    // some number of the problem does not fit a word
	rats     fraction.Slab
}

var tinySolvers = sync.Pool{New: func() any { return new(tinySolver) }}

// solveTiny returns Undecided if some number outgrows a machine word, and only otherwise changes states.
func solveTiny(p *Problem, states []State) Solution {
	t := tinySolvers.Get().(*tinySolver)
	defer tinySolvers.Put(t)
	if !t.load(p, states) {
		return Solution{}
	}
	verdict, moving, direction := t.Solve()
	var s Solution
	t.rats = fraction.NewSlab(2*len(p.Rows) + 2)
	switch verdict {
	case tableau.Optimal:
		s = Solution{Status: Optimal, Objective: t.objective(p), X: t.point(p), Dual: t.prices(t.rowScale[len(p.Rows)])}
	case tableau.Infeasible:
		s = Solution{Status: Infeasible, Farkas: t.prices(1)}
	case tableau.Unbounded:
		s = Solution{Status: Unbounded, X: t.point(p), Ray: t.ray(moving, direction)}
	default:
		return s
	}
	for v := range states {
		states[v] = State(t.Variables[v].State)
	}
	return s
}

func (t *tinySolver) word(x *big.Int) int64 {
	words := x.Bits()
	switch {
	case len(words) == 0:
		return 0
	case len(words) > 1 || uint64(words[0]) > tableau.Limit:
		t.unfit = true
		return 1
	}
	return int64(words[0]) * int64(x.Sign())
}

// include returns the least multiple of scale that clears the denominator of x.
func (t *tinySolver) include(scale int64, x *big.Rat) int64 {
	if x == nil || x.IsInt() {
		return scale
	}
	den := t.word(x.Denom())
	return t.Mul(scale, den/int64(fraction.GCD(uint64(scale), uint64(den))))
}

// times returns x·scale, where scale clears the denominator of x.
func (t *tinySolver) times(x *big.Rat, scale int64) int64 {
	if scale != 1 && !x.IsInt() {
		scale /= t.word(x.Denom())
	}
	return t.Mul(t.word(x.Num()), scale)
}

func (t *tinySolver) load(p *Problem, states []State) (fits bool) {
	m, n := len(p.Rows), len(p.Columns)
	t.Reset(m, n)
	t.rowScale, t.grid, t.unfit = t.rowScale[:0], 1, false
	for _, bounds := range p.Rows {
		t.rowScale = append(t.rowScale, t.include(t.include(1, bounds.Lower), bounds.Upper))
	}
	t.rowScale = append(t.rowScale, 1)
	for j := range p.Columns {
		column := &p.Columns[j]
		t.rowScale[m] = t.include(t.rowScale[m], column.Cost)
		t.grid = t.include(t.include(t.grid, column.Bounds.Lower), column.Bounds.Upper)
		for _, e := range column.Entries {
			if !e.Value.IsInt() {
				t.rowScale[e.Row] = t.include(t.rowScale[e.Row], e.Value)
			}
		}
	}
	if t.unfit || t.Overflowed() {
		return false
	}
	t.rowScale[m] *= int64(p.sense())
	for j := range p.Columns {
		t.Row(m)[j] = t.times(p.cost(j), t.rowScale[m])
		for _, e := range p.Columns[j].Entries {
			t.Row(e.Row)[j] = t.times(e.Value, t.rowScale[e.Row])
		}
	}
	for v, state := range states {
		bounds, variable, scale := p.bounds(v), &t.Variables[v], t.Mul(t.grid, t.scaleOf(v))
		if variable.HasLower = bounds.Lower != nil; variable.HasLower {
			variable.Lower = t.times(bounds.Lower, scale)
		}
		if variable.HasUpper = bounds.Upper != nil; variable.HasUpper {
			variable.Upper = t.times(bounds.Upper, scale)
		}
		variable.State = tableau.State(state)
	}
	return !t.unfit && !t.Overflowed()
}

func (t *tinySolver) scaleOf(variable int) int64 {
	if n := len(t.Nonbasic); variable >= n {
		return t.rowScale[variable-n]
	}
	return 1
}

func (t *tinySolver) objective(p *Problem) *big.Rat {
	m, n := len(p.Rows), len(p.Columns)
	value := t.rats.Quotient(t.Row(m)[n], 1, t.Den, t.rowScale[m])
	if t.grid != 1 {
		value = new(big.Rat).Quo(value, big.NewRat(t.grid, 1))
	}
	if p.Offset != nil && p.Offset.Sign() != 0 {
		value = new(big.Rat).Add(value, p.Offset)
	}
	return value
}

func (t *tinySolver) point(p *Problem) []*big.Rat {
	n := len(p.Columns)
	x := filled(n, t.rats.Zero())
	for _, v := range t.Nonbasic {
		if v < n && t.Variables[v].Rest() != 0 {
			x[v] = p.Columns[v].Bounds.restingValue(State(t.Variables[v].State))
		}
	}
	for i, v := range t.Basic {
		if v < n {
			x[v] = t.rats.Quotient(t.Row(i)[n], 1, t.Den, t.grid)
		}
	}
	return x
}

// prices are the logicals' reduced costs. A basic logical that costs ±1 for its violation has the price ∓1.
func (t *tinySolver) prices(objectiveScale int64) []*big.Rat {
	n := len(t.Nonbasic)
	y := filled(len(t.Basic), t.rats.Zero())
	for j, v := range t.Nonbasic {
		if v >= n {
			y[v-n] = t.rats.Quotient(t.Slopes[j], t.rowScale[v-n], t.Den, objectiveScale)
		}
	}
	for i, v := range t.Basic {
		if v >= n {
			y[v-n] = t.rats.Quotient(-t.Sides[i], t.rowScale[v-n], 1, 1)
		}
	}
	return y
}

func (t *tinySolver) ray(moving int, direction int64) []*big.Rat {
	n := len(t.Nonbasic)
	ray := filled(n, t.rats.Zero())
	if v := t.Nonbasic[moving]; v < n {
		ray[v] = t.rats.Quotient(direction, 1, 1, 1)
	}
	for i, v := range t.Basic {
		if v < n {
			ray[v] = t.rats.Quotient(t.Row(i)[moving], direction, t.Den, 1)
		}
	}
	return ray
}
