package exactlp

import "fmt"

// State says where a column, or a row's activity, stands in a basis.
type State uint8

// The states. One that names an infinite bound stands for the other bound, or for 0 if both are infinite.
const (
	AtLower State = iota
	AtUpper
	Basic
)

// Basis names a vertex: as many columns and rows are Basic as the problem has rows, and the
// others rest on a bound. A Basic row is one whose constraint need not be tight.
//
// As a start it is only a hint, and cannot make an answer wrong. Columns beyond the end of Columns
// are AtLower, rows beyond the end of Rows are Basic, and too many, too few or linearly dependent
// Basic members are repaired.
type Basis struct {
	Columns, Rows []State
}

// states lists the state of every variable of p.
func (b Basis) states(p *Problem) ([]State, error) {
	n, m := len(p.Columns), len(p.Rows)
	if len(b.Columns) > n || len(b.Rows) > m {
		return nil, fmt.Errorf("exactlp: the starting basis has %d columns and %d rows, but the problem has %d and %d; drop the states of what was removed",
			len(b.Columns), len(b.Rows), n, m)
	}
	states := make([]State, n+m)
	copy(states, b.Columns)
	for i := copy(states[n:], b.Rows); i < m; i++ {
		states[n+i] = Basic
	}
	for v, state := range states {
		if state > Basic {
			return nil, fmt.Errorf("exactlp: the starting basis holds the state %d; use AtLower, AtUpper or Basic", state)
		}
		states[v] = p.bounds(v).settle(state)
	}
	return states, nil
}

// settle moves a nonbasic state off an infinite bound. A free variable is AtLower.
func (b Bounds) settle(state State) State {
	switch {
	case state == Basic:
		return Basic
	case b.Upper == nil:
		return AtLower
	case b.Lower == nil:
		return AtUpper
	}
	return state
}

// canMove reports whether a settled nonbasic variable has room in the direction, which is ±1.
func (b Bounds) canMove(state State, direction int) bool {
	if direction > 0 {
		return state == AtLower && !b.fixed()
	}
	return b.Lower == nil || state == AtUpper && !b.fixed()
}

// restingAt is the state of a variable that has moved in the direction until it met its bound.
func restingAt(direction int) State {
	if direction > 0 {
		return AtUpper
	}
	return AtLower
}
