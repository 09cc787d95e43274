package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/notion"
	"github.com/certify-fair/certify/internal/notion/numbers"
	"github.com/certify-fair/certify/rational"
)

// groupProportional decides GPROP. Her PS in a group G is w_i·v(G)/w(G), a weighted
// mean of the numbers v(A_k)/w_k. It is greatest for a group that adds to her the
// others with the greatest such numbers, so only n − 1 groups need be read.
func (d *derivation) groupProportional(Witness) error {
	reading, err := numbers.New(d.in, d.Claim, d.step)
	if err != nil {
		return err
	}
	err = d.readDemands(reading, func(view notion.View) (notion.Formula, error) {
		others, density := view.Others(), make([]*big.Rat, d.in.N())
		for _, k := range others {
			density[k] = rational.Quo(d.in.Value(view.Agent, view.Bundles[k]), d.weights[k])
		}
		slices.SortStableFunc(others, func(a, b int) int { return rational.Cmp(density[b], density[a]) })
		return notion.All(func(yield func(notion.Formula) bool) {
			for count := 1; count <= len(others); count++ {
				group := slices.Concat(others[:count], []int{view.Agent})
				slices.Sort(group)
				if !yield(notion.PS.Statement(view.Among(group))) {
					return
				}
			}
		}), d.step(d.in.M())
	})
	if best := d.Evidence.BestRatio; best.Rat != nil && best.Sign() < 0 {
		d.Evidence.BestRatio.Rat = nil // no ratio holds, and another group may set a lower one
	}
	return err
}
