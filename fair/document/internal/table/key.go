package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// A key is the columns by which a second table calls the agents, or the items, of the main one.
type key struct {
	side   reading.Side
	fields []*field
	names  []string // for each record
	lookUp func(name string) (position int, ok bool)
	lists  bool // a cell may have several names
}

// parts returns the names in a record.
func (k *key) parts(i int) []string {
	if !k.lists {
		return k.names[i : i+1]
	}
	return reading.SplitList(k.names[i], reading.SeparatorOf(k.names[i]), func(name string) bool {
		_, ok := k.lookUp(name)
		return ok
	})
}

// find returns the positions of those names in a record that the main table has.
func (k *key) find(i int) (positions []int) {
	for _, name := range k.parts(i) {
		if position, ok := k.lookUp(name); ok {
			positions = append(positions, position)
		}
	}
	return positions
}

// matches counts the agents or items that the key finds.
func (k *key) matches() int {
	found := map[int]bool{}
	for i := range k.names {
		for _, position := range k.find(i) {
			found[position] = true
		}
	}
	return len(found)
}

// keys returns the ways to match columns with one side of the main table, in two tiers: by its own names,
// and by its other columns. Numerals in those count only under the same header, since many columns count 1, 2, 3.
func (t *Table) keys(fields []*field, main *reading.Reader, side reading.Side, names []string) (byName, byAlias []*key) {
	roster := reading.RosterOf(side, names)
	own := func(name string) (int, bool) { return roster.LookUp(wholeNumeral(name)) }
	fields = fields[:min(len(fields), maxMargin)]
	for _, f := range fields {
		cells := texts(t.down(f.Column))
		byName = append(byName, &key{side: side, fields: []*field{f}, names: cells, lookUp: own})
		for _, alias := range main.Aliases {
			if alias.Side == side && (label.Key(alias.Header) == label.Key(f.Text) || !reading.IsDigits(cells[len(cells)-1])) {
				byAlias = append(byAlias, &key{side: side, fields: []*field{f}, names: cells, lookUp: alias.LookUp})
			}
		}
	}
	parts := filter(fields, func(f *field) bool {
		return f.Role == label.Name || label.IsSurname(f.Text) || label.IsGivenName(f.Text)
	})
	for _, first := range parts[:min(len(parts), 4)] {
		for _, second := range filter(parts[:min(len(parts), 4)], func(f *field) bool { return f != first }) {
			for _, between := range []string{" ", ", "} {
				joined := texts(t.down(first.Column))
				for i, c := range t.down(second.Column) {
					joined[i] = strings.Trim(joined[i]+between+c.Text, between)
				}
				byName = append(byName, &key{side: side, fields: []*field{first, second}, names: joined, lookUp: own})
			}
		}
	}
	return byName, byAlias
}

// bestKey returns the first key that finds the most, from the first tier that finds any, or nil.
func (t *Table) bestKey(fields []*field, main *reading.Reader, side reading.Side, names []string) (best *key) {
	fields = filter(fields, func(f *field) bool { return f.Role != label.Limit && f.Role != label.Entitlement })
	byName, byAlias := t.keys(fields, main, side, names)
	most := 0
	for _, tier := range [][]*key{byName, byAlias} {
		for _, k := range tier {
			if count := k.matches(); count > most {
				best, most = k, count
			}
		}
		if best != nil {
			return best
		}
	}
	return nil
}

func (t *Table) noKey(side reading.Side, names []string, fields []*field) error {
	if len(names) == 0 {
		return fmt.Errorf("there are no %ss to match", side.Noun)
	}
	var cells []string
	for _, f := range fields[:min(len(fields), maxMargin)] {
		cells = append(cells, texts(t.down(f.Column))...)
	}
	// The names may be numerals in the main table, which were taken for values.
	offers := []reading.Offer{reading.Try("reads the main table's first row and column as names", "header", "yes", "names", "yes")}
	return reading.Doubtf(offers, "no column names the %ss (%s)%s", side.Noun, phrase.QuoteSome(names), nearest(names[0], slices.DeleteFunc(cells, func(c string) bool { return c == "" })))
}

// wholeNumeral makes 7 of 7.0, as pandas writes a column of whole numbers that has a gap.
func wholeNumeral(name string) string {
	if whole, ok := strings.CutSuffix(name, ".0"); ok && reading.IsDigits(whole) {
		return whole
	}
	return name
}
