package table

import (
	"cmp"
	"errors"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
)

var errNoValues = errors.New("the table has no values: it needs a row of numbers for each agent")

// Read makes an instance of the records that were added.
func (t *Table) Read() (*fair.Instance, error) {
	if err := t.dropDeclaredTotals(); err != nil {
		return nil, err
	}
	if len(t.Records) == 0 {
		return nil, errNoValues
	}
	t.recognize()
	if t.tool == nil || t.Records[0].filled == 1 {
		t.dropTitle()
		t.recognize()
	}
	t.dropComments()
	if err := t.checkFootnote(); err != nil {
		return nil, err
	}
	in, err := t.instance()
	if err != nil {
		return nil, err
	}
	if !t.AreWishes {
		t.NoteList(in)
	}
	return in, nil
}

// HasAnswers says whether a sheet has anything to read: a value, or a header over wishes.
func (t *Table) HasAnswers() bool {
	isChoice := func(c Cell) bool { return label.StepOf(c.Text).Choice }
	for k, rec := range t.Records {
		if slices.ContainsFunc(rec.Cells, IsValue) || k < maxTitleRows && slices.ContainsFunc(t.firstCells(rec, maxMargin), isChoice) || t.Wishes == Yes && k > 0 && rec.filled > 1 {
			return true
		}
	}
	return false
}

// ReadRecords is Read for JSON records, which have no margins and whose Keys are
// the header. It returns nil if each key is simply an item.
func (t *Table) ReadRecords() (*fair.Instance, error) {
	t.Opts.Header, t.Opts.Totals = Yes, cmp.Or(t.Opts.Totals, No)
	t.recognize()
	return t.instance()
}

// instance reads the table in the first of its three layouts that fits: wishes, long or wide.
func (t *Table) instance() (*fair.Instance, error) {
	t.findColumns()
	fields := t.fields()
	if t.tool != nil {
		t.sortRows(fields)
	}
	if t.Opts.Long != nil {
		return t.longTable(fields)
	}
	trial := cloneFields(fields) // A long table takes its flags in its own way.
	_, names, err := t.flaggedFields(trial)
	var wishes *wishing
	if err == nil {
		t.findConflictColumns(trial)
		wishes, err = t.findWishes(trial)
	}
	if wishes != nil && err == nil && (t.ragged == nil || t.mayEndEarly(wishes)) {
		return t.wishes(trial, names, wishes)
	}
	if err := cmp.Or(t.ragged, err); err != nil {
		return nil, err
	}
	if in, err := t.longTable(fields); in != nil || err != nil {
		return in, err
	}
	return t.wideTable(fields)
}

// wideTable makes an instance of a table with a row for each agent, or for each item.
func (t *Table) wideTable(fields []*field) (*fair.Instance, error) {
	l, sorted, err := t.sortFields(fields)
	if err != nil || !sorted && t.Keys != nil {
		return nil, err
	}
	if !sorted {
		if l, err = t.findLayout(); err != nil {
			return nil, err
		}
	}
	w := &wide{layout: l, fields: fields, nameFields: fieldsAt(fields, t.columns[:l.nameColumns]), offers: func() []reading.Offer { return nil }}
	if len(t.Records) > 1 {
		w.offers = t.lazyWishOffers(fields)
	}
	w.top, w.side = t.cutLabels(l)
	if err := t.checkOrientation(w.side); err != nil {
		return nil, err
	}
	if sorted && len(t.columns) == 0 {
		return nil, reading.Doubtf(w.offers(), "no column seems to hold values; if some do, --columns names them")
	}
	if len(t.Records) == 0 || len(t.columns) == 0 {
		return nil, errNoValues
	}
	if !sorted {
		t.noteGaps(l)
	}
	w.question = t.shorten(w.top, fields)
	return t.wide(w)
}

// lazyWishOffers returns a function for [Table.wishOffers] on the table as it is now, before anything is cut from it.
func (t *Table) lazyWishOffers(fields []*field) func() []reading.Offer {
	whole := *t
	whole.Records = slices.Clone(t.Records)
	return func() []reading.Offer { return whole.wishOffers(cloneFields(fields)) }
}

// A wide is a table with a row for each agent or item, once its header and its names are cut from it.
type wide struct {
	layout
	fields, nameFields []*field
	top, side          *labels
	question           string // of a survey's grid
	offers             func() []reading.Offer
}

func (t *Table) wide(w *wide) (*fair.Instance, error) {
	termRows, err := t.cutTermRows(w.side)
	if err != nil {
		return nil, err
	}
	if err := t.dropTotals(w.top, w.side); err != nil {
		return nil, err
	}
	rowSide, columnSide := t.Sides()
	if err := reading.CheckShape(rowSide, len(t.Records), len(t.columns)); err != nil {
		return nil, err
	}
	c := t.converter()
	c.wishOffers = w.offers
	values, err := c.values()
	if err != nil {
		return nil, err
	}
	if values, err = t.dropSums(values, w.top, w.side); err != nil {
		return nil, err
	}
	if err := t.checkNumbers(values, w.top, w.side); err != nil {
		return nil, err
	}
	if err := c.readTerms(termRows); err != nil {
		return nil, err
	}
	columns, err := w.top.roster(columnSide, func(k int) string { return t.Place(w.layout.top, t.columns[k]) })
	if err != nil {
		return nil, err
	}
	rows, err := w.side.roster(rowSide, func(i int) string { return t.Place(t.Records[i], w.side.cells[i].Column) })
	if err != nil {
		return nil, t.offerNames(err, w.fields, w.nameFields)
	}
	if err := t.checkNamedItems(w.fields, w.nameFields, columns); err != nil {
		return nil, err
	}
	t.noteOrientation(values, w.top, w.side)
	t.accountWide(w)
	t.handOver(w.fields, w.nameFields, rowSide, nil)
	if t.Transpose {
		rows, columns, values = columns, rows, reading.Transposed(values, len(t.columns))
	}
	t.noteCosts(values, w.question, w.side.title)
	t.notePlaces(values, w.question+" "+w.side.title)
	return t.Instance(rows, columns, values, t.Costs)
}

func (t *Table) accountWide(w *wide) {
	_, columnSide := t.Sides()
	role, why := reading.RoleValues, "it holds numbers, and nothing says that it is no "+columnSide.Noun
	if w.question != "" {
		why = "it is a row of the grid"
	}
	if t.Ranks {
		role = reading.RolePlaces
	}
	if t.Explains {
		t.account(w.layout, w.fields, w.nameFields, fieldsAt(w.fields, t.columns), role, why)
	}
}
