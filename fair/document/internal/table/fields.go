package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// A field is a column with its header. Before the values are read, the fields
// are sorted into the items, the names, and those that are neither.
type field struct {
	Cell // the header; its text is empty if there is none
	label.Label
	alias string // the column's other name, in a table with two header rows
	// question and item are the parts of a header such as "Points [Piano]". Outside a grid the item is empty.
	question, item string
	fate           fate
	why            string // it has that fate
	own            bool   // the exporting tool added it
	cells          []Cell // below the header, once they are needed
}

type fate int

const (
	holdsValues fate = iota
	holdsTerm        // a flag names it
	holdsConflicts
	leftOut
	inDoubt
)

// The reasons that later steps ask about.
const (
	whyColumns    = "--columns names it"
	whyNameColumn = "--name-column names it"
	whyEmpty      = "it is empty"
)

func (f *field) settle(fate fate, why string) { f.fate, f.why = fate, why }

func cloneFields(fields []*field) []*field {
	all, clones := make([]field, len(fields)), make([]*field, len(fields))
	for k, f := range fields {
		all[k], clones[k] = *f, &all[k]
		all[k].cells = nil
	}
	return clones
}

// fields returns the columns in use, each under its cell of the first record.
func (t *Table) fields() []*field {
	top, aliases := t.across(t.Records[0]), make([]Cell, len(t.columns))
	if t.aliases.filled > 0 {
		aliases = t.across(t.aliases)
	}
	all, fields := make([]field, len(top)), make([]*field, len(top))
	for k, c := range top {
		all[k] = field{Cell: c, Label: label.Of(c.Text), alias: aliases[k].Text}
		if all[k].Role == label.None && all[k].alias != "" {
			all[k].Label = label.Of(all[k].alias)
		}
		fields[k] = &all[k]
	}
	if len(t.Records) > 1 && len(fields) > 1 { // A cell may tell what a header in another language means.
		first := t.across(t.Records[1])
		for k, c := range first {
			if role := label.OfCell(c.Text); role != label.None && all[k].Role == label.None && label.OfCell(all[k].Text) != role {
				all[k].Role = role
			}
		}
		if t.tool != nil {
			t.markOwn(fields, first)
		}
	}
	t.cutGrids(fields)
	return fields
}

// below returns a field's cells under the first record, empty ones too.
func (t *Table) below(f *field) []Cell {
	if f.cells == nil {
		f.cells = t.down(f.Column)[1:]
	}
	return f.cells
}

// describe names a field in a message.
func (t *Table) describe(f *field) string {
	if t.Keys != nil || f.Text == "" {
		return t.column(f.Column)
	}
	return fmt.Sprintf("%s, %s,", t.column(f.Column), phrase.Quote(f.Text))
}

// named returns the field that a name stands for, or nil: by its header as it
// is, or else in any letter case, by its alias or by its item.
func named(fields []*field, name string) (*field, error) {
	folded := reading.Fold(name)
	for _, matches := range []func(f *field) bool{
		func(f *field) bool { return f.Text == name },
		func(f *field) bool { return reading.Fold(f.Text) == folded || reading.Fold(f.alias) == folded },
		func(f *field) bool { return f.isInGrid() && reading.Fold(f.item) == folded },
	} {
		switch found := filter(fields, matches); {
		case len(found) > 1:
			return nil, fmt.Errorf("%s could be more than one column: give its position, counted from 1", phrase.Quote(name))
		case len(found) == 1:
			return found[0], nil
		}
	}
	return nil, nil
}

// find is named, but also takes a position counted from 1, and refuses what it does not find.
func find(fields []*field, name string) (*field, error) {
	if name = strings.TrimSpace(name); name == "" {
		return nil, errors.New("a column's name is empty")
	}
	// Below a header of numerals, or without one, a small number is likelier a position.
	position, isPosition := reading.ParseCount(name)
	if k := slices.IndexFunc(fields, func(f *field) bool { return int(f.Column) == position-1 }); isPosition && k >= 0 {
		return fields[k], nil
	}
	if f, err := named(fields, name); f != nil || err != nil {
		return f, err
	}
	if isPosition {
		return nil, fmt.Errorf("column %s is empty, or past the last, which is %d", name, fields[len(fields)-1].Column+1)
	}
	if near := reading.Nearest(name, headers(fields)); near != "" {
		return nil, fmt.Errorf("unknown column %s: did you mean %s?", phrase.Quote(name), phrase.Quote(near))
	}
	return nil, fmt.Errorf("unknown column %s: the columns are %s", phrase.Quote(name), phrase.QuoteSome(headers(fields)))
}

// findAll finds the fields of a list of names, positions and ranges.
func findAll(fields []*field, list []string) ([]*field, error) {
	var all []*field
	for _, entry := range list {
		first, err := find(fields, entry)
		last := first
		if from, to, isRange := strings.Cut(entry, ".."); err != nil && isRange {
			if first, err = find(fields, from); err == nil {
				last, err = find(fields, to)
			}
		}
		if err != nil {
			return nil, err
		}
		if last.Column < first.Column {
			return nil, fmt.Errorf("the range %s runs backwards", phrase.Quote(entry))
		}
		all = append(all, fields[slices.Index(fields, first):slices.Index(fields, last)+1]...)
	}
	seen := map[*field]bool{}
	for _, f := range all {
		if seen[f] {
			return nil, fmt.Errorf("column %d is named twice", f.Column+1)
		}
		seen[f] = true
	}
	return all, nil
}

func filter(fields []*field, keep func(*field) bool) []*field {
	var kept []*field
	for _, f := range fields {
		if keep(f) {
			kept = append(kept, f)
		}
	}
	return kept
}

func withFate(fields []*field, wanted fate) []*field {
	return filter(fields, func(f *field) bool { return f.fate == wanted })
}

func headers(fields []*field) []string {
	texts := make([]string, len(fields))
	for k, f := range fields {
		texts[k] = f.Text
	}
	return texts
}

func columnsOf(fields []*field) []int32 {
	columns := make([]int32, len(fields))
	for k, f := range fields {
		columns[k] = f.Column
	}
	return columns
}

// ranges writes columns as --columns takes them.
func ranges(columns []int32) string {
	var parts []string
	for start, k := 0, 1; k <= len(columns); k++ {
		if k < len(columns) && columns[k] == columns[k-1]+1 {
			continue
		}
		part := fmt.Sprint(columns[start] + 1)
		if k > start+1 {
			part += fmt.Sprint("..", columns[k-1]+1)
		}
		parts, start = append(parts, part), k
	}
	return strings.Join(parts, ",")
}

// firstRepeat returns the positions of the first two cells that have one text, whatever its letter case.
func firstRepeat(cells []Cell) (first, second int, found bool) {
	seen := make(map[string]int, len(cells))
	for i, c := range cells {
		text := reading.Fold(c.Text)
		if first, found := seen[text]; found && text != "" {
			return first, i, true
		}
		seen[text] = i
	}
	return 0, 0, false
}

func hasRepeat(cells []Cell) bool {
	_, _, found := firstRepeat(cells)
	return found
}

func isFilled(c Cell) bool { return c.Text != "" }
