package table

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// findNames returns the field that names the rows best among those that are no
// items, or two for a given name and a surname, or none.
func (t *Table) findNames(fields []*field, header bool) []*field {
	if t.outerNames {
		return fields[len(fields)-1:]
	}
	spare := withFate(fields, leftOut)
	if !header || t.AsIs || t.Opts.Names == Yes {
		if first := fields[0]; t.Opts.Names == Yes || first.fate != holdsTerm && (first.fate == leftOut || t.Opts.Columns == nil) && allNames(t.down(first.Column)) {
			return fields[:1]
		}
		return nil
	}
	rows := label.Agents
	if t.Transpose {
		rows = label.Items
	}
	lead := leading(fields)
	complete := filter(spare[:min(len(spare), maxMargin)], func(f *field) bool {
		return !slices.ContainsFunc(t.below(f), func(c Cell) bool { return c.Text == "" || isAnonymous(c) })
	})
	names := filter(complete, func(f *field) bool { return f.Role == label.Name && allNames(f.cells) })
	given := filter(names, func(f *field) bool { return label.IsGivenName(f.Text) })
	if others := filter(names, func(f *field) bool { return !slices.Contains(given, f) }); given != nil && len(others) == 1 && others[0].Subject == given[0].Subject {
		return []*field{given[0], others[0]}
	}
	identifiers := filter(complete, func(f *field) bool { return f.Role == label.Identifier && f.identifiesRow() && !isAddress(f) })
	for _, fits := range []func(f *field) bool{
		func(f *field) bool {
			return slices.Contains(names, f) && (f.Subject == rows || f.Subject == label.Nobody)
		},
		func(f *field) bool {
			return f == lead && (f.Role == label.None || f.Role == label.Name) && allNames(f.cells) && !hasRepeat(f.cells)
		},
		func(f *field) bool { return slices.Contains(names, f) && !hasRepeat(f.cells) && !t.AgentsInRows },
		func(f *field) bool { return f.Role == label.Contact },
		func(f *field) bool { return slices.Contains(identifiers, f) && f != fields[0] }, // The first may just count the rows.
		func(f *field) bool { return slices.Contains(identifiers, f) },
		func(f *field) bool { return f == lead && f.Role == label.None && allNames(f.cells) }, // to be refused for its repeats
		func(f *field) bool {
			return f == fields[0] && !hasRepeat(f.cells) && (f.Text == "" || f.Subject == rows || allNames(f.cells))
		},
	} {
		if found := filter(complete, fits); found != nil {
			return found[:1]
		}
	}
	return nil
}

// isAnonymous accepts what Microsoft Forms writes where it knows no address.
func isAnonymous(c Cell) bool {
	text := reading.Fold(c.Text)
	return !strings.ContainsAny(text, "@ ") && (strings.HasPrefix(text, "anonym") || strings.HasPrefix(text, "anónim") || text == "anonimo" || text == "anoniem" || text == "匿名")
}

// identifiesRow says whether a field of identifiers or addresses should differ from row to row.
func (f *field) identifiesRow() bool {
	return f.Subject == label.Agents || f.Subject == label.Nobody && (f.Role == label.Contact || isOneWord(f.Text)) || !hasRepeat(f.cells)
}

// isAddress accepts a column of IP addresses, which people share.
func isAddress(f *field) bool {
	_, err := netip.ParseAddr(f.cells[0].Text)
	return err == nil
}

