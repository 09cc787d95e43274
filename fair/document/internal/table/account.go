package table

import (
	"fmt"
	"slices"

	"github.com/certify-fair/certify/fair/document/internal/reading"
)

// account gives a role to the header, to the rows that are left, and to every column. Those that are read have
// the given role, and the given reason unless they have their own.
func (t *Table) account(l layout, fields, names, read []*field, role, why string) {
	if !t.Explains {
		return
	}
	rowSide, _ := t.Sides()
	t.accountRows(l.top, l.header, rowSide.Noun+"s", "each is one "+rowSide.Noun)
	isRead := map[*field]bool{}
	for _, f := range read {
		isRead[f] = true
	}
	t.accountColumns(fields, l.header, func(f *field) (string, string) {
		switch {
		case slices.Contains(names, f) && f.why == whyNameColumn:
			return reading.RoleNames, f.why
		case slices.Contains(names, f):
			return reading.RoleNames, "of the columns without values, it names the " + rowSide.Noun + "s best"
		case isRead[f] && f.why == whyColumns:
			return role, f.why
		case isRead[f]:
			return role, why
		}
		return "", ""
	})
}

func (t *Table) accountRows(top Record, header bool, role, why string) {
	if header {
		t.Assign(t.row(top), "", reading.RoleHeader, "it names the columns")
	}
	if len(t.Records) > 0 {
		t.Assign(span(t.row(t.Records[0]), t.row(t.Records[len(t.Records)-1])), "", role, why)
	}
}

// accountColumns takes each column's role from roleOf or, where that has none, from its fate.
// In a wide table, neighbours that are read alike come as one part.
func (t *Table) accountColumns(fields []*field, header bool, roleOf func(*field) (role, why string)) {
	const mostApart = 40
	var first *field // of the run of columns so far
	for _, f := range fields {
		role, why := roleOf(f)
		if role == "" {
			role, why = t.spareRole(f)
		}
		last, text := len(t.Parts)-1, ""
		if header {
			text = f.Text
		}
		if len(fields) > mostApart && first != nil && role == reading.RoleValues && t.Parts[last].Role == role {
			t.Parts[last].Where = span(t.column(first.Column), t.column(f.Column))
			if header {
				t.Parts[last].Header = first.Text + " … " + text
			}
			continue
		}
		first = f
		t.Assign(t.column(f.Column), text, role, why)
	}
}

func (t *Table) spareRole(f *field) (role, why string) {
	for _, term := range reading.AllTerms {
		if column, ok := t.termColumns[term]; ok && column == f.Column {
			return term.Role(), term.Flag + " names it"
		}
	}
	switch {
	case f.fate == holdsConflicts:
		return reading.RoleConflicts, f.why
	case f.own:
		return reading.RoleTool, f.why
	}
	if f.fate == holdsValues && f.why == "" || f.why == whyColumns {
		if f.Column < t.columns[0] {
			return reading.RoleLeftOut, "it only numbers the rows"
		}
		return reading.RoleLeftOut, whyTotals
	}
	return reading.RoleLeftOut, f.why
}

func span(first, last string) string {
	if first == last {
		return first
	}
	return fmt.Sprintf("%s to %s", first, last)
}

// fieldsAt returns the fields of some columns.
func fieldsAt(fields []*field, columns []int32) []*field {
	wanted := map[int32]bool{}
	for _, column := range columns {
		wanted[column] = true
	}
	return filter(fields, func(f *field) bool { return wanted[f.Column] })
}
