package evidence

import (
	"fmt"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/internal/kernel/reason"
	"github.com/certify-fair/certify/internal/kernel/recheck"
)

// A Regrouping is a complete allocation in which an agent keeps her bundle from
// one allocation of the lottery, and the base of an epistemic notion holds for
// her. Without Bundles, it says that there is none, which its Reasons may show.
type Regrouping struct {
	Agent      int     `json:"agent"`
	Allocation int     `json:"allocation"`
	Bundles    [][]int `json:"bundles,omitempty"`
	Reasons    Proof   `json:"reasons,omitempty"`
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
		d.Verdict, d.Evidence.Case = Fails, d.caseAt(place{r.Allocation, r.Agent, none})
		own := d.lottery[r.Allocation].Allocation[r.Agent]
		if len(r.Reasons) > 0 {
			d.obligeTree(r.Reasons, func() (*reason.Problem, error) {
				return reason.Regroupings(d.in, d.definition.Base, r.Agent, own, d.step)
			})
			return nil
		}
		search := func() (bool, error) { return recheck.RegroupingExists(d.step, d.in, reading, r.Agent, own) }
		d.obligeNone(search, fmt.Sprintf("a search finds a regrouping in which %s holds for agent %d", d.definition.Base.Name, r.Agent))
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
			if len(rest) == 0 || rest[0].Agent != i || rest[0].Allocation != position || len(rest[0].Reasons) > 0 {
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
	holds, err := recheck.BaseHolds(d.step, d.in, reading, reading.View(agent, nil).In(bundles))
	if err == nil && !holds {
		return reject("%s fails for agent %d in the allocation that should show that it holds", d.definition.Base.Name, agent)
	}
	return err
}

// leastShare decides a least share from bounds. An allocation in which the base
// holds for her proves an upper bound, and a tree of reasons or a search a lower one.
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
