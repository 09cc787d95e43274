package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// pandasCorner is what pandas calls an empty corner that it has read.
const pandasCorner = "Unnamed: 0"

// A layout says which parts of a table hold names.
type layout struct {
	top         Record
	header      bool
	nameColumns int // 2 for a given name and a surname
}

// An edge is the first row or the first column of a table, without the corner
// cell that they share.
type edge struct {
	cells                  []Cell
	inner                  []Cell // the next row or column
	names, numbers, empty  int
	firstName, firstNumber string
	where, flag            string
}

func newEdge(cells, inner []Cell, where, flag string) *edge {
	e := &edge{cells: cells, inner: inner, where: where, flag: flag}
	for _, c := range slices.Backward(cells) {
		switch c.Class() {
		case NameClass:
			e.names, e.firstName = e.names+1, c.Text
		case NumberClass:
			e.numbers, e.firstNumber = e.numbers+1, c.Text
		case emptyClass:
			e.empty++
		}
	}
	return e
}

// unsure is the refusal of an edge that may hold names or values.
func (e *edge) unsure(reason string) error {
	return reading.Doubtf([]reading.Offer{e.asNames(), reading.Try("reads it as values", e.flag, "no")}, "%s may hold names or values, since %s", e.where, reason)
}

func (e *edge) asNames() reading.Offer { return reading.Try("reads it as names", e.flag, "yes") }

// labelWords head a column of names, so that no agent or item is likely to be called so.
var labelWords = strings.Fields(`name names id ids index no nr number # agent agents player players person persons people
	participant participants respondent student bidder voter reviewer user heir member worker who item items good goods chore chores`)

func isLabel(text string) bool {
	words := strings.FieldsFunc(reading.Fold(text), func(c rune) bool { return strings.ContainsRune(` _-./\:`, c) })
	if len(words) > 1 && words[len(words)-1] == "id" {
		return true
	}
	return len(words) > 0 && !slices.ContainsFunc(words, func(word string) bool { return !slices.Contains(labelWords, word) })
}

// findLayout decides whether the table has a header and a name column. Words are
// names and numerals are values, except where something shows otherwise.
func (t *Table) findLayout() (layout, error) {
	l := layout{top: t.Records[0]}
	top, left := t.across(l.top), t.down(t.columns[0])
	corner := top[0]
	if corner.Text == pandasCorner {
		corner.Text = ""
	}
	var secondRow, secondColumn []Cell
	if len(t.Records) > 1 && len(t.columns) > 1 {
		secondRow, secondColumn = t.across(t.Records[1]), t.down(t.columns[1])
	}
	row := newEdge(top[1:], secondRow, t.row(l.top), "header")
	column := newEdge(left[1:], secondColumn, t.column(t.columns[0]), "names")

	header, names := t.Opts.Header, t.Opts.Names
	if header == Detect && l.top.filled == 1 && corner.Class() == NameClass && len(top) > 1 && len(left) > 1 {
		offers := []reading.Offer{reading.Try("passes over it", "skip", strconv.Itoa(l.top.Line)), reading.Try("reads it as a row", "header", "no")}
		return l, reading.Doubtf(offers, "%s, %s, may be a title or a row without values", row.where, phrase.Quote(corner.Text))
	}
	// A numbering, such as pandas' index, may stand before the names.
	indexed := header != No && len(top) > 2 && len(left) > 1 && column.names == 0 && (corner.Text == "" || isLabel(corner.Text)) &&
		(allNames(secondColumn[1:]) && (corner.Text == "" || isLabel(top[1].Text)) || top[1].Text == pandasCorner)
	if indexed && names == Detect {
		names = Yes
	}
	var err error
	if header == Detect {
		header, err = row.byWords(corner, column.names > 0 || names == Yes)
	}
	if err == nil && names == Detect {
		names, err = column.byWords(corner, row.names > 0 || header == Yes)
	}
	if err == nil && header == Detect && names == Detect {
		header, names, err = byCorner(corner, row, column)
	}
	if err == nil && header == Detect {
		header, err = t.byNumerals(row, corner, names == Yes)
	}
	if err == nil && names == Detect {
		names, err = t.byNumerals(column, corner, header == Yes)
	}
	if err != nil {
		return l, err
	}
	l.header = header == Yes
	if indexed && l.header && names == Yes {
		t.columns = t.columns[1:]
	}
	if names == Yes || l.header && t.Opts.Names == Detect && t.bringNamesForward(top) {
		l.nameColumns = 1
	}
	return l, nil
}

