package table

import (
	"fmt"
	"slices"

	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// sortFields finds the layout of a table in which headers or flags show columns
// that are no items. It leaves any other table, with false, to findLayout.
func (t *Table) sortFields(fields []*field) (l layout, sorted bool, err error) {
	chosen, names, err := t.flaggedFields(fields)
	if err != nil {
		return l, false, err
	}
	t.findConflictColumns(fields)
	flagged := chosen != nil || names != nil || len(t.termColumns) > 0 || withFate(fields, holdsConflicts) != nil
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
			return l, false, t.doubt(doubtful, chosen)
		}
		if err := t.checkUnreadWishes(fields, names, chosen); err != nil {
			return l, false, err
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
			f.settle(leftOut, "--columns does not name it")
		}
		chosen = filter(chosen, func(f *field) bool { return f.fate != holdsTerm })
		for _, f := range chosen {
			f.settle(holdsValues, whyColumns)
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
		f.fate, f.why, names = leftOut, whyNameColumn, []*field{f}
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
	case first.fate == inDoubt, first.fate == leftOut && first.why == whyEmpty, len(withFate(fields[1:], holdsValues)) < len(fields)-1:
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
	e := edge{where: t.column(first.Column), flag: "names"}
	return true, e.unsure("it starts with " + phrase.Quote(first.Text) + " and goes on with numerals")
}

// doubt refuses the first of some fields that may not be items. The chosen ones surely are.
func (t *Table) doubt(doubtful, chosen []*field) error {
	rowSide, columnSide := t.Sides()
	f, leaves := doubtful[0], "leaves it out"
	var grids []reading.Offer
	for _, other := range filter(doubtful, (*field).isInGrid) {
		if grid := filter(doubtful, func(g *field) bool { return g.isInGrid() && g.question == other.question }); grid[0] == other && len(grids) < maxMargin {
			grids = append(grids, columnsOffer("reads the grid "+phrase.Quote(other.question), grid))
		}
	}
	if grids != nil && len(chosen) > 0 {
		leaves = "reads the grid " + phrase.Quote(chosen[0].question)
	}
	offers := slices.Concat(termOffers(f.Text, f.Role, rowSide), []reading.Offer{columnsOffer(leaves, chosen)}, grids)
	switch {
	case !t.survey:
		offers = append(offers, reading.Try("reads it as one", "as-is", ""))
	case grids == nil:
		all := slices.SortedFunc(slices.Values(slices.Concat(chosen, doubtful)), func(a, b *field) int { return int(a.Column - b.Column) })
		offers = append(offers, columnsOffer("reads it as one", all))
	}
	return reading.Doubtf(offers, "%s may not be an %s, since %s", t.describe(f), columnSide.Noun, f.why)
}
