package notion

import (
	"slices"

	"github.com/certify-fair/certify/rational"
)

// TPS is the truncated proportional share.
var TPS = &Definition{
	Name:            "TPS",
	Formal:          "v_i(A_i) ≥ r·TPS_i. For goods, TPS_i is the largest t with w_i·Σ_j min(v_ij, t) = t; for chores, min(PS_i, min_j v_ij)",
	Meaning:         "their realistic share: an equal share, adjusted because a very large item cannot be split",
	WeightedMeaning: "their realistic share: the part that they are entitled to, adjusted because a very large item cannot be split",
	Sides:           sides("", "their TPS"),
	Timing:          ExPost | ExAnte,
	Kinds:           oneSign,
	RatioKinds:      oneSign,
	Features:        weighted,
	Invariant:       selfRegarding,
	IsShare:         true,
	Share:           truncatedShare,
	Statement:       atLeastShare(truncatedShare),
}

// For goods, Σ_j min(v_j, t) is the least of |S|·t + v(M∖S) over the sets S. So
// w·Σ_j min(v_j, t) ≥ t exactly when t ≤ w·v(M∖S)/(1 − w·|S|) for each S with w·|S| < 1.
func truncatedShare(v View) Term {
	if v.Kind == Chores {
		options := []Term{proportionalShare(v)}
		for _, j := range v.Items {
			options = append(options, v.item(j))
		}
		return leastOver(slices.Values(options), itself)
	}
	w, most := v.Weights[v.Agent], 0
	for most < len(v.Items) && rational.Mul(w, rational.Int(most+1)).Cmp(one) < 0 {
		most++
	}
	return leastOver(subsets(v.Items, most), func(large []int) Term {
		rest := rational.Sub(one, rational.Mul(w, rational.Int(len(large))))
		return times(rational.Quo(w, rest), v.worth(without(v.Items, large...)))
	})
}
