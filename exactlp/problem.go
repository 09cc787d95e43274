package exactlp

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/certify-fair/certify/rational"
)

// Bounds is a closed interval. A nil end is infinite, so the zero value allows every number.
type Bounds struct {
	Lower, Upper *big.Rat
}

// NonNegative returns the bounds x ≥ 0.
func NonNegative() Bounds { return Bounds{Lower: new(big.Rat)} }

// AtLeast returns the bounds x ≥ v.
func AtLeast(v *big.Rat) Bounds { return Bounds{Lower: v} }

// AtMost returns the bounds x ≤ v, with no lower bound.
func AtMost(v *big.Rat) Bounds { return Bounds{Upper: v} }

// Exactly returns the bounds x = v.
func Exactly(v *big.Rat) Bounds { return Bounds{Lower: v, Upper: v} }

// Between returns the bounds lower ≤ x ≤ upper.
func Between(lower, upper *big.Rat) Bounds { return Bounds{Lower: lower, Upper: upper} }

func (b Bounds) closed() bool { return b.Lower != nil && b.Upper != nil }
func (b Bounds) empty() bool  { return b.closed() && rational.Cmp(b.Lower, b.Upper) > 0 }
func (b Bounds) fixed() bool  { return b.closed() && rational.Cmp(b.Lower, b.Upper) == 0 }

// violation is −1 for a value below the interval, +1 for one above it, and 0 for one inside.
func (b Bounds) violation(v *big.Rat) int {
	switch {
	case b.Lower != nil && rational.Cmp(v, b.Lower) < 0:
		return -1
	case b.Upper != nil && rational.Cmp(v, b.Upper) > 0:
		return 1
	}
	return 0
}

// toward returns the upper end for a positive direction and the lower end otherwise.
func (b Bounds) toward(direction int) *big.Rat {
	if direction > 0 {
		return b.Upper
	}
	return b.Lower
}

// Entry is a column's coefficient in one row.
type Entry struct {
	Row   int
	Value *big.Rat
}

// Column is one variable.
type Column struct {
	Cost    *big.Rat // nil is 0
	Bounds  Bounds   // the zero value makes the variable free; see NonNegative
	Entries []Entry  // in any order, each row at most once; zeros are allowed
}

// Problem is a linear program, stored by columns. This package only reads its numbers, so they
// may share pointers, and several goroutines may solve one Problem at once.
type Problem struct {
	Maximize bool
	Offset   *big.Rat // a constant added to the objective; nil is 0
	Rows     []Bounds
	Columns  []Column
}

// AddRow appends a constraint and returns its position. Columns give its coefficients.
func (p *Problem) AddRow(bounds Bounds) int {
	p.Rows = append(p.Rows, bounds)
	return len(p.Rows) - 1
}

// AddColumn appends a variable and returns its position. It keeps the entries without copying them.
func (p *Problem) AddColumn(cost *big.Rat, bounds Bounds, entries ...Entry) int {
	p.Columns = append(p.Columns, Column{Cost: cost, Bounds: bounds, Entries: entries})
	return len(p.Columns) - 1
}

func (p *Problem) validate() error {
	if p == nil {
		return errors.New("exactlp: the problem is nil")
	}
	lastUser := make([]int, len(p.Rows))
	for j := range p.Columns {
		for _, e := range p.Columns[j].Entries {
			switch {
			case e.Row < 0 || e.Row >= len(p.Rows):
				return fmt.Errorf("exactlp: column %d has an entry in row %d, but there are %d rows; add the row first", j, e.Row, len(p.Rows))
			case e.Value == nil:
				return fmt.Errorf("exactlp: column %d has a nil value in row %d; leave the entry out", j, e.Row)
			case lastUser[e.Row] == j+1:
				return fmt.Errorf("exactlp: column %d has two entries in row %d; add them into one", j, e.Row)
			}
			lastUser[e.Row] = j + 1
		}
	}
	return nil
}

// The solvers see the problem as A·x − r = 0. Variable j < n is column j; variable n+i is the
// activity r_i of row i, called its logical, whose column is −e_i.

func (p *Problem) variables() int { return len(p.Columns) + len(p.Rows) }

func (p *Problem) bounds(variable int) Bounds {
	if n := len(p.Columns); variable >= n {
		return p.Rows[variable-n]
	}
	return p.Columns[variable].Bounds
}

func (p *Problem) entries(variable int) []Entry {
	if n := len(p.Columns); variable >= n {
		return []Entry{{Row: variable - n, Value: minusOne}}
	}
	return p.Columns[variable].Entries
}

func (p *Problem) cost(variable int) *big.Rat {
	if variable >= len(p.Columns) || p.Columns[variable].Cost == nil {
		return zero
	}
	return p.Columns[variable].Cost
}

// sense is +1 to minimise and −1 to maximise.
func (p *Problem) sense() int {
	if p.Maximize {
		return -1
	}
	return 1
}

func (p *Problem) hasEmptyBounds() bool {
	for v := range p.variables() {
		if p.bounds(v).empty() {
			return true
		}
	}
	return false
}

// These constants are never written to, and never reach a caller.
var (
	zero     = new(big.Rat)
	one      = big.NewRat(1, 1)
	minusOne = big.NewRat(-1, 1)
)
