package configlp

import (
	"cmp"
	"math"
	"slices"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
)

const (
	tolerance = 1e-8
	// penalty is the cost of leaving a chore undone.
	penalty = 256
)

// master is a revised simplex with a dense inverse for
//
//	maximize sense * (the weight of all bundles)
//
// with a row for each kind in stock: goods are used at most, and chores at
// least, as often as they occur. Exchange columns let an item stand in for a
// less valuable one, which keeps prices monotone and saves most iterations.
//
// Products are rounded by a conversion before they are added, so that
// machines with fused multiply-add take the same pivots.
type master struct {
	rows    int
	sense   float64
	row     []int32 // of each kind
	columns []column
	basis   []int
	inverse []float64 // column by column
	x, dual []float64
	alpha   []float64
	pivots  int
	fixed   int // how many columns are not bundles
	gainers []int
	stale   float64 // the gain under which gainers are scanned for anew
	entries []int32
}

// A column has +1 in each row of plus, once for each mention, and -1 in row minus.
type column struct {
	plus   []int32
	minus  int32 // -1 for none
	profit float64
	bundle Bundle
}

// reset starts from the basis of slacks, and reports whether the inverse fits in memory.
func (m *master) reset(p Problem) bool {
	m.rows, m.pivots, m.sense = 0, 0, -1
	if p.Need > 0 {
		m.sense = 1
	}
	m.row = m.row[:0]
	for _, count := range p.Counts {
		m.row = append(m.row, int32(m.rows))
		m.rows += min(count, 1)
	}
	n := m.rows
	if n > 4000 || int64(n)*int64(n)*16 > p.Memory {
		return false
	}
	m.inverse, m.x, m.dual, m.alpha = lists.Zeroed(m.inverse, n*n), lists.Zeroed(m.x, n), lists.Zeroed(m.dual, n), lists.Zeroed(m.alpha, n)
	m.columns, m.basis, m.entries = m.columns[:0], m.basis[:0], m.entries[:0]
	m.gainers = m.gainers[:0]
	lastGood, lastChore := int32(-1), int32(-1)
	for kind, count := range p.Counts {
		if count == 0 {
			continue
		}
		r := m.row[kind]
		m.entries = append(m.entries, r)
		own := m.entries[r : r+1]
		m.basis = append(m.basis, len(m.columns))
		m.inverse[int(r)*n+int(r)] = 1
		// A small, uneven loosening of each row keeps the simplex from stalling.
		perturbation := float64(1000+r*7919%1009) / 1e12
		if p.Supply != nil {
			perturbation = float64(perturbation * float64(1+p.Supply[kind]))
		}
		if p.Values[kind] > 0 {
			m.x[r] = float64(p.uses(kind)) + perturbation
			m.columns = append(m.columns, column{plus: own, minus: -1})
			if lastGood >= 0 && !p.Literal {
				m.columns = append(m.columns, column{plus: m.entries[lastGood : lastGood+1], minus: r})
			}
			lastGood = r
			continue
		}
		m.x[r], m.dual[r] = float64(p.uses(kind))-perturbation, -penalty
		if p.Values[kind] >= p.Need {
			m.dual[r] = -1
			m.columns = append(m.columns, column{plus: own, minus: -1, profit: -1, bundle: Bundle{int32(kind)}})
		} else {
			m.columns = append(m.columns, column{plus: own, minus: -1, profit: -penalty})
		}
		m.columns = append(m.columns, column{minus: r})
		if lastChore >= 0 && !p.Literal {
			m.columns = append(m.columns, column{plus: own, minus: lastChore})
		}
		lastChore = r
	}
	m.fixed = len(m.columns)
	return true
}

func (m *master) add(b Bundle) {
	start := len(m.entries)
	for _, kind := range b {
		m.entries = append(m.entries, m.row[kind])
	}
	m.columns = append(m.columns, column{plus: m.entries[start:], minus: -1, profit: m.sense, bundle: b})
}

// gain is the reduced profit of a bundle.
func (m *master) gain(b Bundle) float64 {
	gain := m.sense
	for _, kind := range b {
		gain -= m.dual[m.row[kind]]
	}
	return gain
}

func (m *master) reduced(c *column) float64 {
	gain := c.profit
	for _, r := range c.plus {
		gain -= m.dual[r]
	}
	if c.minus >= 0 {
		gain += m.dual[c.minus]
	}
	return gain
}

func (m *master) objective() float64 {
	sum := 0.0
	for i, c := range m.basis {
		sum += float64(m.x[i] * m.columns[c].profit)
	}
	return sum
}

// optimize pivots until no column gains, and reports whether it got there.
func (m *master) optimize(spend func(int) bool) bool {
	for {
		enter, gain, scanned := m.entering()
		if enter < 0 {
			return spend(8 * scanned)
		}
		work, ok := m.pivot(enter, gain)
		if m.pivots++; !ok || !spend(work+8*scanned) || m.pivots > 2000+400*m.rows {
			return false
		}
	}
}

