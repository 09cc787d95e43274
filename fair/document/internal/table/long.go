package table

import (
	"errors"
	"fmt"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// maxLongRows bounds a long table, which has a row for each pair of an agent and an item.
const maxLongRows = 5_000_000

// A longHeader is the fields that may be a long table's agents, items and values, the likeliest first.
type longHeader struct{ agents, items, values []*field }

func longHeaderOf(fields []*field) longHeader {
	var h longHeader
	for _, role := range []label.Role{label.Name, label.Contact, label.Identifier, label.Value} {
		for _, f := range filter(fields, func(f *field) bool { return f.Role == role && f.fate == holdsValues }) {
			switch {
			case role == label.Value:
				h.values = append(h.values, f)
			case f.Subject == label.Items:
				h.items = append(h.items, f)
			case f.Subject == label.Agents || role != label.Identifier:
				h.agents = append(h.agents, f)
			}
		}
	}
	return h
}

// parts counts which of the three the header has.
func (h longHeader) parts() int {
	return min(len(h.agents), 1) + min(len(h.items), 1) + min(len(h.values), 1)
}

// mayBeLong looks for a long table's header among the first records.
func (t *Table) mayBeLong() bool {
	return t.Opts.Long != nil || slices.ContainsFunc(t.Records[:maxTitleRows], func(rec Record) bool {
		var fields []*field
		for _, c := range t.firstCells(rec, maxMargin) {
			fields = append(fields, &field{Label: label.Of(c.Text)})
		}
		return longHeaderOf(fields).parts() == 3
	})
}

// longTable makes an instance of a table that has a row for each pair, and returns nil for any other.
func (t *Table) longTable(fields []*field) (*fair.Instance, error) {
	if t.ragged != nil {
		return nil, t.ragged
	}
	long, err := t.findLong(fields)
	if long == nil || err != nil {
		return nil, err
	}
	return t.pivot(fields, long)
}

// findLong returns the agent, item and value fields of a long table, or nil for a table that is not.
func (t *Table) findLong(fields []*field) ([]*field, error) {
	if t.Opts.Long != nil {
		long, err := findAll(fields, t.Opts.Long)
		if err == nil && len(long) != 3 {
			err = errors.New("it takes three columns, AGENT,ITEM,VALUE")
		}
		if err != nil {
			return nil, fmt.Errorf("--long: %w", err)
		}
		return long, t.findTermColumns(fields, reading.AgentSide, reading.ItemSide)
	}
	if t.AsIs || t.Opts.Columns != nil || t.Opts.NameColumn != "" || t.Opts.Header == No || t.outerNames || len(t.Records) < 2 || len(fields) > maxMargin {
		return nil, nil
	}
	h := longHeaderOf(fields)
	key := slices.Concat(h.agents, h.items)
	if h.parts() < 2 || t.Transpose && h.items != nil && !hasRepeat(t.below(h.items[0])) {
		return nil, t.checkPairs(fields, key != nil)
	}
	var unknown []*field // columns of numbers under other headers
	for k, c := range t.across(t.Records[1]) {
		if f := fields[k]; f.Role == label.None && f.Text != "" && c.Class() != NameClass && !t.isTermLabel(f.Text) && !label.IsConflict(f.Text) {
			unknown = append(unknown, f)
		}
	}
	switch repeats := hasRepeat(t.below(key[0])); {
	case h.parts() == 3 && len(h.values) == 1 && unknown == nil && !t.Transpose:
		return t.recognizedLong(fields, h)
	case !repeats || len(fields) < 3:
	case h.parts() == 3, len(unknown) <= 1 && h.values != nil, h.values == nil && (len(fields) == 3 || arePairs(t.below(h.agents[0]), t.below(h.items[0]))):
		return nil, t.perhapsLong(h, fields)
	}
	return nil, nil
}

// recognizedLong accounts for the other fields of a table whose header has all three parts.
func (t *Table) recognizedLong(fields []*field, h longHeader) ([]*field, error) {
	if err := t.findTermColumns(fields, reading.AgentSide, reading.ItemSide); err != nil {
		return nil, err
	}
	long := []*field{h.agents[0], h.items[0], h.values[0]}
	spare := filter(fields, func(f *field) bool {
		return f.fate != holdsTerm && f.Text != "" && !slices.Contains(long, f) && !t.marksConflicts(f)
	})
	for _, f := range spare {
		if (f.Role == label.Entitlement || f.Role == label.Limit) && !t.passesOver(f.Role) {
			offers := slices.Concat(termOffers(f.Text, f.Role, reading.AgentSide), termOffers(f.Text, f.Role, reading.ItemSide))
			return nil, reading.Doubtf(append(offers, longOffer("leaves it out", long)), "%s may matter", t.describe(f))
		}
	}
	if spare != nil {
		t.Notef("leaving out %s of this long table (%s); --long chooses those to read", phrase.Count(len(spare), t.columnNoun()), phrase.QuoteSome(headers(spare)))
	}
	return long, nil
}

// perhapsLong refuses a table that may be long, with the likeliest columns. Where no header tells the agents from the items, both orders are.
func (t *Table) perhapsLong(h longHeader, fields []*field) error {
	const most = 2 // of each part
	rest := filter(fields, func(f *field) bool { return f.Role == label.None && f.Text != "" })
	parts := [][]*field{h.agents, h.items, h.values}
	for k, group := range parts {
		if group == nil && len(rest) > 0 {
			group, rest = rest[:1], rest[1:]
		}
		parts[k] = group[:min(len(group), most)]
	}
	var offers []reading.Offer
	for _, agent := range parts[0] {
		for _, item := range parts[1] {
			for _, value := range parts[2] {
				offers = append(offers, longOffer("reads it so", []*field{agent, item, value}))
				if agent.Subject != label.Agents && item.Subject != label.Items {
					offers = append(offers, longOffer("reads it so, with the items first", []*field{item, agent, value}))
				}
			}
		}
	}
	return reading.Doubtf(append(offers, reading.Try("reads a row as an agent", "as-is", "")),
		"this may be a long table, with a row for each agent and item (--long takes the columns of the agent, the item and the value)")
}

func longOffer(does string, long []*field) reading.Offer {
	return reading.Try(does, "long", fmt.Sprintf("%d,%d,%d", long[0].Column+1, long[1].Column+1, long[2].Column+1))
}

// checkPairs refuses three columns of which the first two list pairs, whatever the header says.
func (t *Table) checkPairs(fields []*field, hinted bool) error {
	if fields[0].Text == "" {
		fields = fields[1:]
	}
	if len(fields) != 3 {
		return nil
	}
	a, b := t.down(fields[0].Column), t.down(fields[1].Column)
	if fields[2].Class() == NameClass {
		a, b = a[1:], b[1:]
	}
	// Among few rows of small values, every pair is too often there by chance.
	const many = 6
	inLoops := (hinted || len(a) >= many) && (isSortedGrid(a, b) || isSortedGrid(b, a))
	endsInValues := fields[2].Role == label.Value && fields[1].Role != label.Value
	underIndices := label.AreIndices(fields[0].Text, fields[1].Text) && hasRepeat(a)
	listsPairs := arePairs(a, b) && (allNames(a) && allNames(b) || inLoops || endsInValues)
	if underIndices || listsPairs {
		return t.perhapsLong(longHeader{fields[:1], fields[1:2], fields[2:]}, nil)
	}
	return nil
}

// arePairs says whether two columns each repeat a cell, but never both at once.
func arePairs(a, b []Cell) bool {
	pairs := map[[2]string]bool{}
	for i := range a {
		pairs[[2]string{a[i].Text, b[i].Text}] = true
	}
	return len(pairs) == len(a) && hasRepeat(a) && hasRepeat(b)
}

// isSortedGrid says whether inner goes through one cycle for each cell of outer, as two nested loops would write them.
func isSortedGrid(outer, inner []Cell) bool {
	cycle := slices.IndexFunc(outer, func(c Cell) bool { return c.Text != outer[0].Text })
	if cycle < 2 || len(outer)%cycle != 0 {
		return false
	}
	for i := range outer {
		if inner[i].Text != inner[i%cycle].Text || outer[i].Text != outer[i-i%cycle].Text {
			return false
		}
	}
	return true
}
