package table

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/internal/written"
	"github.com/certify-fair/certify/rational"
)

// A wishing is the columns whose cells name items.
type wishing struct {
	fields []*field
	ticks  bool // a list in a cell has no order
	why    string
}

// A wish is an item that a row names, at a place from 1.
type wish struct {
	Cell
	row, place int
}

// wishes makes an instance of a table whose cells name items.
func (t *Table) wishes(fields, names []*field, w *wishing) (*fair.Instance, error) {
	header, err := t.hasWishHeader(fields, w.fields)
	if err != nil {
		return nil, err
	}
	if names, err = t.sortBeside(fields, names, w, header); err != nil {
		return nil, err
	}
	t.columns = columnsOf(slices.Concat(names, w.fields))
	l := layout{top: t.Records[0], header: header, nameColumns: len(names)}
	_, people := t.cutLabels(l)
	if len(t.Records) == 0 {
		return nil, errNoValues
	}
	agents, err := people.roster(reading.AgentSide, func(i int) string { return t.Place(t.Records[i], people.cells[i].Column) })
	if err != nil {
		return nil, t.offerNames(err, fields, names)
	}
	wishes := t.listWishes(w.fields, header)
	if k := slices.IndexFunc(wishes, func(w wish) bool { return w.isError() && !t.isListed(w.Text) }); k >= 0 {
		return nil, fmt.Errorf("%s: %s is a spreadsheet's error, and names no item; correct the cell, or empty it", t.Place(t.Records[wishes[k].row], wishes[k].Column), phrase.Quote(wishes[k].Text))
	}
	items, itemOf, err := t.distinct(reading.ItemSide, len(wishes), func(k int) (Cell, Record) { return wishes[k].Cell, t.Records[wishes[k].row] })
	if err != nil {
		return nil, err
	}
	if len(wishes) == 0 {
		return nil, errors.New("nobody names any item")
	}
	if err := cmp.Or(written.CheckSize(len(t.Records), len(items.Names)), t.converter().readTerms(nil), t.checkNamedItems(fields, names, items)); err != nil {
		return nil, err
	}
	values := reading.Filled(len(t.Records), len(items.Names), t.Blank())
	for k, wish := range slices.Backward(wishes) { // A repeated wish counts at its first place.
		values[wish.row][itemOf[k]] = t.number(wish.place, w.ticks)
	}
	t.noteWishes(w, items)
	t.account(l, fields, names, w.fields, w.role(), w.why)
	t.handOver(fields, names, reading.AgentSide, nil)
	t.Ranks, t.AreWishes = !w.ticks, !w.ticks
	return t.Instance(agents, items, values, t.Costs)
}

func (w *wishing) role() string {
	if w.ticks {
		return reading.RoleValues
	}
	return reading.RolePlaces
}

// number is what stands in the matrix for a wish: its place, or 1 for a tick.
func (t *Table) number(place int, tick bool) *big.Rat {
	if tick {
		place = 1
	}
	if t.Costs {
		place = -place
	}
	return rational.Int(place)
}

// hasWishHeader says whether the first record is a header. Its cells are words either way, so only what they say can tell.
func (t *Table) hasWishHeader(fields, wishes []*field) (bool, error) {
	if t.Opts.Header != Detect {
		return t.Opts.Header == Yes, nil
	}
	isLabelled := func(f *field) bool {
		return f.own || f.fate == holdsTerm || label.Of(f.Text).Role != label.None || label.StepOf(f.Text).Choice || isLabel(f.Text)
	}
	recurs := t.poolOf(wishes)
	switch {
	case fields[0].Text == "", isLabelled(fields[0]):
		return true, nil
	case slices.ContainsFunc(wishes, func(f *field) bool {
		return slices.ContainsFunc(t.namesIn(f.Text, reading.SeparatorOf(f.Text)), recurs.has)
	}):
		return false, nil
	case slices.ContainsFunc(fields, isLabelled):
		return true, nil
	}
	return false, reading.Doubtf([]reading.Offer{reading.Try("reads it as a header", "header", "yes"), reading.Try("reads it as wishes", "header", "no")},
		"%s may be a header, or someone's wishes", t.row(t.Records[0]))
}

// sortBeside sets the other columns aside, and returns those of the names.
func (t *Table) sortBeside(fields, names []*field, w *wishing, header bool) ([]*field, error) {
	for _, f := range withFate(fields, holdsValues) {
		f.settle(leftOut, "it holds no wishes")
	}
	for _, f := range w.fields {
		f.settle(holdsValues, w.why)
	}
	if names == nil && t.Opts.Names != No {
		names = t.findNames(fields, header)
	}
	// Wishes are of no use without names, so a column of them serves even if it has numerals or gaps.
	spare := filter(withFate(fields, leftOut), func(f *field) bool { return f.Role == label.Name && !f.own || f == fields[0] && !header })
	if names == nil && t.Opts.Names != No && spare != nil {
		names = spare[:1]
	}
	if !header {
		return names, nil
	}
	for _, f := range withFate(fields, leftOut) {
		if (f.Role == label.Entitlement || f.Role == label.Limit) && !t.passesOver(f.Role) && t.Opts.Columns == nil && slices.ContainsFunc(t.below(f), IsNumber) {
			f.why = "its header speaks of an entitlement or a limit"
			return nil, reading.Doubtf(append(termOffers(f.Text, f.Role, reading.AgentSide), columnsOffer("leaves it out", w.fields)), "%s may matter, since %s", t.describe(f), f.why)
		}
	}
	return names, t.accountFor(fields, names)
}

