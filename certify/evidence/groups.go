package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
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
		var statements []notion.Formula
		for _, group := range d.richestGroups(view) {
			statements = append(statements, notion.PS.Statement(view.Among(group)))
		}
		return notion.All(slices.Values(statements)), d.step(d.in.M())
	})
	if err != nil || d.Evidence.Case == nil {
		return err
	}
	if best := d.Evidence.BestRatio; best.Rat != nil && best.Sign() < 0 {
		d.Evidence.BestRatio.Rat = nil // no ratio holds, and another group may set a lower one
	}
	return d.nameGroup(reading, d.Evidence.Case)
}

// richestGroups returns those n − 1 groups, the smallest first.
func (d *derivation) richestGroups(view notion.View) (groups [][]int) {
	others, density := view.Others(), make([]*big.Rat, d.in.N())
	for _, k := range others {
		density[k] = rational.Quo(d.in.Value(view.Agent, view.Bundles[k]), d.weights[k])
	}
	slices.SortStableFunc(others, func(a, b int) int { return rational.Cmp(density[b], density[a]) })
	for count := 1; count <= len(others); count++ {
		group := slices.Concat(others[:count], []int{view.Agent})
		slices.Sort(group)
		groups = append(groups, group)
	}
	return groups
}

// nameGroup adds to a case the first of those groups in which her PS is what she is owed.
func (d *derivation) nameGroup(reading *numbers.Reading, c *Case) error {
	view := reading.View(slices.Index(d.in.Agents, *c.Agent), d.lottery[*c.Allocation].Allocation)
	for _, group := range d.richestGroups(view) {
		share, err := reading.Value(notion.PS.Share(view.Among(group)))
		if err != nil {
			return err
		}
		if share.Cmp(c.Against.Rat) == 0 {
			c.Group = d.names(group)
			break
		}
	}
	return nil
}

func (d *derivation) names(group []int) *[]string {
	names := make([]string, len(group))
	for k, member := range group {
		names[k] = d.in.Agents[member]
	}
	return &names
}
