package explain

import (
	"fmt"
	"strings"

	"github.com/certify-fair/certify/fair"
)

// Read says on one line what was read, with the first few names, so that a
// misreading shows at a glance. The outcome may be nil.
func Read(in *fair.Instance, outcome fair.Outcome) string {
	return fmt.Sprintf("%s. Agents: %s. Items: %s.", Subject(in, outcome), firstFew(in.Agents), firstFew(in.Items))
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
