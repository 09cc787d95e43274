package tableau

import (
	"cmp"

	"github.com/certify-fair/certify/internal/solve/arith"
)

// Verdict is what Solve has proven.
type Verdict int

// The verdicts.
const (
	GaveUp Verdict = iota // on overflow, or after too many pivots
	Optimal
	Infeasible
	Unbounded
)

// patience is how many pivots in a row may make no progress before Bland's rule, which cannot
// cycle, takes over until the next strict improvement.
const patience = 12

// Solve runs the bounded primal simplex method from the variables' states, which need not be a basis.
// If Unbounded, the j-th nonbasic variable can move for ever in the direction, ±1.
func (t *Tableau) Solve() (verdict Verdict, j int, direction int64) {
	t.install()
	for stalled, budget := 0, 50+10*len(t.Basic); budget > 0; budget-- {
		feasible := t.measureSlopes()
		j, direction = t.price(stalled >= patience)
		switch {
		case t.overflow:
			return GaveUp, 0, 0
		case j < 0 && feasible:
			return Optimal, 0, 0
		case j < 0:
			return Infeasible, 0, 0
		}
		stop := t.ratioTest(j, direction)
		switch {
		case t.overflow:
			return GaveUp, 0, 0
		case stop.rate == 0:
			return Unbounded, j, direction
		case stop.room == 0:
			stalled++
		default:
			stalled = 0
		}
		entering := &t.Variables[t.Nonbasic[j]]
		from := entering.Rest()
		if stop.row < 0 {
			entering.State = stop.state
			t.shift(j, entering.Rest()-from)
		} else {
			t.Variables[t.Basic[stop.row]].State = stop.state
			t.exchange(stop.row, j, from)
		}
	}
	return GaveUp, 0, 0
}

// install pivots the Basic columns in, in place of rows that are not Basic, as far as they are independent.
func (t *Tableau) install() {
	for _, cell := range t.cells {
		t.magnitudes |= magnitude(cell)
	}
	for j := range t.Nonbasic {
		v := &t.Variables[j]
		wanted := v.State == Basic
		if wanted {
			if v.State = AtLower; v.HasUpper && !v.HasLower {
				v.State = AtUpper
			}
		}
		t.shift(j, v.Rest())
		for i := 0; wanted && !t.overflow && i < len(t.Basic); i++ {
			if t.Variables[t.Basic[i]].State != Basic && t.Row(i)[j] != 0 {
				t.exchange(i, j, v.Rest())
				break
			}
		}
	}
	for _, v := range t.Basic {
		t.Variables[v].State = Basic
	}
}

// measureSlopes sets Sides and Slopes.
func (t *Tableau) measureSlopes() (feasible bool) {
	feasible = true
	for i, basic := range t.Basic {
		v, row, side := &t.Variables[basic], t.Row(i), int64(0)
		if value := row[len(t.Nonbasic)]; v.HasLower && value < t.Mul(v.Lower, t.Den) {
			side = -1
		} else if v.HasUpper && value > t.Mul(v.Upper, t.Den) {
			side = 1
		}
		if t.Sides[i] = side; side == 0 {
			continue
		}
		if feasible {
			feasible = false
			clear(t.sums)
		}
		magnitudes := uint64(0)
		for j, sum := range t.sums {
			sum += side * row[j]
			t.sums[j], magnitudes = sum, magnitudes|magnitude(sum)
		}
		t.overflow = t.overflow || magnitudes > Limit
	}
	if t.Slopes = t.sums; feasible {
		t.Slopes = t.Row(len(t.Basic))[:len(t.Nonbasic)]
	}
	return feasible
}

// price returns the steepest improving nonbasic variable, or the least one, or −1.
func (t *Tableau) price(least bool) (best int, direction int64) {
	best = -1
	steepest := uint64(0)
	for j, slope := range t.Slopes {
		if slope == 0 || !least && magnitude(slope) <= steepest {
			continue
		}
		v := &t.Variables[t.Nonbasic[j]]
		if v.HasLower && v.HasUpper && v.Lower == v.Upper ||
			slope < 0 && v.State == AtUpper || slope > 0 && v.State == AtLower && v.HasLower {
			continue
		}
		if !least || best < 0 || t.Nonbasic[j] < t.Nonbasic[best] {
			best, steepest, direction = j, magnitude(slope), -(slope>>63 | 1)
		}
	}
	return best, direction
}

// blocker is the first bound that a move meets, at the distance room/rate. A rate of 0 means none.
type blocker struct {
	room, rate uint64
	row        int // of the variable that leaves; −1 if the entering one meets its other bound
	state      State
}

func restingAt(direction int64) State {
	if direction > 0 {
		return AtUpper
	}
	return AtLower
}

// ratioTest breaks ties by the least variable, as Bland's rule requires.
func (t *Tableau) ratioTest(j int, direction int64) blocker {
	stop := blocker{row: -1, state: restingAt(direction)}
	if v := &t.Variables[t.Nonbasic[j]]; v.HasLower && v.HasUpper {
		stop.room, stop.rate = uint64(v.Upper-v.Lower), 1
	}
	for i, basic := range t.Basic {
		row, v := t.Row(i), &t.Variables[basic]
		heading := (direction*row[j])>>63 | 1
		if row[j] == 0 || t.Sides[i] == heading {
			continue
		}
		side, end, bounded := cmp.Or(t.Sides[i], heading), v.Lower, v.HasLower
		if side > 0 {
			end, bounded = v.Upper, v.HasUpper
		}
		if !bounded {
			continue
		}
		next := blocker{magnitude(t.Mul(end, t.Den) - row[len(t.Nonbasic)]), magnitude(row[j]), i, restingAt(side)}
		order := arith.CompareProducts(next.room, stop.rate, stop.room, next.rate)
		winsTie := order == 0 && stop.row >= 0 && basic < t.Basic[stop.row]
		if stop.rate == 0 || order < 0 || winsTie {
			stop = next
		}
	}
	return stop
}
