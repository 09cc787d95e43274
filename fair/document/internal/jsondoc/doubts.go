package jsondoc

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
)

var asOne = []reading.Offer{reading.Try("reads it as one", "as-is", "")}

// checkKeys looks at the names that a matrix's keys gave, for some that are no
// agents or items. What the document lists under "agents" or "items" is not in question.
func (d *draft) checkKeys(in *fair.Instance, keyedAgents, keyedItems bool) error {
	if d.AsIs {
		return nil
	}
	if keyedAgents {
		subjects, values := map[label.Subject]bool{}, false
		for _, name := range in.Agents {
			l := label.Of(name)
			subjects[l.Subject], values = true, values || l.Role == label.Value
			if l.Role == label.Identifier || l.Role == label.Entitlement || subjects[label.Agents] && subjects[label.Items] && values {
				return reading.Doubtf(asOne, `the key %s may not be an agent: write a table as a list of records (orient="records" in pandas)`, phrase.Quote(name))
			}
		}
	}
	if !keyedItems {
		return nil
	}
	suspects := label.Identifiers(in.Values)
	for j, name := range in.Items {
		if slices.Contains(suspects, j) || label.Of(name).Role.IsNeverAnItem() {
			return reading.Doubtf(asOne, `the key %s may not be an item: if it is none, remove it, or choose the keys of records with --columns`, phrase.Quote(name))
		}
	}
	d.noteMisspelt(in)
	return nil
}

// noteMisspelt warns of two items that may be one: no agent values both, and either
// their names are nearly the same, or one agent has the one where all others have the other.
func (d *draft) noteMisspelt(in *fair.Instance) {
	const most = 200 // items that are compared in pairs
	if d.Unlisted != "" {
		return
	}
	blank := d.Blank()
	var partial []int
	listed := make([]int, in.M())
	for _, row := range in.Values {
		for j, x := range row {
			if x != blank {
				listed[j]++
			}
		}
	}
	for j, count := range listed {
		if count < in.N() {
			partial = append(partial, j)
		}
	}
	slices.SortStableFunc(partial, func(j, k int) int { return listed[j] - listed[k] })
	for rank, j := range partial[:min(len(partial), most)] {
		for _, k := range partial[rank+1:] {
			replaces := len(partial) == 2 && listed[j] == 1 && listed[k] == in.N()-1 && in.N() > 2 && in.M() > 2
			if (replaces || reading.AreNear(in.Items[j], in.Items[k])) && !slices.ContainsFunc(in.Values, func(row []*big.Rat) bool { return row[j] != blank && row[k] != blank }) {
				d.Notef(`%s and %s are read as two items, each worth 0 where its key is missing; if they are one, spell them alike, and if not, list the "items"`,
					phrase.Quote(in.Items[j]), phrase.Quote(in.Items[k]))
				return
			}
		}
	}
}