// accountFor says which fields are left out, and refuses two rows from one person.
func (t *Table) accountFor(fields, names []*field) error {
	spare := filter(fields, func(f *field) bool { return f.fate == leftOut && !slices.Contains(names, f) })
	if len(spare) > 0 && spare[0] == fields[0] && (spare[0].Text == "" || len(spare) == 1 && spare[0].Role == label.Identifier && slices.Contains(names, fields[1])) {
		spare = spare[1:] // A numbering before the names needs no word.
	}
	if t.Opts.NameColumn == "" && !t.AsIs && !t.Transpose {
		for _, f := range slices.Concat(names, spare[:min(len(spare), maxMargin)]) {
			if err := t.checkOnce(f, len(names) == 1 && f == names[0]); err != nil {
				return reading.Doubtf(t.nameOffers(fields, []*field{f}), "%s", err)
			}
		}
	}
	if len(spare) > 0 && t.Opts.Columns == nil {
		_, columnSide := t.Sides()
		t.Notef("leaving out %s as no %s (%s); --columns chooses those to read", phrase.Count(len(spare), t.columnNoun()), columnSide.Noun, phrase.QuoteSome(headers(spare)))
	}
	if t.Keys != nil && t.Opts.NameColumn == "" && !t.outerNames && len(names) == 1 && !allNames(t.below(names[0])) {
		t.Warnf([]reading.Offer{reading.Try("reads it as one", "as-is", "")}, "%s is read as the names, and not as an item", t.describe(names[0]))
	}
	return nil
}

// checkOnce refuses two rows with one name, address or ID.
func (t *Table) checkOnce(f *field, isName bool) error {
	cells := t.below(f)
	personal := (f.Role == label.Contact || f.Role == label.Identifier) && f.identifiesRow() && !slices.ContainsFunc(cells, isAnonymous)
	if first, second, found := firstRepeat(cells); found && (personal || isName && t.survey) {
		return fmt.Errorf("%s and %s are both from %s (%s): keep one of them, or if they are two people, give each a name of their own",
			t.row(t.Records[first+1]), t.row(t.Records[second+1]), phrase.Quote(cells[first].Text), t.column(f.Column))
	}
	return nil
}

// labels are the header's cells over the values, or the names beside them.
type labels struct {
	cells []Cell
	title string // of the names: the header's cell over them
}

// cutLabels takes the header and the names out of the table.
func (t *Table) cutLabels(l layout) (header, names *labels) {
	header, names = &labels{}, &labels{}
	for _, column := range t.columns[:l.nameColumns] {
		cells := t.down(column)
		if l.header {
			names.title, cells = cells[0].Text, cells[1:]
		}
		for i, given := range names.cells {
			cells[i].Text = given.Text + " " + cells[i].Text
		}
		names.cells = cells
	}
	t.columns = t.columns[l.nameColumns:]
	if l.header {
		header.cells, t.Records = t.across(l.top), t.Records[1:]
	}
	return header, names
}

// errRepeat is wrapped by the refusal of a name that comes twice.
type errRepeat struct{ error }

// roster returns nil where the table has no such labels.
func (l *labels) roster(s reading.Side, place func(int) string) (*reading.Roster, error) {
	if l.cells == nil {
		return nil, nil
	}
	names := reading.NewRoster(s)
	for k, c := range l.cells {
		err := addName(names, c.Text, c)
		if err != nil && names.Has(c.Text) {
			first, _ := names.Find(c.Text)
			return nil, errRepeat{fmt.Errorf("%s: %w, and the first is at %s", place(k), err, place(first))}
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", place(k), err)
		}
	}
	return names, nil
}

// offerNames adds to the refusal of a repeated name the other columns that may tell the rows apart, and the reading as a long table.
func (t *Table) offerNames(err error, fields, names []*field) error {
	if _, repeats := errors.AsType[errRepeat](err); !repeats {
		return err
	}
	offers := t.nameOffers(fields, names)
	if len(fields) == 3 {
		offers = append(offers, longOffer("reads a row as a pair of an agent and an item", fields))
	}
	return reading.Doubtf(offers, "%s", err)
}

func (t *Table) nameOffers(fields, names []*field) (offers []reading.Offer) {
	for _, f := range withFate(fields[:min(len(fields), maxMargin)], leftOut) {
		if !slices.Contains(names, f) && (f.Role == label.Name || f.Role == label.Contact || f.Role == label.Identifier) {
			offers = append(offers, reading.Try("takes the names from "+phrase.Quote(f.Text), "name-column", fmt.Sprint(f.Column+1)))
		}
	}
	return offers
}

// addName adds the name that a cell gives.
func addName(names *reading.Roster, name string, c Cell) error {
	if c.Kind == FormulaCell {
		return errNoResult
	}
	return names.Add(name)
}
