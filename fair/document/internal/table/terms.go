package table

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// findTermColumns sets aside the columns that the flags of the terms name, for the sides that have a row each.
func (t *Table) findTermColumns(fields []*field, sides ...reading.Side) error {
	t.termColumns = map[reading.Term]int32{}
	for _, term := range reading.AllTerms {
		name := t.Label(term)
		if name == "" || !slices.Contains(sides, term.Side) || t.Opts.Header == No {
			continue
		}
		f, err := named(fields, name)
		if err != nil {
			return fmt.Errorf("%s: %w", term.Flag, err)
		}
		if f != nil {
			f.fate, t.termColumns[term] = holdsTerm, f.Column
		}
	}
	return nil
}

// cutTermRows takes out the rows that the flags of the terms name, and refuses
// any other that is called like one, or like something else that is no item.
func (t *Table) cutTermRows(names *labels) (map[reading.Term]Record, error) {
	rowSide, columnSide := t.Sides()
	rows, kept := map[reading.Term]Record{}, 0
	for i, name := range names.cells {
		rec, taken := t.Records[i], false
		for _, term := range reading.AllTerms {
			if wanted := t.Label(term); wanted != "" && term.Side == columnSide && reading.Fold(wanted) == reading.Fold(name.Text) {
				if _, twice := rows[term]; twice {
					return nil, fmt.Errorf("%s: %s is the name of more than one row", term.Flag, phrase.Quote(wanted))
				}
				rows[term], taken = rec, true
				t.Assign(t.row(rec), name.Text, term.Role(), term.Flag+" names it")
			}
		}
		if taken {
			continue
		}
		switch role := label.Of(name.Text).Role; {
		case t.AsIs:
		case t.passesOver(role):
			t.Notef("leaving out %s, %s, as no %s", t.row(rec), phrase.Quote(name.Text), rowSide.Noun)
			t.Assign(t.row(rec), name.Text, reading.RoleLeftOut, "a flag overrules it")
			continue
		case role == label.Entitlement, role == label.Limit, t.Transpose && role.IsNeverAnItem():
			return nil, reading.Doubtf(append(termOffers(name.Text, role, columnSide), reading.Try("reads it as one", "as-is", "")),
				"%s, %s, may not be an %s", t.row(rec), phrase.Quote(name.Text), rowSide.Noun)
		}
		t.Records[kept], names.cells[kept] = rec, name
		kept++
	}
	if names.cells != nil {
		t.Records, names.cells = t.Records[:kept], names.cells[:kept]
	}
	return rows, nil
}

// passesOver says whether a flag overrules the columns or rows of a role.
func (t *Table) passesOver(role label.Role) bool {
	return role == label.Limit && t.IgnoreConstraints || role == label.Entitlement && t.Flags[reading.Entitlements] != ""
}

// termOffers has the flag that reads a column or row as a term of one side.
func termOffers(name string, role label.Role, side reading.Side) []reading.Offer {
	switch {
	case role == label.Entitlement && side == reading.AgentSide:
		return []reading.Offer{reading.Try("reads it as the entitlements", "entitlements", name)}
	case role == label.Limit && label.IsMinimum(name):
		return []reading.Offer{reading.Try("reads it as each "+side.Noun+"'s minimum", side.Noun+"-minimum", name)}
	case role == label.Limit:
		return []reading.Offer{reading.Try("reads it as each "+side.Noun+"'s capacity", side.Noun+"-capacity", name)}
	}
	return nil
}

// readTerms converts the columns and rows of the terms.
func (c *converter) readTerms(rows map[reading.Term]Record) error {
	for _, term := range reading.AllTerms {
		var err error
		if column, ok := c.termColumns[term]; ok {
			err = c.readTerm(term, c.down(column), func(i int) Record { return c.Records[i] })
		} else if rec, ok := rows[term]; ok {
			err = c.readTerm(term, c.across(rec), func(int) Record { return rec })
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *converter) readTerm(term reading.Term, cells []Cell, record func(int) Record) error {
	c.negate, c.currency = false, ""
	numbers := make([]*big.Rat, len(cells))
	for k, cell := range cells {
		var err error
		if n, ok := parseNumeral(cell.Text); ok && c.mark == 0 && cell.Kind == typedCell && n.mark() != 0 {
			c.mark, c.because = n.mark(), fmt.Sprintf("%s has %s", c.Place(record(k), cell.Column), phrase.Quote(cell.Text))
		}
		if cell.Text != "" {
			numbers[k], err = c.number(cell)
		}
		if err == nil {
			err = term.Check(numbers[k])
		}
		if err != nil {
			return fmt.Errorf("%s: %w", c.Place(record(k), cell.Column), err)
		}
	}
	c.SetLabelled(term, numbers)
	return nil
}

// isTermLabel says whether the flag of some term gives this name.
func (t *Table) isTermLabel(name string) bool {
	return slices.ContainsFunc(reading.AllTerms, func(term reading.Term) bool { return reading.Fold(t.Label(term)) == reading.Fold(name) })
}