// bringNamesForward looks for names under a label such as "name" in a later
// column, and makes that column the first.
func (t *Table) bringNamesForward(header []Cell) bool {
	k := slices.IndexFunc(header, func(c Cell) bool { return c.Text == "" || isLabel(c.Text) })
	if k < 1 || !allNames(t.down(t.columns[k])[1:]) {
		return false
	}
	column := t.columns[k]
	t.columns = slices.Insert(slices.Delete(t.columns, k, k+1), 0, column)
	return true
}

func allNames(cells []Cell) bool {
	e := newEdge(cells, nil, "", "")
	return e.names > 0 && e.numbers == 0
}

// byWords decides an edge that has words in it. One slip of the pen must not
// turn a row of values into names.
func (e *edge) byWords(corner Cell, otherHasNames bool) (Choice, error) {
	number := e.firstNumber
	if corner.Class() == NumberClass && !otherHasNames {
		number = corner.Text
	}
	switch {
	case e.names == 0:
		return Detect, nil
	case isLabel(corner.Text), corner.Text == "" && e.empty == 0 && e.names >= e.numbers:
		return Yes, nil
	case number != "":
		return Detect, e.unsure(fmt.Sprintf("it has both %s, which is not a number, and %s", phrase.Quote(e.firstName), phrase.Quote(number)))
	case e.names == 1 && nearlyNumber(e.firstName):
		return Detect, e.unsure(phrase.Quote(e.firstName) + " is nearly a number")
	}
	return Yes, nil
}

// nearlyNumber accepts "6O", "1..5" and "5 kg", but not "2024-01-02" or "9:00".
func nearlyNumber(text string) bool {
	text = strings.TrimPrefix(text, "-")
	others := strings.Map(func(c rune) rune {
		if strings.ContainsRune("0123456789., ", c) {
			return -1
		}
		return c
	}, text)
	return text != "" && reading.IsDigit(text[0]) && utf8.RuneCountInString(others) <= 2 && !strings.ContainsAny(others, "-/:")
}

// byCorner decides what it can where neither edge has a word in it.
func byCorner(corner Cell, row, column *edge) (header, names Choice, err error) {
	switch corner.Class() {
	case emptyClass:
		if row.empty+column.empty > 0 || row.repeats() || column.repeats() {
			return No, No, nil
		}
		if row.countsFrom(0, 1) || column.countsFrom(0, 2) {
			return Yes, Yes, nil // as pandas writes a table that has no names
		}
	case NameClass:
		switch {
		case nearlyNumber(corner.Text):
		case len(row.cells) == 0:
			return Yes, No, nil
		case len(column.cells) == 0:
			return No, Yes, nil
		case column.numbers == 0 && column.empty == 0:
			return Detect, Yes, nil
		case row.numbers == 0 && row.empty == 0:
			return Yes, Detect, nil
		}
	default:
		return Detect, Detect, nil
	}
	if len(row.cells) == 0 || len(column.cells) == 0 {
		return No, No, nil
	}
	what := "is empty"
	if corner.Text != "" {
		what = "is " + phrase.Quote(corner.Text)
	}
	offers := []reading.Offer{
		reading.Try("reads both as names", "header", "yes", "names", "yes"), reading.Try("reads the row as names", "header", "yes", "names", "no"),
		reading.Try("reads the column as names", "header", "no", "names", "yes"), reading.Try("reads both as values", "header", "no", "names", "no"),
	}
	return Detect, Detect, reading.Doubtf(offers, "%s and %s may hold names or values, since their first cell %s and the rest are numerals", row.where, column.where, what)
}

