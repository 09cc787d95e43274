package evidence

import (
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// A Report is the findings on one outcome.
type Report struct {
	Verdict Summary    `json:"verdict"` // on Claims alone
	Claims  []Finding  `json:"claims"`
	Agents  []Standing `json:"agents"`
	// Scorecard has findings on properties that nobody claimed.
	Scorecard []Finding `json:"scorecard,omitempty"`
}

// A Standing sets an agent's shares beside what she gets.
type Standing struct {
	Name     string          `json:"name"`
	PS       rational.Number `json:"ps"`
	TPS      rational.Number `json:"tps"` // null in a mixed instance
	Expected rational.Number `json:"expected"`
	Worst    rational.Number `json:"worst"` // null for a fractional allocation
	Best     rational.Number `json:"best"`  // likewise
}

// A Finding is the verdict on one claim, with its evidence.
type Finding struct {
	Claim    fair.Claim `json:"claim"`
	Verdict  Verdict    `json:"verdict"`
	Basis    Basis      `json:"basis"`
	Evidence Evidence   `json:"evidence"`
}

// Evidence is a witness, where the claim needs one, and the figures that follow.
type Evidence struct {
	// Case is the violation, or the tightest case of a claim that holds. It is
	// nil where there is nothing to compare.
	Case *Case `json:"case,omitempty"`
	// BestRatio is the ratio at which the claim holds with equality for someone:
	// the greatest that holds for goods, the least for chores.
	BestRatio rational.Number `json:"best_ratio,omitzero"`
	// Support is the number of allocations, for a support claim.
	Support int `json:"support,omitempty"`
	Witness
}

// A Case is one comparison of what an agent gets with what she is owed.
type Case struct {
	// Allocation is a position in the normalized lottery; nil for expected values.
	Allocation *int    `json:"allocation,omitempty"`
	Agent      *string `json:"agent,omitempty"`
	Other      *string `json:"other,omitempty"` // the agent with whom she compares herself
	Item       *string `json:"item,omitempty"`  // an item that nobody gets
	// Gets and Against are the two sides, after any item that the notion adds or removes.
	Gets    rational.Number `json:"gets,omitzero"`
	Against rational.Number `json:"against,omitzero"`
	// Owed is Against times the ratio, and Shortfall is Owed − Gets if that is
	// positive. An irrational ratio leaves both out.
	Owed      rational.Number `json:"owed,omitzero"`
	Shortfall rational.Number `json:"shortfall,omitzero"`
	// Bound is "lower" or "upper" where Against is only such a bound on a share.
	Bound string `json:"bound,omitempty"`
	// Sharp is a solver's word that the bound is the share itself. No verdict
	// rests on it and nothing proves it, so it is never written.
	Sharp bool `json:"-"`
}

// A Witness is what a solver found. Agents and items are positions.
type Witness struct {
	// Shares has one entry an agent, for MMS and APS.
	Shares []Share `json:"shares,omitempty"`
	// Weights proves fPO, and so PO: one vector for all allocations, or one for
	// each. For PO, a nil vector says that a search found no improvement.
	Weights [][]rational.Number `json:"weights,omitempty"`
	// Dominating refutes PO or fPO, of the allocation at position Dominated or,
	// for an ex-ante claim, of the marginals.
	Dominating []Part `json:"dominating,omitempty"`
	Dominated  *int   `json:"dominated,omitempty"`
	// Optimum has the best Nash welfare, as its equilibrium Prices prove.
	Optimum []Part            `json:"optimum,omitempty"`
	Prices  []rational.Number `json:"prices,omitempty"`
}

// A Share bounds one agent's MMS or APS, on either side or on both.
type Share struct {
	// Lower is proven by a Partition into n bundles or, for APS, by a Cover.
	Lower     rational.Number  `json:"lower,omitzero"`
	Partition [][]int          `json:"partition,omitempty"`
	Cover     []WeightedBundle `json:"cover,omitempty"`
	// Upper is proven by [UpperBound], by Prices or, for MMS, by search.
	Upper  rational.Number   `json:"upper,omitzero"`
	Prices []rational.Number `json:"prices,omitempty"`
}

// A WeightedBundle is one bundle of a distribution over bundles.
type WeightedBundle struct {
	Weight rational.Number `json:"weight"`
	Items  []int           `json:"items"`
}

// A Part is one entry of a fractional allocation. Entries left out are 0.
type Part struct {
	Agent    int             `json:"agent"`
	Item     int             `json:"item"`
	Fraction rational.Number `json:"fraction"`
}
