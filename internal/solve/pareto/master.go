package pareto

import (
	"math"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
)

const (
	// tolerance is the least gain, and smallPivot the least entry, that is not taken for rounding.
	tolerance  = 1e-10
	smallPivot = 1e-7
	// perturbation raises each row a little and differently, so that few pivots are degenerate.
	perturbation = 1e-7
	// A column that the case forbids pays a penalty, which rises while it is still used.
	firstPenalty, mostPenalty = 4, 1 << 12
	// negligible is the level of a column that only the perturbation keeps in use.
	negligible = 1e-4
)

// A master is the linear program that gives each agent a mixture of bundles, within
// the items' limits and with the most welfare. It is a revised primal simplex in
// floats with a dense inverse. No bound rests on it: it only proposes prices.
//
// Its rows are the agents, the items' capacities, and the minimums that lie between
// 0 and the capacity. A basic column that a case forbids stays, at a penalty, so
// the basis is always feasible.
type master struct {
	*cases
	meter      *effort.Meter
	minimumRow []int // for each item, or nobody
	rights     []float64
	columns    []*column // the slacks, and then the bundles
	allowed    []*column
	start      []*column // a feasible basis
	basis      []*column
	inverse    [][]float64
	levels     []float64
	duals      []float64
	penalty    float64
	pivots     int // since the start
}

// A column has the entry sign in each of its rows.
type column struct {
	agent     int // nobody for a slack
	bundle    []int
	rows      []int
	sign      float64
	welfare   float64
	forbidden bool
	used      int // when it was last in the basis
}

func newMaster(c *cases, meter *effort.Meter, start fair.Allocation, pricers []*pricer) *master {
	n := len(start)
	p := &master{cases: c, meter: meter, rights: slices.Repeat([]float64{1}, n), minimumRow: slices.Repeat([]int{nobody}, len(c.taken))}
	addRow := func(right int, sign float64, forbidden bool) {
		row := len(p.rights)
		const goldenRatio = 0.6180339887498949
		_, spread := math.Modf(float64(float64(row) * goldenRatio))
		p.rights = append(p.rights, float64(right)+float64(sign*perturbation*(1+spread)))
		p.columns = append(p.columns, &column{agent: nobody, rows: []int{row}, sign: sign, forbidden: forbidden})
	}
	for j, capacity := range c.limits.ItemCapacities {
		addRow(capacity, +1, capacity == c.limits.ItemMinimums[j])
	}
	for j, minimum := range c.limits.ItemMinimums {
		if 0 < minimum && minimum < c.limits.ItemCapacities[j] {
			p.minimumRow[j] = len(p.rights)
			addRow(minimum, -1, false)
		}
	}
	for i, bundle := range start {
		p.start = append(p.start, p.newColumn(pricers[i], bundle))
	}
	p.start = append(p.start, p.columns...)
	p.columns = slices.Clone(p.start)
	p.inverse = lists.Matrix[float64](len(p.rights), len(p.rights))
	p.levels, p.duals = make([]float64, len(p.rights)), make([]float64, len(p.rights))
	p.restart()
	return p
}

func (p *master) newColumn(s *pricer, bundle []int) *column {
	c := &column{agent: s.agent, bundle: slices.Clone(bundle), rows: []int{s.agent}, sign: 1, used: p.pivots}
	for _, j := range bundle {
		c.welfare += s.bids[j]
		c.rows = append(c.rows, len(p.given)+j)
		if p.minimumRow[j] != nobody {
			c.rows = append(c.rows, p.minimumRow[j])
		}
	}
	return c
}

// restart returns to the first basis, which is triangular, and so sheds all rounding errors.
func (p *master) restart() {
	p.basis = slices.Clone(p.start)
	for r, row := range p.inverse {
		clear(row)
		row[r] = p.basis[r].sign
	}
	for i, c := range p.start[:len(p.given)] {
		for _, r := range c.rows[1:] {
			p.inverse[r][i] = -p.basis[r].sign
		}
	}
	for r, row := range p.inverse {
		p.levels[r] = 0
		for k, entry := range row {
			p.levels[r] += float64(entry * p.rights[k])
		}
	}
}

// enterCase forbids the bundles that do not fit the present case, and forgets those long unused.
func (p *master) enterCase() {
	const memory = 50 // in pivots for each row
	for _, c := range p.basis {
		c.used = p.pivots
	}
	for _, c := range p.start {
		c.used = p.pivots
	}
	p.columns = slices.DeleteFunc(p.columns, func(c *column) bool { return p.pivots-c.used > memory*len(p.rights) })
	p.allowed, p.penalty = p.allowed[:0], firstPenalty
	for _, c := range p.columns {
		if c.agent != nobody {
			c.forbidden = !p.allows(c.agent, c.bundle)
		}
		if !c.forbidden {
			p.allowed = append(p.allowed, c)
		}
	}
	p.meter.Spend(30 * len(p.columns))
	if p.hasDrifted() {
		p.restart()
	}
	p.findDuals()
}

