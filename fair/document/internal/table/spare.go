package table

import (
	"fmt"
	"slices"

	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// What could change the result is never left out with a mere warning. This file has the columns
// of that sort: those that mark conflicts, name items, or tell namesakes apart.

// findConflictColumns sets aside the columns whose headers speak of conflicts. "Conflict resolution" with numbers is an item.
func (t *Table) findConflictColumns(fields []*field) {
	if t.AsIs || t.Chances || t.Opts.Header == No || len(t.Records) < 2 {
		return
	}
	for _, f := range fields[min(1, len(fields)):] {
		switch {
		case f.own || f.isInGrid() || f.fate == holdsTerm || f.why == whyColumns || f.why == whyNameColumn:
		case f.Role != label.Conflict && (!label.IsConflict(f.Text) || !slices.ContainsFunc(t.below(f), isWord) || slices.ContainsFunc(t.below(f), IsNumber)):
		case t.IgnoreConstraints:
			f.settle(leftOut, "--ignore-constraints passes over conflicts")
		default:
			f.settle(holdsConflicts, "its header speaks of conflicts")
		}
	}
}

// handOver tells the reading what the rows say beside their values: their conflicts, and the other names by which a second
// table may call them. Positions, if not nil, has the agent or item of each row.
func (t *Table) handOver(fields, names []*field, side reading.Side, positions []int) {
	position := func(i int) int {
		if positions == nil {
			return i
		}
		return positions[i]
	}
	if records := t.Records; side == reading.AgentSide && positions == nil {
		t.PlaceOfAgent = func(i int) string { return t.row(records[i]) }
	}
	for _, f := range withFate(fields, holdsConflicts) {
		t.Warnf([]reading.Offer{reading.Try("passes over it", "ignore-constraints", "")}, "%s is read as lists of conflicts", t.describe(f))
		for i, c := range t.down(f.Column) {
			if c.Text != "" {
				t.Barrings = append(t.Barrings, reading.Barring{Side: side, Position: position(i), List: c.Text, Where: t.Place(t.Records[i], f.Column)})
			}
		}
	}
	for _, f := range fields[:min(len(fields), maxMargin)] {
		identifies := f.Role == label.Name || f.Role == label.Contact || f.Role == label.Identifier
		if t.Join == nil || !identifies || f.fate != leftOut || slices.Contains(names, f) {
			continue
		}
		alias := reading.Alias{Side: side, Header: f.Text, Positions: map[string]int{}}
		for i, c := range t.down(f.Column) {
			alias.Add(c.Text, position(i))
		}
		t.Aliases = append(t.Aliases, alias)
	}
}

// checkNamedItems refuses to leave out a column most of whose cells name items, unless --columns has chosen the others.
func (t *Table) checkNamedItems(fields, names []*field, items *reading.Roster) error {
	if items == nil || t.Opts.Columns != nil {
		return nil
	}
	isItem := func(name string) bool { return !reading.IsDigits(name) && items.Knows(name) }
	spare := filter(withFate(fields, leftOut), func(f *field) bool { return !f.own && !slices.Contains(names, f) && !label.IsConflict(f.Text) })
	for _, f := range spare[:min(len(spare), maxMargin)] {
		cells := slices.DeleteFunc(texts(t.down(f.Column)), func(text string) bool { return text == "" || reading.MeansNone(text) })
		separator, naming := reading.SeparatorOf(cells...), 0
		for _, cell := range cells {
			if listed := reading.SplitList(cell, separator, isItem); len(listed) > 0 && isItem(listed[0]) {
				naming++
			}
		}
		if 2*naming <= len(cells) {
			continue
		}
		offers := []reading.Offer{reading.Try("leaves it out", "columns", ranges(t.columns)), wishesOffer("reads it alone, as wishes", []*field{f})}
		return reading.Doubtf(offers, "%s names %ss, so it may matter; if they are barred, head it \"Conflicts\"", t.describe(f), items.Noun)
	}
	return nil
}

// checkUnreadWishes refuses to leave out a series of columns that look like wishes, unless they name the rows.
func (t *Table) checkUnreadWishes(fields, names, chosen []*field) error {
	spare := filter(withFate(fields, leftOut), func(f *field) bool { return !f.own && f.Role == label.None })
	if t.Opts.Columns != nil || t.Wishes == No || t.Transpose || len(spare) > maxMargin {
		return nil
	}
	for _, series := range t.likeWishes(spare) {
		if !slices.ContainsFunc(texts(t.below(series[0])), t.poolOf(names).has) {
			return reading.Doubtf([]reading.Offer{wishesOffer("reads them so", series), columnsOffer("leaves them out", chosen)},
				"the cells under %s may be wishes, which name items", phrase.QuoteSome(headers(series)))
		}
	}
	return nil
}

// checkNamesakes refuses to make one agent, or one item, of rows of a long table that another column tells apart.
func (t *Table) checkNamesakes(fields, long []*field) error {
	if t.AsIs {
		return nil
	}
	h := longHeaderOf(fields)
	for k, others := range [][]*field{h.agents, h.items} {
		for _, other := range filter(others, func(f *field) bool { return !slices.Contains(long, f) && slices.Contains(others, long[k]) }) {
			first, second, found := firstSplit(t.below(long[k]), t.below(other))
			if !found {
				continue
			}
			apart := slices.Clone(long)
			apart[k] = other
			offers := []reading.Offer{longOffer("takes the names from that column", apart), longOffer("reads them as one", long)}
			offers[1].Flags = append(offers[1].Flags, reading.Flag{Name: "as-is"})
			return reading.Doubtf(offers, "%s and %s both have %s, but %s tells them apart",
				t.row(t.Records[first+1]), t.row(t.Records[second+1]), phrase.Quote(t.below(long[k])[first].Text), t.describe(other))
		}
	}
	return nil
}

// firstSplit finds two rows with equal cells in a, and unequal ones in b.
func firstSplit(a, b []Cell) (first, second int, found bool) {
	rowOf := map[string]int{}
	for i, c := range a {
		first, seen := rowOf[c.Text]
		switch {
		case b[i].Text == "":
		case !seen:
			rowOf[c.Text] = i
		case b[first].Text != b[i].Text && reading.Fold(b[first].Text) != reading.Fold(b[i].Text):
			return first, i, true
		}
	}
	return 0, 0, false
}

// markedRows says, for each record, whether a column that marks conflicts marks it.
func (t *Table) markedRows(f *field) ([]bool, error) {
	marked, signs := make([]bool, len(t.Records)), map[bool]bool{}
	for i, c := range t.down(f.Column) {
		if c.Text == "" || reading.MeansNone(c.Text) || truths[c.Text] == "0" || c.Text == "0" || c.Text == "0.0" {
			continue
		}
		marked[i] = f.Role == label.Conflict || label.IsConflict(f.Text) || label.IsConflict(c.Text) || f.Text == ""
		if n, ok := parseNumeral(c.Text); ok && marked[i] {
			if signs[n.point != "" && n.point[0] == '-'] = true; len(signs) > 1 {
				return nil, fmt.Errorf("%s: the marks of conflicts have both signs, and a pair cannot be forced: keep only the rows that bar one", t.Place(t.Records[i], f.Column))
			}
		}
	}
	return marked, nil
}

// marksConflicts accepts a long table's column that has the word for one in its header, or as a cell.
func (t *Table) marksConflicts(f *field) bool {
	isMark := func(c Cell) bool {
		return len(c.Text) < len("conflict of interests") && label.Of(c.Text).Role == label.Conflict
	}
	return !f.own && (label.IsConflict(f.Text) || f.Subject == label.Nobody && f.Role != label.Contact && slices.ContainsFunc(t.below(f), isMark))
}
