package notion

// A Query asks whether a statement is false for an agent in all allocations in which each
// bundle has the items of Has, lies within those of May, and keeps the Bounds. Sets are bits.
type Query struct {
	Agent    int
	Has, May []uint64
	Bounds   []Bound
	// Choices spare work. While some are left, each loop of an all over a set or its subsets
	// takes the next, and tries only that member. An all that is false there is false.
	Choices []uint64
	// Better, if it is +1 or −1, asks about every ratio that is greater, or less, than the setting's.
	// The statement must be [Defined.Scaled].
	Better int
	// Brief allows a complete allocation no more work than a partial one.
	Brief bool
	// Usable, if not nil, is what a set of goods counts for under limits, in the agent's unit.
	// It grows with the set, and is at most its value.
	Usable func(agent int, set uint64) int64
	// Failure, if not nil, is set to where the statement was found false.
	Failure *Failure
}

// A Bound says that Sign times the value of the Holder's bundle to the Viewer is at least Least. Sign is +1 or −1.
// The value is in the viewer's unit: the greatest number of which all her values are whole multiples.
type Bound struct {
	Viewer, Holder int
	Sign, Least    int64
}

// Negated returns the bound that holds just when this one does not.
func (b Bound) Negated() Bound { return Bound{b.Viewer, b.Holder, -b.Sign, 1 - b.Least} }

// A Failure describes a false statement. No verdict rests on it.
type Failure struct {
	Choices []Chosen
	// Gets/Den is the most that one side of the last false comparison may be, and Owed/Den the least of the other.
	Gets, Owed, Den int64
}

// A Chosen is the member at which a loop of an all was false.
type Chosen struct {
	Member                 uint64
	IsSet, IsAgent, IsItem bool // the last two are of a set's members too
}
