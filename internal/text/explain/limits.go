package explain

import (
	"fmt"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
)

func feasibility(c *evidence.Case) string {
	if c == nil {
		return "every allocation keeps to the limits"
	}
	count, allowed := Fraction(c.Gets.Rat), Fraction(c.Against.Rat)
	switch c.Limit {
	case "agent_capacities":
		return fmt.Sprintf("%s %s holds %s of the items, and may hold at most %s", where(c), Safe(*c.Agent), count, allowed)
	case "agent_minimums":
		return fmt.Sprintf("%s %s holds %s of the items, and must hold at least %s", where(c), Safe(*c.Agent), count, allowed)
	case "item_capacities":
		return fmt.Sprintf("%s %s goes to %s of the agents, and may go to at most %s", where(c), Safe(*c.Item), count, allowed)
	case "item_minimums":
		return fmt.Sprintf("%s %s goes to %s of the agents, and must go to at least %s", where(c), Safe(*c.Item), count, allowed)
	case "agent_conflicts":
		return fmt.Sprintf("%s %s holds %s, which is barred to them", where(c), Safe(*c.Agent), Safe(*c.Item))
	case "item_conflicts":
		return fmt.Sprintf("%s %s holds both %s and %s, which conflict", where(c), Safe(*c.Agent), Safe(*c.Item), Safe(*c.OtherItem))
	}
	return fmt.Sprintf("%s the limit %s is broken", where(c), Safe(c.Limit))
}

func completeness(in *fair.Instance, c *evidence.Case) string {
	switch {
	case c == nil && in.Has(fair.FeatureLimits):
		return "no free seat could go to anyone who may take it"
	case c == nil:
		return "every item is allocated"
	case c.Agent != nil:
		return fmt.Sprintf("%s %s has a free seat, which %s could take", where(c), Safe(*c.Item), Safe(*c.Agent))
	}
	return fmt.Sprintf("%s nobody gets %s", where(c), Safe(*c.Item))
}
