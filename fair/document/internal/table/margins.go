package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
)

const maxTitleRows = 20

// dropTitle removes the rows above the table proper: a title, or a few lines of
// export details. It takes none that could as well be an agent's row.
func (t *Table) dropTitle() {
	start := 0
	for h := 1; h < min(len(t.Records), maxTitleRows); h++ {
		if t.startsTable(h) {
			start = h
		}
	}
	if start > 0 {
		t.Notef("skipping %s as a title, from %s (%s); the table starts at %s",
			phrase.Count(start, "row"), t.row(t.Records[0]), phrase.Quote(t.cells(t.Records[0])[0].Text), t.row(t.Records[start]))
		for _, rec := range t.Records[:start] {
			t.Assign(t.row(rec), t.cells(rec)[0].Text, reading.RoleLeftOut, "it is a title, above the table")
		}
		t.Records = t.Records[start:]
	}
}

// dropComments removes the rows that start with "# " and have not the shape of the others.
func (t *Table) dropComments() {
	top, kept := t.Records[0], 1
	var comments []string
	for _, rec := range t.Records[1:] {
		if rec.Width == top.Width && rec.filled > 1 || !strings.HasPrefix(t.firstCells(rec, 1)[0].Text, "# ") || top.filled == 1 {
			t.Records[kept] = rec
			kept++
			continue
		}
		comments = append(comments, t.row(rec))
		t.Assign(t.row(rec), t.cells(rec)[0].Text, reading.RoleLeftOut, "it is a comment")
	}
	if t.Records = t.Records[:kept]; comments != nil {
		t.Notef("leaving out %s (%s)", phrase.Count(len(comments), "comment"), some(comments))
	}
}

// startsTable says whether the records before h are a title and h starts the table.
func (t *Table) startsTable(h int) bool {
	top := t.Records[h]
	cells := t.firstCells(top, 1000)
	left := cells[0].Column
	header := t.Opts.Header != No && h < len(t.Records)-1 && t.isHeading(cells, t.Records[h+1])
	gap := false
	for i := h - 1; i >= 0; i-- {
		rec := t.Records[i]
		gap = gap || rec.gap
		apart := gap || rec.Width < top.Width
		cells := t.firstCells(rec, 1000)
		if cells[0].Class() != NameClass || isLabel(cells[0].Text) && rec.filled > 1 {
			return false
		}
		var title bool
		switch {
		case !header: // Above an agent's row, one text could be a header or an agent without values.
			title = gap && rec.filled == 1 && top.filled > 1 && cells[0].Column <= left && t.Opts.Header != Yes
		case rec.filled == 1:
			title = apart || top.filled > 1 && cells[0].Column <= left
		default:
			title = apart && rec.filled < top.filled && (rec.filled == 2 || !slices.ContainsFunc(cells, IsNumber))
		}
		if !title {
			return false
		}
	}
	return true
}

// isHeading accepts a row of words, or one whose corner is empty or a label.
func (t *Table) isHeading(cells []Cell, below Record) bool {
	if !slices.ContainsFunc(cells, func(c Cell) bool { return c.Class() != NameClass }) {
		return len(cells) > 1 || below.filled <= 2
	}
	corner := cells[0]
	return isLabel(corner.Text) || t.firstCells(below, 1)[0].Column < corner.Column && len(cells) >= below.filled-1
}

// checkFootnote refuses a last row of one text, set off by an empty row.
func (t *Table) checkFootnote() error {
	first := len(t.Records) - 1
	for first > 0 && t.Records[first].filled == 1 && !t.Records[first-1].gap {
		first--
	}
	rec := t.Records[first]
	if text := t.cells(rec)[0]; first > 0 && rec.filled == 1 && t.Records[0].filled > 1 && text.Class() == NameClass {
		return fmt.Errorf("%s, %s, may be a footnote or a row without values: remove it, or fill in its values", t.row(rec), phrase.Quote(text.Text))
	}
	return nil
}

// noteGaps reports an empty row or column amid values that have no names. It
// might be an agent or an item, and leaving it out moves those after it.
func (t *Table) noteGaps(l layout) {
	if l.nameColumns == 0 && t.innerGap > t.Records[0].Line {
		t.Notef("leaving out %s, which is empty; fill it with 0 if it holds values", t.row(Record{Line: t.innerGap}))
	}
	for k := 1; k < len(t.columns) && !l.header; k++ {
		if next := t.columns[k-1] + 1; t.columns[k] > next {
			t.Notef("leaving out %s, which is empty; fill it with 0 if it holds values", t.column(next))
			break
		}
	}
}

// findColumns finds the columns that hold anything, and the first row that lacks some.
func (t *Table) findColumns() {
	widest := 0
	for _, rec := range t.Records {
		widest = max(widest, rec.Width)
		if t.Separator == 0 {
			widest = max(widest, int(rec.Cells[len(rec.Cells)-1].Column)+1)
		}
	}
	used, found := make([]bool, widest), 0
	var longest Record // the first that reaches the last column in use
	end := int32(-1)
	for _, rec := range t.Records {
		if found == widest {
			break
		}
		for _, c := range t.cells(rec) {
			if !used[c.Column] {
				used[c.Column] = true
				found++
			}
			if c.Column > end {
				end, longest = c.Column, rec
			}
		}
	}
	for column := range end + 1 {
		if used[column] {
			t.columns = append(t.columns, column)
		}
	}
	for _, rec := range t.Records {
		if t.Separator != 0 && rec.Width <= int(end) {
			t.ragged = t.refuseRagged(rec, longest)
			return
		}
	}
}

// mayEndEarly says whether rows of wishes may lack their last cells: if the header has them all, or names no places.
func (t *Table) mayEndEarly(w *wishing) bool {
	isPlace := func(f *field) bool { return label.StepOf(f.Text).Choice }
	if t.Records[0].Width <= int(t.columns[len(t.columns)-1]) && slices.ContainsFunc(w.fields, isPlace) {
		return false
	}
	if slices.ContainsFunc(t.Records, func(rec Record) bool { return rec.Width < int(w.fields[0].Column) }) || w.fields[len(w.fields)-1].Column != t.columns[len(t.columns)-1] {
		return false
	}
	t.Notef("the rows have different lengths, and a short one is read as having fewer wishes")
	return true
}

func (t *Table) refuseRagged(short, long Record) error {
	hint := "every row needs a cell for each column, even an empty one"
	first, second := long, short
	if short.Line < long.Line {
		first, second = short, long
		if t.Separator == ',' {
			hint += "; a name or number with a comma goes in quotes"
		}
	}
	var offers []reading.Offer
	if short.Line == t.Records[0].Line && len(t.Records) > 2 && t.Records[1].Width == long.Width {
		offers = append(offers, reading.Try("passes over the lines above the table", "skip", fmt.Sprint(t.Records[1].Line-1)))
	}
	return reading.Doubtf(offers, "%s: ragged rows: it has %s, but %s has %d: %s", t.row(second), phrase.Count(second.Width, "cell"), t.row(first), first.Width, hint)
}
