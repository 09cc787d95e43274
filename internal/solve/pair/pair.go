// Package pair tests a rule for the properties of two instances, such as truthfulness.
//
// A search sees single instances, so that its patterns, its local search and its shrinking serve for pairs too.
// Each stands for several pairs, and is called their source:
//
//   - truthful: the last row is a lie, which each of the other agents tells in turn
//   - anonymous: each agent changes places with the next; those exchanges generate every order
//   - resource-monotone and population-monotone: each item, or each agent, is left out in turn
//
// The agents and items of both instances are named by their positions, so a name tells the rule nothing.
package pair

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/solve/sample"
	"github.com/certify-fair/certify/rational"
)

// Parse returns the property of a name, in any letter case.
func Parse(name string) (report.Property, error) {
	var names []string
	for _, property := range report.Properties() {
		if strings.EqualFold(name, string(property)) {
			return property, nil
		}
		names = append(names, string(property))
	}
	return "", fmt.Errorf("unknown property %.60q; the properties are %s", name, strings.Join(names, ", "))
}

// Sources returns the space of the sources whose pairs lie in a space, which assumptions may narrow.
// It refuses a space that has no pair.
func Sources(property report.Property, s sample.Space, assumes bool) (sample.Space, error) {
	if err := supports(property, s, assumes); err != nil {
		return s, err
	}
	need := ""
	switch property {
	case report.Truthful:
		s.Agents.Lo, s.Agents.Hi = s.Agents.Lo+1, s.Agents.Hi+1
		s.Items.Lo, need = max(s.Items.Lo, 1), "needs an item: widen the items"
		if s.Entitlements != nil {
			s.Entitlements = append(slices.Clip(s.Entitlements), rational.Int(1)) // that of the lie is never read
		}
	case report.Anonymous:
		s.Agents.Lo, need = max(s.Agents.Lo, 2), "needs two agents: widen the agents"
	case report.ResourceMonotone:
		s.Items.Lo, need = s.Items.Lo+1, fmt.Sprintf("compares two numbers of items: widen the items, as in %d..%d", s.Items.Lo, s.Items.Lo+1)
	case report.PopulationMonotone:
		s.Agents.Lo, need = s.Agents.Lo+1, fmt.Sprintf("compares two numbers of agents: widen the agents, as in %d..%d", s.Agents.Lo, s.Agents.Lo+1)
	}
	if s.Agents.Lo > s.Agents.Hi || s.Items.Lo > s.Items.Hi {
		return s, fmt.Errorf("%s %s", property, need)
	}
	return s, nil
}

// supports refuses a space that the change of a property would lead out of.
func supports(property report.Property, s sample.Space, assumes bool) error {
	switch {
	case property == report.Truthful && assumes:
		return errors.New("truthful does not support assumptions, which a lie need not meet; leave them out")
	case property == report.Truthful && s.AgentTypes() == 1:
		return errors.New("among identical agents truthful has no lie to try; allow two types of agent")
	case property == report.Truthful && s.Kind != fair.Mixed && s.Values.Lo == s.Values.Hi:
		return errors.New("with a single value truthful has no lie to try; widen the values")
	case property == report.PopulationMonotone && s.Kind == fair.Mixed:
		return fmt.Errorf("%s is not defined for mixed values, where a newcomer may help or harm; test goods or chores", property)
	case (property == report.Anonymous || property == report.PopulationMonotone) && s.Entitlements != nil:
		return fmt.Errorf("%s changes the list of agents, which fixed entitlements rule out; give --entitlements unequal", property)
	}
	return nil
}

// Sizes returns the numbers of agents and of items in the two instances of a pair, from those of its source.
func Sizes(property report.Property, n, m int) (first, second [2]int) {
	switch property {
	case report.Truthful:
		return [2]int{n - 1, m}, [2]int{n - 1, m}
	case report.ResourceMonotone:
		return [2]int{n, m}, [2]int{n, m - 1}
	case report.PopulationMonotone:
		return [2]int{n, m}, [2]int{n - 1, m}
	}
	return [2]int{n, m}, [2]int{n, m}
}

// A change makes the second instance of a pair from the first.
type change struct {
	at            int   // as [report.Pair.Changed]
	agents, items []int // those of the first instance, in the order of the second
	second        *fair.Instance
	// Which way the value of an agent who is watched must not go.
	mustNotRise, mustNotFall bool
}

// changeAt returns a change without its second instance, and whether the property is about it.
func changeAt(property report.Property, first *fair.Instance, at int) (c change, ok bool) {
	c = change{at: at, agents: lists.Identity(first.N()), items: lists.Identity(first.M())}
	kind := first.Kind()
	switch {
	case property == report.Truthful && at < first.N():
		c.mustNotRise = true
	case property == report.Anonymous && at+1 < first.N():
		c.agents[at], c.agents[at+1] = at+1, at
		c.mustNotRise, c.mustNotFall = true, true
	case property == report.ResourceMonotone && at < first.M():
		if kind == fair.Mixed { // an item that some like and others dislike is neither a good nor a chore
			kind = fair.KindOf(lists.Column(first.Values, at))
		}
		c.items = slices.Delete(c.items, at, at+1)
		c.mustNotRise, c.mustNotFall = kind == fair.Goods, kind == fair.Chores
	case property == report.PopulationMonotone && at < first.N() && first.N() > 1:
		c.agents = slices.Delete(c.agents, at, at+1)
		c.mustNotRise, c.mustNotFall = kind == fair.Chores, kind == fair.Goods
	}
	return c, c.mustNotRise || c.mustNotFall
}

// pairs returns the first instance of a source's pairs, and the changes that lead to the second ones.
func (t *Test) pairs(source *fair.Instance) (first *fair.Instance, changes iter.Seq[change]) {
	first, lie := source, source.Values[source.N()-1]
	if t.Property == report.Truthful {
		first = sample.Pick(source, lists.Identity(source.N()-1), lists.Identity(source.M()))
	}
	return first, func(yield func(change) bool) {
		if first.N() == 0 || !t.InRange(first) {
			return
		}
		for at := range max(first.N(), first.M()) {
			c, ok := changeAt(t.Property, first, at)
			if !ok || t.Property == report.Truthful && slices.EqualFunc(first.Values[at], lie, arith.Equal) {
				continue
			}
			if c.second = sample.Pick(first, c.agents, c.items); t.Property == report.Truthful {
				c.second.Values[at] = lie
			}
			if t.InRange(c.second) && !yield(c) {
				return
			}
		}
	}
}
