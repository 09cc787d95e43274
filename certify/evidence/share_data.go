package evidence

import "github.com/certify-fair/certify/rational"

// A Share bounds one maximin or AnyPrice share, on either side or on both.
type Share struct {
	// Lower is proven by a Partition (under limits, a feasible allocation) or, for APS, by a Cover.
	Lower     rational.Number  `json:"lower,omitzero"`
	Partition [][]int          `json:"partition,omitempty"`
	Cover     []WeightedBundle `json:"cover,omitempty"`
	// Reasons proves the Lower bound on a least share.
	Reasons Proof `json:"reasons,omitempty"`
	// Upper is proven by the bound that needs no search (the TPS, rounded down), by Prices or, for MMS, by search.
	Upper  rational.Number   `json:"upper,omitzero"`
	Prices []rational.Number `json:"prices,omitempty"`
}

// A GroupShare bounds an agent's share of what a group holds in an allocation,
// and in any other where the group holds the same. Its partition, cover and prices
// number the group's items from 0, in rising order, and its bundles follow the members.
type GroupShare struct {
	Allocation int   `json:"allocation"`
	Agent      int   `json:"agent"`
	Group      []int `json:"group"` // in rising order, with the agent
	Share
}

// A WeightedBundle is one bundle of a distribution over bundles.
type WeightedBundle struct {
	Weight rational.Number `json:"weight"`
	Items  []int           `json:"items"`
}
