package table

import (
	"fmt"
	"slices"

	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// sortFields finds the layout of a table in which headers or flags show columns
// that are no items. It leaves any other table, with false, to findLayout.
func (t *Table) sortFields(fields []*field) (l layout, sorted bool, err error) {
	chosen, names, err := t.flaggedFields(fields)
	if err != nil {
		return l, false, err
	}
	flagged := chosen != nil || names != nil || len(t.termColumns) > 0
	l = layout{top: t.Records[0], header: t.hasHeader(fields, chosen, names)}
	if len(t.Records) == 1 && l.header {
		return l, false, errNoValues
	}
	if !flagged && (!l.header || t.AsIs) {
		return l, false, nil
	}
	if l.header && !t.AsIs {
		t.judgeAll(fields, chosen, names)
	}
	if !flagged && t.Keys == nil {
		if plain, err := t.isPlain(fields); plain || err != nil {
			return l, false, err
		}
	}
	if names == nil && t.Opts.Names != No {
		names = t.findNames(fields, l.header)
	}
	for _, f := range names {
		f.fate = leftOut
	}
	if chosen == nil {
		chosen = withFate(fields, holdsValues)
		if doubtful := withFate(fields, inDoubt); doubtful != nil {
			return l, false, t.doubt(doubtful[0], columnsOf(chosen))
		}
	}
	if !flagged && (len(chosen) == len(fields) || t.outerNames && len(chosen) == len(fields)-1) {
		return l, false, nil
	}
	if l.header {
		if err := t.accountFor(fields, names); err != nil {
			return l, false, err
		}
	}
	t.columns, l.nameColumns = columnsOf(slices.Concat(names, chosen)), len(names)
	return l, true, nil
}

// flaggedFields returns the fields of --columns and --name-column, and sets those of the terms aside.
func (t *Table) flaggedFields(fields []*field) (chosen, names []*field, err error) {
	rowSide, _ := t.Sides()
	if err := t.findTermColumns(fields, rowSide); err != nil {
		return nil, nil, err
	}
	if t.Opts.Columns != nil {
		if chosen, err = findAll(fields, t.Opts.Columns); err != nil {
			return nil, nil, fmt.Errorf("--columns: %w", err)
		}
		for _, f := range withFate(fields, holdsValues) {
			f.fate = leftOut
		}
		chosen = filter(chosen, func(f *field) bool { return f.fate != holdsTerm })
		for _, f := range chosen {
			f.fate = holdsValues
		}
		if chosen == nil {
			return nil, nil, errNoValues
		}
	}
	if t.Opts.NameColumn != "" {
		f, err := find(fields, t.Opts.NameColumn)
		if err != nil {
			return nil, nil, fmt.Errorf("--name-column: %w", err)
		}
		if slices.Contains(chosen, f) || f.fate == holdsTerm {
			return nil, nil, fmt.Errorf("--name-column: %s cannot hold both the names and numbers", t.describe(f))
		}
		f.fate, names = leftOut, []*field{f}
	}
	return chosen, names, nil
}

// hasHeader says whether the first record may be taken for a header.
func (t *Table) hasHeader(fields, chosen, names []*field) bool {
	isWord := func(f *field) bool { return f.Class() == NameClass }
	switch {
	case t.Opts.Header != Detect:
		return t.Opts.Header == Yes
	case len(t.termColumns) > 0:
		return true
	case chosen == nil && names == nil:
		return len(t.Records) > 1 && slices.ContainsFunc(fields[1:], isWord)
	}
	return slices.ContainsFunc(withFate(fields, holdsValues), isWord) || fields[0].Text == "" ||
		slices.ContainsFunc(fields, func(f *field) bool { return isWord(f) && f.Role != label.None })
}

// isPlain says whether nothing but the first column is set apart, as in most tables.
// Numerals there, under a label, may still be values.
func (t *Table) isPlain(fields []*field) (bool, error) {
	first := fields[0]
	switch {
	case first.fate == inDoubt, len(withFate(fields[1:], holdsValues)) < len(fields)-1:
		return false, nil
	case first.fate == holdsValues, first.Text == "", first.Text == pandasCorner, t.Opts.Names == Yes:
		return true, nil
	}
	cells := t.below(first)
	switch {
	case !slices.ContainsFunc(cells, IsNumber): // Times serve as names only if they differ.
		return first.Role != label.Time || t.Opts.Names == Detect && !hasRepeat(cells), nil
	case first.Role != label.Identifier && first.Role != label.Name:
		return false, nil
	case slices.ContainsFunc(cells, func(c Cell) bool { return c.Class() == NameClass }):
		return true, nil
	}
	e := edge{where: t.column(first.Column), flag: "--names"}
	return true, e.unsure("it starts with " + phrase.Quote(first.Text) + " and goes on with numerals")
}

// doubt refuses a field that may not be an item. The others are the columns that surely are.
func (t *Table) doubt(f *field, others []int32) error {
	rowSide, columnSide := t.Sides()
	return fmt.Errorf("%s may not be an %s: %s--columns %s leaves it out, and --as-is reads it as one",
		t.describe(f), columnSide.Noun, termHint(f.Text, f.Role, rowSide), ranges(others))
}