// entering picks the best of the columns that gained at the last full scan,
// until they have grown stale. It returns -1 if no column gains.
func (m *master) entering() (enter int, gain float64, scanned int) {
	enter, gain = -1, max(tolerance, m.stale)
	for _, c := range m.gainers {
		if g := m.reduced(&m.columns[c]); g > gain {
			enter, gain = c, g
		}
	}
	if scanned = len(m.gainers); enter >= 0 {
		return enter, gain, scanned
	}
	m.gainers, gain = m.gainers[:0], tolerance
	for c := range m.columns {
		if g := m.reduced(&m.columns[c]); g > max(tolerance, gain/4) {
			if m.gainers = append(m.gainers, c); g > gain {
				enter, gain = c, g
			}
		}
	}
	m.stale = gain / 4
	return enter, gain, scanned + len(m.columns)
}

// prune drops the bundles that are furthest from gaining, once there are many.
func (m *master) prune() {
	keep := 2*m.rows + 50
	if len(m.columns)-m.fixed < 2*keep {
		return
	}
	gains := lists.Of(len(m.columns)-m.fixed, func(i int) float64 { return m.reduced(&m.columns[m.fixed+i]) })
	cut := min(-1e-6, slices.Sorted(slices.Values(gains))[len(gains)-keep])
	for _, c := range m.basis {
		if c >= m.fixed {
			gains[c-m.fixed] = 0
		}
	}
	moved, kept := make([]int, len(gains)), m.fixed
	for i, gain := range gains {
		if moved[i] = kept; gain >= cut {
			m.columns[kept] = m.columns[m.fixed+i]
			kept++
		}
	}
	for i, c := range m.basis {
		if c >= m.fixed {
			m.basis[i] = moved[c-m.fixed]
		}
	}
	m.columns, m.gainers = m.columns[:kept], m.gainers[:0]
}

// pivot brings a column into the basis.
func (m *master) pivot(enter int, gain float64) (work int, ok bool) {
	n, alpha, c := m.rows, m.alpha, &m.columns[enter]
	clear(alpha)
	for _, r := range c.plus {
		arith.AddMultiple(alpha, 1, m.inverse[int(r)*n:])
	}
	if c.minus >= 0 {
		arith.AddMultiple(alpha, -1, m.inverse[int(c.minus)*n:])
	}
	// Harris's test: the largest pivot among the rows that nearly tie.
	bound, leave := math.Inf(1), -1
	for i, a := range alpha {
		if a > 1e-7 {
			bound = min(bound, (m.x[i]+1e-11)/a)
		}
	}
	for i, a := range alpha {
		if a > 1e-7 && m.x[i] <= bound*a && (leave < 0 || a > alpha[leave]) {
			leave = i
		}
	}
	if leave < 0 {
		return 0, false
	}
	pivot := alpha[leave]
	step := m.x[leave] / pivot
	for i, a := range alpha {
		m.x[i] = max(0, m.x[i]-float64(step*a))
	}
	m.x[leave], m.basis[leave] = step, enter
	for r := range n {
		line := m.inverse[r*n : (r+1)*n]
		if f := line[leave]; math.Abs(f) > 1e-13 {
			f /= pivot
			arith.AddMultiple(line, -f, alpha)
			line[leave] = f
			m.dual[r] += float64(gain * f)
			work += n / 3
		}
	}
	return work + 12*n, true
}

// prices rounds the duals to integer costs, and returns the cost that stands
// for 1. Any sum of costs, times the number of bundles, fits in a word.
func (m *master) prices(p Problem, cost []int64) (unit int64) {
	items := 1
	for _, count := range p.Counts {
		items += count
	}
	unit = min(1<<36, (1<<61)/penalty/int64(items)/int64(p.Bundles+1))
	for kind, count := range p.Counts {
		cost[kind] = 0
		if count == 0 {
			continue
		}
		// The comparisons also turn a NaN into 0.
		if y := m.dual[m.row[kind]]; y > 0 && p.Values[kind] > 0 || y < 0 && p.Values[kind] <= 0 {
			cost[kind] = int64(math.Round(max(-penalty, min(penalty, y)) * float64(unit)))
		}
	}
	return unit
}

// solution returns the bundles in use, and a pool of those that nearly gain.
func (m *master) solution() (columns []Column, pool []Bundle) {
	for i, c := range m.basis {
		if b := m.columns[c].bundle; b != nil && m.x[i] > 1e-6 {
			columns = append(columns, Column{b, m.x[i]})
		}
	}
	slices.SortStableFunc(columns, func(a, b Column) int { return cmp.Compare(b.Weight, a.Weight) })
	for c := m.fixed; c < len(m.columns); c++ {
		if m.reduced(&m.columns[c]) > -0.02 {
			pool = append(pool, m.columns[c].bundle)
		}
	}
	return columns, pool
}
