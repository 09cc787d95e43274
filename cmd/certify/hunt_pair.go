package main

import (
	"fmt"
	"strings"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/solve/pair"
)

func propertyNames() []string {
	return lists.Map(report.Properties(), func(property report.Property) string { return string(property) })
}

func propertiesHelp() string {
	return strings.Join(lists.Map(report.Properties(), func(property report.Property) string {
		return fmt.Sprintf("  %s\n      %s", property, pair.Meaning(property))
	}), "\n")
}

// refutingPair prints the first instance of a pair, the one change and its effect, and then the chances before and after.
func (o *output) refutingPair(property report.Property, found *counterexamples.Counterexample) {
	first, p := found.Document.Instance, found.Pair
	o.valueTable(first)
	fmt.Fprintf(o, "%s.\n", pair.Effect(property, first, p))
	caption, second := pair.Second(property, first, p)
	o.chances("As above", first, found.Document.Outcome())
	o.chances(caption, second, p.Document.Outcome())
}

// chances prints all that expected values depend on: an outcome's one allocation, or else its marginals.
func (o *output) chances(caption string, in *fair.Instance, outcome fair.Outcome) {
	if lottery := outcome.Support(); len(lottery) == 1 {
		fmt.Fprintf(o, "\n%s, the allocation is:\n", caption)
		o.allocation(in, lottery[0].Allocation)
		return
	}
	fmt.Fprintf(o, "\n%s, the chances are:\n", caption)
	o.table(append([][]string{append([]string{""}, in.Items...)}, agentRows(in, outcome.Marginals(in))...))
}
