package report

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// A Property is a statement about a rule's outcomes on two instances that differ by one change. Each compares expected values.
type Property string

// The properties.
const (
	Truthful           Property = "truthful"            // no agent gains, by her true values, from stating others
	Anonymous          Property = "anonymous"           // no agent gains or loses when the agents are listed in another order
	ResourceMonotone   Property = "resource-monotone"   // no agent loses when a good is added, or gains when a chore is
	PopulationMonotone Property = "population-monotone" // no agent gains when an agent joins, for goods, or loses, for chores
)

// Properties lists them.
func Properties() []Property {
	return []Property{Truthful, Anonymous, ResourceMonotone, PopulationMonotone}
}

// A Pair refutes a [Property] with two documents, each with the rule's outcome: the first is the report's own.
// Agents and items are positions in the first. Their names do not count.
type Pair struct {
	// Changed is the agent who states other values in the second document, the agent who changes
	// places with the next one, or the item or the agent that the second lacks.
	Changed int `json:"changed"`
	// Agent gains or loses. First and Second are what she expects of each outcome, by her values in the first document.
	Agent    int             `json:"agent"`
	First    rational.Number `json:"first"`
	Second   rational.Number `json:"second"`
	Document *Document       `json:"document"` // the second
}

// failingPair checks that a pair refutes the report's property, if the rule gives its two outcomes.
func (v *verification) failingPair(property Property, first *Document, p *Pair) error {
	err := cmp.Or(plainOutcome(first), plainOutcome(p.Document))
	if err == nil {
		err = p.refutes(property, first)
	}
	v.record(fmt.Sprintf("%s: fails, taking the rule's two outputs as given", property), evidence.Arithmetic, err)
	return err
}

// plainOutcome refuses a document that has no valid outcome, or has something that would go unchecked.
func plainOutcome(d *Document) error {
	if _, err := evidence.NewSubject(d.Instance, d.Outcome()); err != nil {
		return rejectf("%w", err)
	}
	if len(d.Claims) > 0 || d.Definitions != nil || d.Instance.Require("a pair", fair.FeatureEntitlements) != nil {
		return rejectf("the documents of a pair have no claims, no definitions and no limits")
	}
	return nil
}

func (p *Pair) refutes(property Property, first *Document) error {
	a, b := first.Instance, p.Document.Instance
	if p.Agent < 0 || p.Agent >= a.N() {
		return rejectf("there is no agent %d", p.Agent)
	}
	agents, items, forbidden := p.change(property, a)
	place := slices.Index(agents, p.Agent)
	if forbidden == nil || place < 0 {
		return rejectf("%s says nothing of this change, for this agent", property)
	}
	if len(agents) != b.N() || len(items) != b.M() {
		return errOtherChange
	}
	wa, wb := a.Weights(), b.Weights()
	for k, i := range agents {
		sameValues := slices.EqualFunc(items, b.Values[k], func(j int, x *big.Rat) bool { return a.Values[i][j].Cmp(x) == 0 })
		sameEntitlement := rational.Quo(wa[i], wa[agents[0]]).Cmp(rational.Quo(wb[k], wb[0])) == 0
		if lies := property == Truthful && i == p.Changed; sameValues == lies || !sameEntitlement {
			return errOtherChange
		}
	}
	before, after := first.Outcome().Expected(a)[p.Agent], new(big.Rat)
	for k, chance := range p.Document.Outcome().Marginals(b)[place] {
		after.Add(after, rational.Mul(chance, a.Values[p.Agent][items[k]]))
	}
	switch {
	case p.First.Rat == nil || p.Second.Rat == nil || p.First.Cmp(before) != 0 || p.Second.Cmp(after) != 0:
		return rejectf("the expected values are %s and %s, and not those of the report", before.RatString(), after.RatString())
	case !slices.Contains(forbidden, after.Cmp(before)):
		return rejectf("%s allows these expected values, so this is no counterexample", property)
	}
	return nil
}

var errOtherChange = rejectf("the two instances do not differ by just the change that the report names")

// change returns the agents and items of the first instance in the order of the second, and the signs
// that Second − First must not have. There are none if the property is not about this change.
func (p *Pair) change(property Property, in *fair.Instance) (agents, items, forbidden []int) {
	const rise, fall = +1, -1
	agents, items = positions(in.N()), positions(in.M())
	c, kind := p.Changed, in.Kind()
	switch {
	case c < 0:
	case property == Truthful && c == p.Agent:
		forbidden = []int{rise}
	case property == Anonymous && c < in.N()-1:
		agents[c], agents[c+1] = c+1, c
		forbidden = []int{rise, fall}
	case property == ResourceMonotone && c < in.M():
		var column []*big.Rat
		for _, row := range in.Values {
			column = append(column, row[c])
		}
		if kind == fair.Mixed {
			kind = fair.KindOf(column)
		}
		items = slices.Delete(items, c, c+1)
		forbidden = map[fair.Kind][]int{fair.Goods: {rise}, fair.Chores: {fall}}[kind]
	case property == PopulationMonotone && c < in.N():
		agents = slices.Delete(agents, c, c+1)
		forbidden = map[fair.Kind][]int{fair.Goods: {fall}, fair.Chores: {rise}}[kind]
	}
	return agents, items, forbidden
}

func positions(count int) []int {
	list := make([]int, count)
	for k := range list {
		list[k] = k
	}
	return list
}
