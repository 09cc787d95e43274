package table

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// findWishes returns the columns whose cells name items, or nil if the table has none that it is sure of.
func (t *Table) findWishes(fields []*field) (*wishing, error) {
	if t.Chances || t.Transpose || t.Opts.Long != nil || t.Wishes != Yes && (t.AsIs || t.Opts.Header == No || len(t.Records) < 2 || len(fields) > 10*maxMargin) {
		return nil, nil
	}
	open := withFate(fields, holdsValues)
	if t.Wishes == Yes && t.Opts.Columns != nil {
		chosen, _ := findAll(fields, t.Opts.Columns) // They were found before, and this keeps their order.
		return &wishing{fields: filter(chosen, func(f *field) bool { return f.fate == holdsValues }), why: "--wishes and --columns say so"}, nil
	}
	if t.Wishes != No && t.Opts.Header != No {
		if headed, err := t.headedWishes(open); headed != nil || err != nil {
			return &wishing{fields: headed, why: "its header names a place, so its cells name items"}, err
		}
	}
	if t.Wishes == Yes {
		unheaded, err := t.unheadedWishes(fields, open)
		return &wishing{fields: unheaded, why: "--wishes says that its cells name items"}, err
	}
	return t.soleList(fields, open), nil
}

// headedWishes returns the columns under "First choice", "Wahl 2" and the like.
func (t *Table) headedWishes(open []*field) ([]*field, error) {
	all := seriesOf(open, true)
	if len(all) == 0 || t.Wishes == Detect && slices.ContainsFunc(slices.Concat(all...), t.holdsScoredWords) {
		return nil, nil
	}
	if len(all) > 1 {
		var offers []reading.Offer
		for _, series := range all {
			offers = append(offers, wishesOffer("reads those from "+phrase.Quote(series[0].Text), series))
		}
		return nil, reading.Doubtf(offers, "the table has more than one set of choices, and one is read at a time")
	}
	if why := t.whyValues(all[0]); why != "" && t.Wishes == Detect {
		return nil, reading.Doubtf([]reading.Offer{reading.Try("reads them as names of items", "wishes", ""), reading.Try("reads them as values", "wishes", "false")},
			"the numbers under %s may name items or be values, since %s", phrase.QuoteSome(headers(all[0])), why)
	}
	return all[0], nil
}

// seriesOf returns the sets of columns whose headers count from 1. With choices, they must say that they count
// places, and may differ in their other words if no place comes twice.
func seriesOf(fields []*field, choices bool) (all [][]*field) {
	steps, numbers := map[*field]label.Step{}, map[int]bool{}
	counted := filter(fields, func(f *field) bool {
		step := label.StepOf(f.Text)
		if step.Number == 0 || choices && !step.Choice {
			return false
		}
		steps[f], numbers[step.Number] = step, true
		return true
	})
	if choices && numbers[1] && len(numbers) == len(counted) {
		return [][]*field{counted}
	}
	for _, first := range filter(counted, func(f *field) bool { return steps[f].Number == 1 }) {
		if series := filter(counted, func(f *field) bool { return steps[f].Stem == steps[first].Stem }); len(series) > 1 {
			all = append(all, series)
		}
	}
	if choices && len(all) == 1 { // The first choice may be worded in its own way, as may a question about it.
		return all
	}
	if choices && len(all) == 0 && numbers[1] {
		return slices.Collect(slices.Chunk(counted, 1))
	}
	return all
}

func (t *Table) holdsScoredWords(f *field) bool {
	return slices.ContainsFunc(t.below(f), func(c Cell) bool {
		_, scored := t.Words[reading.Fold(c.Text)]
		return scored
	})
}