// listWishes returns the wishes of each row in turn, in the order of their places.
func (t *Table) listWishes(fields []*field, header bool) (wishes []wish) {
	columns, places := make([][]Cell, len(fields)), placesOf(fields, header)
	for k, f := range fields {
		columns[k] = t.down(f.Column)
	}
	separator := ""
	if len(fields) == 1 && !label.StepOf(fields[0].Text).Choice {
		separator = reading.SeparatorOf(texts(columns[0])...)
	}
	var none []string
	for i := range t.Records {
		first := len(wishes)
		for k, column := range columns {
			for later, name := range t.namesIn(column[i].Text, separator) {
				if !t.meansNoWish(name) {
					wishes = append(wishes, wish{Cell{name, column[i].Column, column[i].Kind}, i, places[k] + later})
				} else if !slices.Contains(none, name) {
					none = append(none, name)
				}
			}
		}
		slices.SortStableFunc(wishes[first:], func(a, b wish) int { return a.place - b.place })
	}
	if zeroMeansNone(wishes) && !t.isListed("0") {
		wishes, none = slices.DeleteFunc(wishes, func(w wish) bool { return w.Text == "0" }), append(none, "0")
	}
	if none != nil {
		t.Notef("%s is read as no wish; an item of that name must stand in --item-table", phrase.QuoteSome(none))
	}
	if separator == "," && t.Listed == nil {
		t.Notef("the lists in %s are cut at each comma; a name with a comma in it must stand in --item-table", t.column(fields[0].Column))
	}
	return wishes
}

// placesOf takes the places from the headers if each has its own, and otherwise from the order of the columns.
func placesOf(fields []*field, header bool) []int {
	numbers, inOrder := make([]int, len(fields)), make([]int, len(fields))
	for k, f := range fields {
		if step := label.StepOf(f.Text); step.Choice && header {
			numbers[k] = step.Number
		}
		inOrder[k] = k + 1
	}
	if sorted := slices.Compact(slices.Sorted(slices.Values(numbers))); len(sorted) < len(fields) || sorted[0] != 1 {
		return inOrder
	}
	return numbers
}

func (t *Table) namesIn(cell, separator string) []string {
	return reading.SplitList(cell, separator, t.isListed)
}

// isListed says whether the table of items, if there is one, has a cell with this name.
func (t *Table) isListed(name string) bool { return t.Listed[reading.Fold(name)] }

func (t *Table) meansNoWish(name string) bool {
	mark := t.markFor(reading.Fold(name))
	return (reading.MeansNone(name) || mark != nil) && !t.isListed(name)
}

// zeroMeansNone says whether 0 fills up the rows: it ends every row that has it, and one has it twice.
func zeroMeansNone(wishes []wish) (twice bool) {
	for k, w := range wishes {
		if k > 0 && wishes[k-1].row == w.row && wishes[k-1].Text == "0" {
			if twice = true; w.Text != "0" {
				return false
			}
		}
	}
	return twice
}

// noteWishes says what was assumed, and warns of names that may be slips.
func (t *Table) noteWishes(w *wishing, items *reading.Roster) {
	const most = 1000 // items that are compared in pairs
	where := fmt.Sprintf("the cells under %s", phrase.QuoteSome(headers(w.fields)))
	switch {
	case w.ticks && t.Wishes == Detect:
		t.Warnf([]reading.Offer{reading.Try("reads each list as an order of preference", "wishes", "")}, "%s are read as lists of ticked items, each worth 1", where)
	case t.Wishes == Detect:
		t.Warnf([]reading.Offer{reading.Try("reads no cell as a name", "wishes", "false")}, "%s are read as wishes: each names an item (%s)", where, phrase.QuoteSome(items.Names))
	}
	if t.Listed != nil {
		return
	}
	if items.Has("0") && !slices.ContainsFunc(items.Names, func(name string) bool { return !reading.IsDigits(name) }) {
		t.Notef(`"0" is read as an item; if it stands for no wish, leave its cells empty`)
	}
	if words := slices.DeleteFunc(slices.Clone(items.Names), reading.IsDigits); len(words) == 1 && len(items.Names) > 2 {
		t.Notef("%s is read as an item, though the others are numbers", phrase.Quote(words[0]))
	}
	for k, name := range items.Names[:min(len(items.Names), most)] {
		if j := slices.IndexFunc(items.Names[:k], func(other string) bool { return reading.AreNear(name, other) }); j >= 0 {
			t.Notef("%s and %s are read as two items; if they are one, spell them alike, and --item-table makes any slip an error", phrase.Quote(items.Names[j]), phrase.Quote(name))
			return
		}
	}
}
