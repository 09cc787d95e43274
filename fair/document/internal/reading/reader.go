// Package reading holds what the readers of all formats share: the state of one
// reading, the names of agents and items, and the cutting of text.
package reading

import (
	"errors"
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
	Notes   []Doubt
	Parts   []Part
	Places  *fair.Places // once values are made of them

	// Join, if not nil, reads the second tables into an instance. They may call its agents and items by their Aliases.
	Join    func(*fair.Instance) error
	Aliases []Alias
	// Listed has the folded cells of the table of items, and TakenSheets the file's own sheets that are second tables.
	Listed      map[string]bool
	TakenSheets []string

	UsedScores   bool // a list of scores has given values to categories
	Barrings     []Barring
	AreWishes    bool                   // the places were read from cells that name items
	PlaceOfAgent func(agent int) string // nil unless each has a row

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

	Wishes   Choice
	Explains bool // the parts of a table are to be recorded
	Chances  bool // the numbers are chances, and not values
}

// A Choice answers a question about a table, or leaves it to the reader.
type Choice int

// The choices, numbered as in package document.
const (
	Detect Choice = iota
	Yes
	No
)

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

// IsStated says whether a value stands in the file, and is no blank. Under --unlisted conflict, no conflict is.
func (r *Reader) IsStated(x *big.Rat) bool {
	return x != r.blank && (x != r.barred || r.Unlisted != "conflict")
}

// Instance puts the parts together, and joins any second tables. A nil roster stands for the unnamed.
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
	r.noteSilence(in)
	if r.Join != nil {
		if err := r.Join(in); err != nil {
			return nil, err
		}
	}
	if r.Ranks {
		if err := r.fromRanks(in, costs); err != nil {
			return nil, err
		}
	}
	if costs {
		r.noteNegativeCost(in)
	}
	for i := 0; r.barred != nil && i < in.N(); i++ {
		for j, x := range in.Values[i] {
			if x == r.barred {
				r.Bar(in, i, j)
			}
		}
	}
	return in, r.settleBarrings(in)
}

// NoteList hints that many agents with one item may be one agent's list of values.
func (r *Reader) NoteList(in *fair.Instance) {
	const many = 4
	if in.M() == 1 && in.N() >= many && !r.Transpose && !r.AsIs && !r.AgentsInRows && !r.Chances {
		r.Warnf([]Offer{Try("reads it as one agent's values", "transpose", ""), Try("ends this warning", "transpose", "false")}, "this is read as %d agents and one item", in.N())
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
