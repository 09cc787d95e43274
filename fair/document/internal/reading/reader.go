// Package reading holds what the readers of all formats share: the state of one
// reading, the names of agents and items, and the cutting of text.
package reading

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/numpool"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/internal/written"
)

// A Reader holds what the readers of all formats share while one file is read.
type Reader struct {
	Options
	Numbers *numpool.Pool
	Notes   []string

	Terms    Terms
	labelled map[Term]bool // the terms whose flags named a column or row that was found

	blank, barred *big.Rat // zeros that are known by their addresses
	snapped       int
	moved         *big.Rat // the most by which --snap has moved a number
}

// Options are those of package document that concern several formats.
type Options struct {
	Costs, Transpose  bool
	AgentsInRows      bool
	Ranks, NotRanks   bool
	AsIs              bool
	IgnoreConstraints bool
	Unlisted          string
	Snap              *big.Rat
	Scores            []*big.Rat
	Words             map[string]*big.Rat // by folded word; nil for a conflict
	Flags             map[Term]string     // of those terms that are given

	Chances bool // the numbers are chances, and not values
}

// Blank returns the 0 that stands where the file has no value.
func (r *Reader) Blank() *big.Rat {
	if r.Unlisted == "conflict" {
		return r.Barred()
	}
	if r.blank == nil {
		r.blank = new(big.Rat)
	}
	return r.blank
}

// ExplainsBlanks says whether a flag gives a meaning to a missing value, which then needs no warning.
func (r *Reader) ExplainsBlanks() bool { return r.Unlisted != "" || r.Ranks }

// Barred returns the 0 that stands where an agent may not hold an item.
func (r *Reader) Barred() *big.Rat {
	if r.barred == nil {
		r.barred = new(big.Rat)
	}
	return r.barred
}

// Notef records something that was assumed, skipped or changed.
func (r *Reader) Notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// Instance puts the parts together. A nil roster stands for the unnamed.
func (r *Reader) Instance(agents, items *Roster, values [][]*big.Rat, costs bool) (*fair.Instance, error) {
	if len(values) == 0 {
		return nil, errors.New("there are no agents")
	}
	if agents == nil {
		agents = Numbered(AgentSide, len(values))
	}
	if items == nil {
		items = Numbered(ItemSide, len(values[0]))
	}
	in := &fair.Instance{Agents: agents.Names, Items: items.Names, Values: values}
	if err := in.Validate(); err != nil {
		return nil, err
	}
	if r.Ranks {
		if err := r.fromRanks(in, costs); err != nil {
			return nil, err
		}
	}
	if costs {
		r.noteNegativeCost(in)
	}
	if r.barred != nil {
		r.Terms.AgentConflicts = make([][]int, in.N())
		for i, row := range values {
			for j, x := range row {
				if x == r.barred {
					r.Terms.AgentConflicts[i] = append(r.Terms.AgentConflicts[i], j)
				}
			}
		}
	}
	return in, nil
}

// NoteList hints that many agents with one item may be one agent's list of values.
func (r *Reader) NoteList(in *fair.Instance) {
	const many = 4
	if in.M() == 1 && in.N() >= many && !r.Transpose && !r.AsIs && !r.AgentsInRows && !r.Chances {
		r.Notef("this is read as %d agents and one item; for one agent's values of %[1]d items give --transpose (--transpose=false ends this warning)", in.N())
	}
}

func (r *Reader) noteNegativeCost(in *fair.Instance) {
	for i, row := range in.Values {
		for j, v := range row {
			if v.Sign() > 0 {
				r.Notef("the cost of %s to %s is negative, so it is read as a good", phrase.Quote(in.Items[j]), phrase.Quote(in.Agents[i]))
				return
			}
		}
	}
}

// Filled returns n rows of m copies of x, in one block of memory.
func Filled(n, m int, x *big.Rat) [][]*big.Rat {
	block := slices.Repeat([]*big.Rat{x}, n*m)
	rows := make([][]*big.Rat, n)
	for i := range rows {
		rows[i] = block[i*m : (i+1)*m : (i+1)*m]
	}
	return rows
}

// Transposed turns rows of the given width into columns.
func Transposed(rows [][]*big.Rat, width int) [][]*big.Rat {
	columns := Filled(width, len(rows), nil)
	for i, row := range rows {
		for j, x := range row {
			columns[j][i] = x
		}
	}
	return columns
}

// Sides says what the rows and the columns of the values stand for.
func (r *Reader) Sides() (rows, columns Side) {
	if r.Transpose {
		return ItemSide, AgentSide
	}
	return AgentSide, ItemSide
}

// CheckShape is [written.CheckSize] for rows of one side and columns of the other.
func CheckShape(rowSide Side, rows, columns int) error {
	if rowSide == ItemSide {
		return written.CheckSize(columns, rows)
	}
	return written.CheckSize(rows, columns)
}
