package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair"
)

// Read says on one line what was read, with the first few names and any
// entitlements or limits, so that a misreading shows at a glance. The outcome may be nil.
func Read(in *fair.Instance, outcome fair.Outcome) string {
	text := fmt.Sprintf("%s. Agents: %s. Items: %s.", Subject(in, outcome), firstFew(in.Agents), firstFew(in.Items))
	if in.Has(fair.FeatureEntitlements) {
		var weights []string
		for _, w := range in.Weights() {
			weights = append(weights, Fraction(w))
		}
		text += " Entitlements: " + firstFew(weights) + "."
	}
	if in.Has(fair.FeatureLimits) {
		text += " Limits: " + strings.Join(Limits(in), "; ") + "."
	}
	return text
}

// Limits sums up each sort of limit that an instance has, as in "at most 2 items an agent".
func Limits(in *fair.Instance) (phrases []string) {
	b := in.Bounds()
	count := func(bound string, counts []int, usual int, noun, each string) {
		if !slices.ContainsFunc(counts, func(k int) bool { return k != usual }) {
			return
		}
		set := slices.DeleteFunc(slices.Clone(counts), func(k int) bool { return k == fair.NoLimit })
		amount := Count(slices.Max(set), noun)
		if slices.Min(set) < slices.Max(set) {
			amount = fmt.Sprint(slices.Min(set), " to ", amount)
		}
		if len(set) < len(counts) {
			each = fmt.Sprintf("for %d of the agents", len(set))
		}
		phrases = append(phrases, bound+" "+amount+" "+each)
	}
	count("at most", b.AgentCapacities, fair.NoLimit, "item", "an agent")
	count("at least", b.AgentMinimums, 0, "item", "an agent")
	count("at most", b.ItemCapacities, 1, "agent", "an item")
	count("at least", b.ItemMinimums, 0, "agent", "an item")
	if barred := len(slices.Concat(b.AgentConflicts...)); barred > 0 {
		phrases = append(phrases, Count(barred, "conflict")+" between an agent and an item")
	}
	if clashes := len(slices.Concat(b.ItemConflicts...)) / 2; clashes > 0 {
		phrases = append(phrases, Count(clashes, "conflict")+" between two items")
	}
	if phrases == nil { // the only limit lifts the rule that every chore is given out
		return []string{"items may be left out"}
	}
	return phrases
}

// firstFew lists the start of a list of users' texts: "Ann, Bob, Cy, Di and 3 more".
func firstFew(texts []string) string {
	const shown, longest = 4, 24
	if len(texts) == 0 {
		return "none"
	}
	var few []string
	for _, text := range texts[:min(len(texts), shown)] {
		if runes := []rune(text); len(runes) > longest {
			text = string(runes[:longest-1]) + "…"
		}
		few = append(few, Safe(text))
	}
	list := strings.Join(few, ", ")
	if len(texts) > shown {
		list += fmt.Sprintf(" and %d more", len(texts)-shown)
	}
	return list
}

// Claims lists claims as [Claim] gives each.
func Claims(claims []fair.Claim) string {
	texts := make([]string, len(claims))
	for k, claim := range claims {
		texts[k] = Claim(claim)
	}
	return strings.Join(texts, ", ")
}
