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
	// Ratio is the best at which such a lottery also meets the notion Maximize.
	Ratio    rational.Number `json:"ratio,omitzero"`
	Maximize *fair.Claim     `json:"maximize,omitempty"`
	// Partial says that the allocations need not be complete.
	Partial  bool              `json:"partial,omitempty"`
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
	// OtherShares does the same for the other shares, but for PS and TPS.
	OtherShares []ClaimShares `json:"other_shares,omitempty"`
	// Shortage takes the place of a refutation where the limits cannot be met.
	Shortage *Shortage `json:"shortage,omitempty"`
	// Bits is a precision for irrational ratios at which the refutation holds.
	Bits uint `json:"bits,omitempty"`
}

// ClaimShares bounds each agent's share in one claim or, with no Shares, has the checker work them out.
type ClaimShares struct {
	Claim  int     `json:"claim"` // a position, or −1 for the maximised share
	Shares []Share `json:"shares,omitempty"`
}

// A Refutation is a Trade or a Dominated lottery with its Branches, or else a leaf with Weightings.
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
	// Dominated serves as a trade does, under limits.
	Dominated *DominatedLottery `json:"dominated_lottery,omitempty"`
	// Reasons shows, case by case, that no admissible allocation reaches a leaf's one weighting, or that there is none.
	Reasons Proof `json:"reasons,omitempty"`
	// Search spares the checker a search of its own at a leaf that has no Reasons.
	Search *SearchProof `json:"search_proof,omitempty"`
	// Excluded shows, at a leaf, that some allocations are not admissible.
	Excluded []Exclusion `json:"excluded,omitempty"`
}

// A DominatedLottery gives equal chances to its Allocations, and its Finding is that
// it fails ex-ante fPO. So does any lottery that holds them all. Each branch
// refutes the case where the allocation at its position is left out.
type DominatedLottery struct {
	Allocations [][][]int `json:"allocations"`
	Finding     Finding   `json:"finding"`
}

// An Exclusion is a finding that an allocation fails a claim. For the maximised
// notion, its case is a comparison that is no better than the best ratio.
type Exclusion struct {
	Allocation [][]int `json:"allocation"`
	Claim      int     `json:"claim"` // a position, or −1 for the maximised notion
	Finding    Finding `json:"finding"`
}

// A SearchProof is a tree of partial allocations, which place the items in an Order.
// It lists only those that need a closer look. Arithmetic closes each of their other children.
type SearchProof struct {
	Order []int `json:"order"`
	// Weights has vectors with a weight for each agent, by which to add up what they lack.
	Weights [][]rational.Number `json:"weights"`
	// Tree is the root, in unsigned varints. A node is a list of children, and then 0.
	// The child that gives the next item to agent k is 2k + 1 and its node, or else
	// 2k + 2 and an owner for each item placed, which make a Pareto improvement.
	Tree Proof `json:"tree,omitempty"`
}

// A Weight multiplies one agent's slack in one claim: her value less the ratio
// times her share or, for EF, times her value for the Other's bundle. Where a claim
// demands several things of her toward the same Other, or toward none, Demand says which.
type Weight struct {
	Claim  int             `json:"claim"` // a position, or −1 for the maximised share
	Agent  int             `json:"agent"`
	Other  *int            `json:"other,omitempty"`
	Weight rational.Number `json:"weight"`
	Demand int             `json:"demand,omitempty"`
}

// A Move hands an amount of an item from one agent to another.
type Move struct {
	Item   int             `json:"item"`
	From   int             `json:"from"`
	To     int             `json:"to"`
	Amount rational.Number `json:"amount"`
}
