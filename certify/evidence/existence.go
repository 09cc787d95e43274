package evidence

import (
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// An Answer says whether a lottery exists. The zero Answer is Unanswered.
type Answer int

// The answers, written "undecided", "exists" and "impossible".
const (
	Unanswered Answer = iota
	Exists
	Impossible
)

var answerWords = []string{"undecided", "exists", "impossible"}

func (a Answer) String() string { return word(answerWords, a) }

// MarshalText returns "undecided", "exists" or "impossible".
func (a Answer) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (a *Answer) UnmarshalText(text []byte) error { return readWord(answerWords, text, a) }

// An Existence says whether a lottery over complete allocations meets some claims.
type Existence struct {
	Verdict Answer `json:"verdict"`
	// Ratio is the best at which such a lottery also meets the share Maximize.
	Ratio    rational.Number   `json:"ratio,omitzero"`
	Maximize *fair.Claim       `json:"maximize,omitempty"`
	Basis    Basis             `json:"basis,omitempty"`
	Evidence ExistenceEvidence `json:"evidence"`
}

// ExistenceEvidence supports an [Existence].
type ExistenceEvidence struct {
	// Claims has a finding on each claim, for a lottery that exists.
	Claims []Finding `json:"claims,omitempty"`
	// Refutation shows that none exists, or none with a better ratio.
	Refutation *Refutation `json:"refutation,omitempty"`
	// MMS and APS bound each agent's share from below, and give a maximised one exactly.
	MMS []Share `json:"mms,omitempty"`
	APS []Share `json:"aps,omitempty"`
	// Bits is a precision for irrational ratios at which the refutation holds.
	Bits uint `json:"bits,omitempty"`
}

// A Refutation is a Trade with its Branches, or else a leaf with Weightings.
//
// An allocation is admissible if it meets the ex-post claims, and reaches a
// weighting if its weighted slacks sum to at least 0. A lottery that meets the
// claims holds, for each weighting, an admissible allocation that reaches it. A
// leaf says that no permitted number of allocations does. Usually it has one
// weighting, which no admissible allocation reaches.
//
// A trade would improve any lottery that gave each of its movers her item with
// positive probability, so under ex-ante fPO one of them never has it. Each
// branch refutes the case where its move is the first of which that is true.
// A move has no branch if earlier cases already say that its mover has the item.
type Refutation struct {
	Weightings [][]Weight    `json:"weightings,omitempty"`
	Trade      []Move        `json:"trade,omitempty"`
	Branches   []*Refutation `json:"branches,omitempty"`
}

// A Weight multiplies one agent's slack in one claim: her value less the ratio
// times her share or, for EF, times her value for the Other's bundle.
type Weight struct {
	Claim  int             `json:"claim"` // a position, or −1 for the maximised share
	Agent  int             `json:"agent"`
	Other  *int            `json:"other,omitempty"`
	Weight rational.Number `json:"weight"`
}

// A Move hands an amount of an item from one agent to another.
type Move struct {
	Item   int             `json:"item"`
	From   int             `json:"from"`
	To     int             `json:"to"`
	Amount rational.Number `json:"amount"`
}