// byNumerals decides an edge without words. If the other edge holds names, the
// corner is one of those; if not, it belongs to this edge.
func (t *Table) byNumerals(e *edge, corner Cell, otherHasNames bool) (Choice, error) {
	possible := e.empty == 0 && !e.repeats()
	switch {
	case !otherHasNames && corner.Class() == NameClass:
		return Yes, nil
	case otherHasNames && corner.Text == "":
		return Yes, nil
	case otherHasNames && isLabel(corner.Text) && e.numbers > 0:
		return Detect, e.unsure("it starts with " + phrase.Quote(corner.Text) + " and goes on with numerals")
	case !possible || e.inner == nil:
		return No, nil
	}
	cells, inner := e.cells, e.inner[1:]
	if !otherHasNames {
		cells, inner = append([]Cell{corner}, cells...), e.inner
	}
	start, ok := consecutive(cells)
	if first, rising := rises(cells); rising && !ok && len(cells) >= 3 && first >= 100 && allBelow(inner, first/2) && otherHasNames {
		t.Warnf([]reading.Offer{e.asNames()}, "%s is read as values although it looks like a numbering", e.where)
	}
	if !ok || len(cells) < 2 || samePoints(cells, inner) {
		return No, nil
	}
	// The longer the run and the less like the values beside it, the surer it is a numbering.
	reason := fmt.Sprintf("it counts from %d to %d", start, start+len(cells)-1)
	switch {
	case len(cells) >= 8, len(cells) >= 3 && (start == 0 && e.flag == "header" && !otherHasNames || start >= 100 && allBelow(inner, start/2)):
		return Detect, e.unsure(reason)
	case len(cells) >= 3 && start <= 1, start == 0 && e.flag == "header" && !otherHasNames:
		t.Warnf([]reading.Offer{e.asNames()}, "%s is read as values although %s", e.where, reason)
	}
	return No, nil
}

// repeats says whether two cells are equal, as names cannot be.
func (e *edge) repeats() bool {
	seen := make(map[string]bool, len(e.cells))
	for _, c := range e.cells {
		if seen[c.Text] {
			return true
		}
		seen[c.Text] = true
	}
	return false
}

// countsFrom says whether the edge is start, start+1, ..., and at least that long.
func (e *edge) countsFrom(start, least int) bool {
	first, ok := consecutive(e.cells)
	return ok && first == start && len(e.cells) >= least
}

func consecutive(cells []Cell) (start int, ok bool) {
	start, ok = rises(cells)
	return start, ok && cells[len(cells)-1].Text == strconv.Itoa(start+len(cells)-1)
}

// rises says whether the cells are whole numbers in rising order.
func rises(cells []Cell) (first int, ok bool) {
	previous := -1
	for _, c := range cells {
		v, err := strconv.Atoi(c.Text)
		if err != nil || v <= previous {
			return 0, false
		}
		if previous < 0 {
			first = v
		}
		previous = v
	}
	return first, len(cells) > 0
}

// samePoints says whether b is a in another order, as Borda scores are.
func samePoints(a, b []Cell) bool {
	sorted := func(cells []Cell) []string {
		texts := make([]string, len(cells))
		for k, c := range cells {
			texts[k] = c.Text
		}
		slices.Sort(texts)
		return texts
	}
	return slices.Equal(sorted(a), sorted(b))
}

func allBelow(cells []Cell, bound int) bool {
	return !slices.ContainsFunc(cells, func(c Cell) bool {
		whole, _, _ := strings.Cut(c.Text, ".")
		v, _ := strconv.Atoi(whole)
		return v >= bound
	})
}