// whyValues says what makes the numerals under a series of choices look like values, or returns "".
func (t *Table) whyValues(series []*field) string {
	sums, sets, repeating := map[int]bool{}, map[string]bool{}, 0
	for i := range t.Records[1:] {
		var row []Cell
		sum := 0
		for _, f := range series {
			c := t.below(f)[i]
			number, whole := reading.ParseCount(strings.TrimSuffix(c.Text, ".0"))
			switch {
			case c.Class() == NameClass:
				return ""
			case c.Class() == NumberClass && !whole && c.Kind != wordCell:
				return "it has " + phrase.Quote(c.Text)
			case number > 0:
				row, sum = append(row, c), sum+number
			}
		}
		if hasRepeat(row) {
			repeating++
		}
		sums[sum], sets[strings.Join(slices.Sorted(slices.Values(texts(row))), " ")] = true, true
	}
	switch {
	case 2*repeating > len(t.Records)-1:
		return "most rows repeat one"
	case len(sums) == 1 && len(sets) > 1:
		return "every row has the same sum"
	}
	return ""
}

// unheadedWishes returns, under --wishes, the columns that are neither names nor details. They must draw on the same items.
func (t *Table) unheadedWishes(fields, open []*field) ([]*field, error) {
	open = filter(open, func(f *field) bool {
		known := f.Role == label.None || f.Role == label.Value || f.Role == label.Name && f.Subject == label.Items
		return (known || t.Opts.Header == No) && slices.ContainsFunc(t.down(f.Column), isFilled)
	})
	hasNames := slices.ContainsFunc(fields, func(f *field) bool {
		return !slices.Contains(open, f) && (f.Role == label.Name || f.Role == label.Contact || f.why == whyNameColumn)
	})
	if len(open) > 1 && open[0] == leading(fields) && !hasNames && t.Opts.Names != No {
		open = open[1:]
	}
	if len(open) == 0 {
		return nil, errors.New("no column seems to hold wishes: --columns names those that do")
	}
	if series := seriesOf(open, false); len(series) == 1 && len(series[0]) == len(open) || len(open) == 1 {
		return open, nil
	}
	apart := filter(open, func(f *field) bool {
		others := t.poolOf(filter(open, func(other *field) bool { return other != f }))
		return !slices.ContainsFunc(t.down(f.Column), func(c Cell) bool { return others.has(c.Text) || t.isListed(c.Text) })
	})
	if apart == nil {
		return open, nil
	}
	offers := []reading.Offer{columnsOffer("leaves it out", filter(open, func(f *field) bool { return !slices.Contains(apart, f) }))}
	for _, f := range t.listsIn(open) {
		offers = append(offers, columnsOffer("reads the lists under "+phrase.Quote(f.Text), []*field{f}))
	}
	return nil, reading.Doubtf(append(offers, columnsOffer("reads them all", open)), "%s may hold no wishes, since it names nothing that the other columns do", t.describe(apart[0]))
}

// A pool is the folded names in some columns, below the first record.
type pool map[string]bool

func (p pool) has(name string) bool { return p[reading.Fold(name)] }

func (t *Table) poolOf(fields []*field) pool {
	names := pool{}
	for _, f := range fields {
		cells := texts(t.below(f))
		separator := reading.SeparatorOf(cells...)
		for _, cell := range cells {
			for _, name := range append(t.namesIn(cell, separator), cell) {
				names[reading.Fold(name)] = name != ""
			}
		}
	}
	return names
}

// listsIn returns the columns whose cells list names, some of which come in several rows.
func (t *Table) listsIn(fields []*field) []*field {
	return filter(fields[:min(len(fields), maxMargin)], func(f *field) bool {
		cells := texts(t.below(f))
		separator, seen, several, shared := reading.SeparatorOf(cells...), pool{}, false, len(cells) == 1
		for _, cell := range cells {
			names := t.namesIn(cell, separator)
			several = several || len(names) > 1 && !IsNumber(Cell{Text: cell})
			shared = shared || slices.ContainsFunc(names, seen.has)
			for _, name := range names {
				seen[reading.Fold(name)] = true
			}
		}
		return several && shared
	})
}

// soleList returns the one column of lists in a table that has no values, if a flag or the tool says what the lists are.
func (t *Table) soleList(fields, open []*field) *wishing {
	ticks := t.Wishes == No || t.NotRanks
	if ticks && t.Ranks || !ticks && !t.Ranks && (t.tool == nil || !t.tool.Ticks) {
		return nil
	}
	open = filter(open, func(f *field) bool {
		return (f.Role == label.None || f.Role == label.Value || f.Subject == label.Items) && f != fields[0]
	})
	if len(open) > maxMargin || slices.ContainsFunc(open, func(f *field) bool { return slices.ContainsFunc(t.below(f), IsValue) }) {
		return nil
	}
	switch lists := t.listsIn(open); {
	case len(lists) != 1:
		return nil
	case t.Ranks:
		return &wishing{fields: lists, why: "--ranks says that each cell lists items in order"}
	case ticks || !t.mayBeOrdered(lists[0]):
		return &wishing{fields: lists, ticks: true, why: "each cell lists the items that were ticked"}
	}
	return nil
}

