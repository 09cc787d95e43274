package table

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/internal/written"
)

// Cells returns the folded text of every cell.
func (t *Table) Cells() map[string]bool {
	all := map[string]bool{}
	for _, rec := range t.Records {
		for _, c := range t.cells(rec) {
			all[reading.Fold(c.Text)] = true
		}
	}
	return all
}

// Describe reads a second table, with a row for each agent or for each item, into the main reading. It adds those
// that only it has to the instance, and reads the columns that the flags of the terms name.
func (t *Table) Describe(main *reading.Reader, in *fair.Instance, side reading.Side) error {
	fields, err := t.secondFields()
	if err != nil {
		return err
	}
	if err := t.findTermColumns(fields, side); err != nil {
		return err
	}
	key := t.bestKey(withFate(fields, holdsValues), main, side, side.NamesIn(in))
	if key == nil {
		return t.noKey(side, side.NamesIn(in), fields)
	}
	top, header := t.Records[0], len(key.find(0)) == 0
	if header {
		t.findConflictColumns(fields)
	}
	if err := t.checkSpareTerms(fields, key, header, side); err != nil {
		return err
	}
	t.keepRows(key, header)
	positions, err := t.match(key, main, in)
	if err != nil {
		return err
	}
	if err := t.passTerms(main, side, positions); err != nil {
		return err
	}
	t.handOver(fields, nil, side, positions)
	main.Barrings = append(main.Barrings, t.Barrings...)
	t.accountRows(top, header, side.Noun+"s", "each is one "+side.Noun)
	t.accountColumns(fields, header, func(f *field) (string, string) {
		if slices.Contains(key.fields, f) {
			return reading.RoleNames, "it has the most names of the " + side.Noun + "s"
		}
		return "", ""
	})
	return nil
}

// secondFields cuts off what surrounds a second table, and returns its columns.
func (t *Table) secondFields() ([]*field, error) {
	if len(t.Records) == 0 {
		return nil, errors.New("the table is empty")
	}
	t.dropTitle()
	t.dropComments()
	t.findColumns()
	if t.ragged != nil {
		return nil, t.ragged
	}
	fields := t.fields()
	for _, f := range fields {
		f.why = "no flag names it"
	}
	return fields, nil
}

// checkSpareTerms refuses a column that looks like a limit or an entitlement, and that no flag names.
func (t *Table) checkSpareTerms(fields []*field, key *key, header bool, side reading.Side) error {
	spare := filter(withFate(fields, holdsValues), func(f *field) bool { return !slices.Contains(key.fields, f) })
	numeric := filter(spare, func(f *field) bool { return slices.ContainsFunc(t.down(f.Column), IsNumber) })
	if !header && numeric != nil && len(fields) == 2 {
		return fmt.Errorf("the table has no header, so no flag can name %s: add a first row such as %s,capacity", t.column(numeric[0].Column), side.Noun)
	}
	if !header {
		return nil
	}
	if len(fields) == 1 && fields[0].Role == label.None {
		t.Notef("%s, %s, is read as a header; if it is an %s, add a header above it", t.row(t.Records[0]), phrase.Quote(fields[0].Text), side.Noun)
	}
	for _, f := range numeric {
		role := f.Role
		if role == label.None && (label.IsLimit(f.Text) || len(numeric) == 1 && len(t.Flags) == 0) {
			role = label.Limit
		}
		offers := slices.DeleteFunc(termOffers(f.Text, role, side), func(offer reading.Offer) bool { return t.isFlagged(offer.Flags[0]) })
		if len(offers) > 0 && !t.passesOver(role) && (label.IsMinimum(f.Text) || !t.isFlagged(reading.Flag{Name: side.Noun + "-capacity"}) || role != label.Limit) {
			return reading.Doubtf(append(offers, reading.Try("passes over it", "ignore-constraints", "")), "%s may matter, and no flag names it", t.describe(f))
		}
	}
	if numeric != nil {
		t.Notef("leaving out %s with numbers (%s), since no flag names any", phrase.Count(len(numeric), "column"), phrase.QuoteSome(headers(numeric)))
	}
	return nil
}

func (t *Table) isFlagged(flag reading.Flag) bool {
	return slices.ContainsFunc(reading.AllTerms, func(term reading.Term) bool { return term.Flag == "--"+flag.Name && t.Flags[term] != "" })
}

