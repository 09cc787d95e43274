package evidence

import "github.com/certify-fair/certify/rational"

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