// mayBeOrdered says whether lists may be rankings. A form lists the boxes that were ticked in one order for everyone.
func (t *Table) mayBeOrdered(f *field) bool {
	cells := texts(t.below(f))
	separator, before, lengths := reading.SeparatorOf(cells...), map[[2]string]bool{}, map[int]bool{}
	for _, cell := range cells {
		names := t.namesIn(cell, separator)
		if lengths[len(names)] = true; len(names) > maxMargin {
			return true
		}
		for k, name := range names {
			for _, later := range names[k+1:] {
				if before[[2]string{name, later}] = true; before[[2]string{later, name}] {
					return true
				}
			}
		}
	}
	everyoneListsAll := len(lengths) == 1 && !slices.ContainsFunc(cells, func(cell string) bool { return cell != cells[0] })
	return everyoneListsAll || label.IsRanking(f.Text) || label.IsChoice(f.Text)
}

// wishOffers are the ways to read words as wishes, for a table that is refused for them.
func (t *Table) wishOffers(fields []*field) (offers []reading.Offer) {
	words := filter(fields[min(1, len(fields)):min(len(fields), maxMargin)], func(f *field) bool { return !f.own && slices.ContainsFunc(t.below(f), isWord) })
	if t.Wishes != Detect || t.Words != nil || t.Transpose {
		return nil
	}
	for _, f := range t.listsIn(words) {
		offers = append(offers, wishesOffer("reads the lists under "+phrase.Quote(f.Text)+" in order of preference", []*field{f}),
			reading.Try("reads them as ticked items", "wishes", "false", "columns", ranges([]int32{f.Column})))
	}
	for _, series := range t.likeWishes(words) {
		offers = append(offers, wishesOffer("reads the cells as names of items, in order of preference", series))
	}
	if len(offers) == 0 && (len(words) > 1 || len(fields) == 2) && t.differInEachRow(words) {
		offers = append(offers, reading.Try("reads the cells as names of items, in order of preference", "wishes", ""))
	}
	return offers
}

// likeWishes returns the series of columns that draw on the same names, but seldom twice in a row.
func (t *Table) likeWishes(words []*field) [][]*field {
	return slices.DeleteFunc(seriesOf(words, false), func(series []*field) bool {
		return !t.differInEachRow(series) || !slices.ContainsFunc(texts(t.below(series[0])), t.poolOf(series[1:]).has)
	})
}

// differInEachRow says whether the cells could be wishes: most rows repeat none, and none is a yes.
func (t *Table) differInEachRow(fields []*field) bool {
	repeating := 0
	for i := range t.Records[1:] {
		var row []Cell
		for _, f := range fields {
			row = append(row, t.below(f)[i])
		}
		if slices.ContainsFunc(texts(row), reading.MeansYes) {
			return false
		}
		if hasRepeat(row) {
			repeating++
		}
	}
	return len(fields) > 0 && 2*repeating < len(t.Records)
}

func wishesOffer(does string, fields []*field) reading.Offer {
	inOrder := slices.SortedStableFunc(slices.Values(fields), func(a, b *field) int {
		return cmp.Compare(label.StepOf(a.Text).Number, label.StepOf(b.Text).Number)
	})
	return reading.Try(does, "wishes", "", "columns", ranges(columnsOf(inOrder)))
}

func columnsOffer(does string, fields []*field) reading.Offer {
	return reading.Try(does, "columns", ranges(columnsOf(fields)))
}

func isWord(c Cell) bool { return c.Class() == NameClass }

func texts(cells []Cell) []string {
	all := make([]string, len(cells))
	for k, c := range cells {
		all[k] = c.Text
	}
	return all
}