// keepRows drops the header, and any row of totals.
func (t *Table) keepRows(key *key, header bool) {
	kept := 0
	for i, rec := range t.Records {
		name := key.names[i]
		switch {
		case i == 0 && header:
		case isTotal(name) && len(key.find(i)) == 0:
			t.Notef("leaving out %s, %s, as totals", t.row(rec), phrase.Quote(name))
			t.Assign(t.row(rec), name, reading.RoleLeftOut, whyTotals)
		default:
			t.Records[kept], key.names[kept] = rec, name
			kept++
		}
	}
	t.Records, key.names = t.Records[:kept], key.names[:kept]
}

// match returns the agent or item of each row, having added to the instance those that are new.
func (t *Table) match(key *key, main *reading.Reader, in *fair.Instance) ([]int, error) {
	side, listed := key.side, reading.NewRoster(key.side)
	known := side.NamesIn(in)
	positions, rowOf := make([]int, len(t.Records)), map[int]int{}
	all := reading.RosterOf(side, slices.Clone(known))
	for i, name := range key.names {
		err := listed.Add(name)
		if found := key.find(i); len(found) == 1 {
			positions[i] = found[0]
		} else if err == nil {
			positions[i], err = len(all.Names), all.Add(name)
		}
		if first, twice := rowOf[positions[i]]; twice && err == nil {
			err = fmt.Errorf("the %s %s is also at %s", side.Noun, phrase.Quote(name), t.row(t.Records[first]))
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", t.Place(t.Records[i], key.fields[0].Column), err)
		}
		rowOf[positions[i]] = i
	}
	added := all.Names[len(known):]
	for k, name := range known {
		if _, found := rowOf[k]; !found {
			return nil, fmt.Errorf("the %s %s is not in this table%s", side.Noun, phrase.Quote(name), nearest(name, added, listed.Names))
		}
	}
	if len(added) > 0 {
		t.Notef("%s only in this table (%s), and will take part with nothing stated", isOrAre(len(added), side.Noun), phrase.QuoteSome(added))
	}
	return positions, extend(main, in, side, all.Names)
}

func isOrAre(count int, noun string) string {
	if count == 1 {
		return "1 " + noun + " is"
	}
	return phrase.Count(count, noun) + " are"
}

// nearest ends the refusal of a name with the likeliest of some others, from the first list that has one.
func nearest(name string, lists ...[]string) string {
	for _, list := range lists {
		if near := reading.Nearest(name, list); near != "" && !reading.IsInteger(name) {
			return fmt.Sprintf(": did you mean %s? Spell them alike, or add a row", phrase.Quote(near))
		}
	}
	return ": add a row for it, or correct the name"
}

// extend gives an instance more agents or items, with no values and the default of every term.
func extend(main *reading.Reader, in *fair.Instance, side reading.Side, names []string) error {
	added := len(names) - len(side.NamesIn(in))
	if side == reading.AgentSide {
		in.Agents = names
	} else {
		in.Items = names
	}
	if err := written.CheckSize(in.N(), in.M()); err != nil || added == 0 {
		return err
	}
	in.Values = append(in.Values, make([][]*big.Rat, in.N()-len(in.Values))...)
	for i, row := range in.Values {
		in.Values[i] = append(slices.Clip(row), slices.Repeat([]*big.Rat{main.Blank()}, in.M()-len(row))...)
	}
	for term, numbers := range main.Terms.Numbers {
		if term.Side != side {
			continue
		}
		if err := term.Check(nil); err != nil {
			return fmt.Errorf("%s: %w", phrase.Quote(names[len(names)-1]), err)
		}
		main.Terms.Set(term, append(numbers, make([]*big.Rat, added)...))
	}
	return nil
}

// passTerms converts the columns of the terms, and gives them to the main reading in its order.
func (t *Table) passTerms(main *reading.Reader, side reading.Side, positions []int) error {
	if err := t.converter().readTerms(nil); err != nil {
		return err
	}
	for _, term := range reading.AllTerms {
		column, ok := t.termColumns[term]
		if !ok {
			continue
		}
		if main.Terms.Numbers[term] != nil {
			return fmt.Errorf("%s: both tables have %s; rename one", term.Flag, phrase.Quote(t.Label(term)))
		}
		numbers := make([]*big.Rat, len(positions))
		for i, x := range t.Terms.Numbers[term] {
			numbers[positions[i]] = x
		}
		if i := slices.Index(t.Terms.Numbers[term], nil); i >= 0 {
			t.Notef("%s is empty, so that %s has the default of %s", t.Place(t.Records[i], column), side.Noun, term.Flag)
		}
		main.SetLabelled(term, numbers)
	}
	return nil
}