// hasDrifted reports whether rounding errors have taken the levels off the rows.
func (p *master) hasDrifted() bool {
	left := slices.Clone(p.rights)
	for r, c := range p.basis {
		for _, row := range c.rows {
			left[row] -= float64(c.sign * p.levels[r])
		}
	}
	return slices.ContainsFunc(left, func(x float64) bool { return !(math.Abs(x) < negligible/10) })
}

func (p *master) objective(c *column) float64 {
	if c.forbidden {
		return c.welfare - p.penalty
	}
	return c.welfare
}

func (p *master) findDuals() {
	clear(p.duals)
	for r, c := range p.basis {
		arith.AddMultiple(p.duals, p.objective(c), p.inverse[r])
	}
	p.meter.Spend(len(p.duals) * len(p.duals))
}

// gain is the reduced cost of a column that is allowed.
func (p *master) gain(c *column) float64 {
	cost := 0.0
	for _, r := range c.rows {
		cost += p.duals[r]
	}
	return c.welfare - float64(c.sign*cost)
}

// offer adds a bundle if it would improve the program, and reports whether it did.
func (p *master) offer(s *pricer, bundle []int) bool {
	c := p.newColumn(s, bundle)
	if p.gain(c) <= 2*tolerance {
		return false
	}
	p.columns, p.allowed = append(p.columns, c), append(p.allowed, c)
	return true
}

// solve pivots to the optimum over the known columns, and returns its value.
func (p *master) solve() (value float64) {
	direction := make([]float64, len(p.basis))
	for p.meter.Spend(6 * len(p.allowed)) {
		var entering *column
		top := tolerance
		for _, c := range p.allowed {
			if gain := p.gain(c); gain > top {
				entering, top = c, gain
			}
		}
		if entering == nil || !p.pivot(entering, top, direction) {
			break
		}
	}
	for r, c := range p.basis {
		value += float64(p.objective(c) * p.levels[r])
	}
	return value
}

// pivot brings a column into the basis, unless rounding has left no row for it.
func (p *master) pivot(entering *column, gain float64, direction []float64) bool {
	leaving, step := nobody, math.Inf(1)
	for r, row := range p.inverse {
		sum := 0.0
		for _, k := range entering.rows {
			sum += row[k]
		}
		direction[r] = entering.sign * sum
		if direction[r] > smallPivot && max(0, p.levels[r])/direction[r] < step {
			leaving, step = r, max(0, p.levels[r])/direction[r]
		}
	}
	if leaving == nobody {
		return false
	}
	pivotRow := p.inverse[leaving]
	for k := range pivotRow {
		pivotRow[k] /= direction[leaving]
	}
	for r, row := range p.inverse {
		if r != leaving && math.Abs(direction[r]) > tie {
			arith.AddMultiple(row, -direction[r], pivotRow)
			p.levels[r] -= float64(step * direction[r])
			p.meter.Spend(len(row))
		}
	}
	arith.AddMultiple(p.duals, gain, pivotRow)
	p.pivots++
	p.basis[leaving].used = p.pivots
	p.basis[leaving], p.levels[leaving] = entering, step
	return true
}

// raisePenalty does so if a forbidden column is in use and the penalty is not at its most.
func (p *master) raisePenalty() bool {
	for r, c := range p.basis {
		if c.forbidden && p.levels[r] > negligible && p.penalty < mostPenalty {
			p.penalty *= 4
			p.findDuals()
			return true
		}
	}
	return false
}

// isWhole reports whether the solution is one allocation that fits the case.
func (p *master) isWhole() bool {
	for r, c := range p.basis {
		if p.levels[r] > negligible && (c.forbidden || p.levels[r] < 1-negligible) {
			return false
		}
	}
	return true
}

func (p *master) prices() []float64 {
	prices := slices.Clone(p.duals[len(p.given):][:len(p.taken)])
	for j, row := range p.minimumRow {
		if row != nobody {
			prices[j] += p.duals[row]
		}
	}
	return prices
}

// marginals returns how much of each item each agent has in the solution.
func (p *master) marginals() [][]float64 {
	x := lists.Matrix[float64](len(p.given), len(p.taken))
	for r, c := range p.basis {
		for _, j := range c.bundle {
			x[c.agent][j] += p.levels[r]
		}
	}
	return x
}
