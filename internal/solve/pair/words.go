package pair

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// Meaning says what a property promises.
func Meaning(property report.Property) string {
	return map[report.Property]string{
		report.Truthful:           "no agent gains, by their true values, from stating others",
		report.Anonymous:          "no agent gains or loses when the agents are listed in another order",
		report.ResourceMonotone:   "no agent loses when a good is added, or gains when a chore is",
		report.PopulationMonotone: "no agent gains when an agent joins, for goods, or loses, for chores",
	}[property]
}

// Effect says in one sentence what changes in a pair, and what that does to its agent.
func Effect(property report.Property, first *fair.Instance, p *report.Pair) string {
	before, after, agent := p.First.Rat, p.Second.Rat, first.Agents[p.Agent]
	var cause, measure string
	switch property {
	case report.Truthful:
		cause, measure = "by stating "+lieText(p), ", by the true values,"
	case report.Anonymous:
		cause = "when " + first.Agents[p.Changed] + " and " + first.Agents[p.Changed+1] + " change places"
	case report.ResourceMonotone:
		before, after, cause = after, before, "when "+first.Items[p.Changed]+" is added"
	case report.PopulationMonotone:
		before, after, cause = after, before, "when "+first.Agents[p.Changed]+" joins"
	}
	verb := "gains"
	if after.Cmp(before) < 0 {
		verb = "loses"
	}
	return fmt.Sprintf("%s %s %s: their expected value%s goes from %s to %s", agent, verb, cause, measure, rational.Describe(before), rational.Describe(after))
}

func lieText(p *report.Pair) string {
	return "(" + strings.Join(lists.Map(p.Document.Instance.Values[p.Changed], (*big.Rat).RatString), ", ") + ")"
}

// Second returns a caption for the second instance of a pair, and that instance with the names that its agents and items have in the first.
func Second(property report.Property, first *fair.Instance, p *report.Pair) (caption string, named *fair.Instance) {
	c, _ := changeAt(property, first, p.Changed)
	named = new(*p.Document.Instance)
	named.Agents, named.Items = lists.Select(first.Agents, c.agents), lists.Select(first.Items, c.items)
	switch property {
	case report.Truthful:
		caption = "If " + first.Agents[p.Changed] + " states " + lieText(p)
	case report.Anonymous:
		caption = "In the order " + strings.Join(named.Agents, ", ")
	case report.ResourceMonotone:
		caption = "Without " + first.Items[p.Changed]
	case report.PopulationMonotone:
		caption = "Without " + first.Agents[p.Changed]
	}
	return caption, named
}
