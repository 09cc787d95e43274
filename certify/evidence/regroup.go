package evidence

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/rational"
)

// A Regrouping is a complete allocation in which an agent keeps her bundle from
// one allocation of the lottery, and the base of an epistemic notion holds for
// her. Without Bundles, it says that there is none.
type Regrouping struct {
	Agent      int     `json:"agent"`
	Allocation int     `json:"allocation"`
	Bundles    [][]int `json:"bundles,omitempty"`
}

// epistemic demands a regrouping for each distinct bundle of each agent, in order, or one that does not exist.
func (d *derivation) epistemic(w Witness) error {
	if len(w.Regroupings) == 0 {
		return d.readStatement()
	}
	reading, err := numbers.New(d.in, d.Claim, d.step)
	if err != nil {
		return err
	}
	d.Evidence.Regroupings = w.Regroupings
	if r := w.Regroupings[0]; r.Bundles == nil {
		if len(w.Regroupings) > 1 || r.Agent < 0 || r.Agent >= d.in.N() || r.Allocation < 0 || r.Allocation >= len(d.lottery) {
			return reject("the evidence does not say rightly for whom the claim fails")
		}
		d.Verdict, d.Basis, d.Evidence.Case = Fails, Search, d.caseAt(place{r.Allocation, r.Agent, none})
		d.obligations = append(d.obligations, func() error {
			return d.newRegroupSearch(reading, r.Agent).checkNone(d.lottery[r.Allocation].Allocation[r.Agent])
		})
		return nil
	}
	d.Verdict, d.Basis = Holds, Certificate
	rest := w.Regroupings
	for i := range d.in.N() {
		for position, entry := range d.lottery {
			own := entry.Allocation[i]
			if slices.ContainsFunc(d.lottery[:position], func(earlier fair.Entry) bool { return slices.Equal(earlier.Allocation[i], own) }) {
				continue
			}
			if len(rest) == 0 || rest[0].Agent != i || rest[0].Allocation != position {
				return reject("agent %d has no regrouping for allocation %d", i, position)
			}
			if err := d.checkBaseHolds(reading, i, rest[0].Bundles); err != nil {
				return err
			}
			if !slices.Equal(rest[0].Bundles[i], own) {
				return reject("a regrouping changes agent %d's own bundle", i)
			}
			rest = rest[1:]
		}
	}
	if len(rest) > 0 {
		return reject("there are more regroupings than bundles")
	}
	return nil
}

// checkBaseHolds confirms a complete allocation in which the base holds for an agent.
func (d *derivation) checkBaseHolds(reading *numbers.Reading, agent int, bundles [][]int) error {
	plain := &fair.Instance{Agents: d.in.Agents, Items: d.in.Items}
	if fair.Allocation(bundles).Validate(plain) != nil || len(slices.Concat(bundles...)) != d.in.M() {
		return reject("agent %d's bundles do not split all the items among the agents", agent)
	}
	view := reading.View(agent, nil).In(bundles)
	for _, other := range view.Others() {
		holds, err := d.holdsToward(reading, view, other)
		if err != nil {
			return err
		}
		if !holds {
			return reject("%s fails for agent %d in the allocation that should show that it holds", d.definition.Base.Name, agent)
		}
	}
	return nil
}

// holdsToward reads the base toward one other agent.
func (d *derivation) holdsToward(reading *numbers.Reading, view notion.View, other int) (bool, error) {
	if d.definition.Base == notion.PMMS {
		return d.isPairwiseMaximin(view, other)
	}
	return reading.Holds(d.definition.Base.Pair(view, other))
}

// isPairwiseMaximin lists the values that a part of the two bundles can have. None
// may put her above her own value, and the other above it too, at his entitlement.
func (d *derivation) isPairwiseMaximin(view notion.View, other int) (bool, error) {
	i := view.Agent
	pool := slices.Concat(view.Bundles[i], view.Bundles[other])
	own := d.in.Value(i, view.Bundles[i])
	mostForHer := rational.Sub(d.in.Value(i, pool), rational.Quo(own, d.relative(i, other))) // exclusive
	if mostForHer.Cmp(own) <= 0 {
		return true, nil
	}
	var values []*big.Rat
	for _, j := range pool {
		values = append(values, d.in.Values[i][j])
	}
	whole, unit := rational.Integers(values)
	sums, err := d.subsetSums(whole)
	if err != nil {
		return false, err
	}
	above, below := rational.Floor(rational.Quo(own, unit)), rational.Ceil(rational.Quo(mostForHer, unit))
	between := func(sum *big.Int) bool { return sum.Cmp(above) > 0 && sum.Cmp(below) < 0 }
	return !slices.ContainsFunc(sums, between), nil
}

// mostSums bounds the memory of a list of subset sums.
const mostSums = 1 << 20

var errTooManySums = fmt.Errorf("%w: two bundles have more than %d sums", ErrUndecided, mostSums)

// leastShare decides a least share from bounds. An allocation in which the base
// holds for her proves an upper bound, and a search a lower one.
func (d *derivation) leastShare(w Witness) error {
	if len(w.Shares) == 0 {
		return d.readStatement()
	}
	reading, err := numbers.New(d.in, d.Claim, d.step)
	if err != nil {
		return err
	}
	return d.settleByBounds(w.Shares, func(i int, share Share) error { return d.checkLeastShare(reading, i, share) })
}
