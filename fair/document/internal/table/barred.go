package table

import (
	"errors"
	"fmt"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// Bar reads a table of conflicts, each row of which has an agent and an item in either order, into the main reading.
func (t *Table) Bar(main *reading.Reader, in *fair.Instance) error {
	fields, err := t.secondFields()
	if err != nil {
		return err
	}
	if len(t.Records) == 1 && longHeaderOf(fields).parts() >= 2 {
		t.Notef("it lists no conflicts")
		return nil
	}
	agents, items, err := t.pairKeys(fields, main, in)
	if err != nil {
		return err
	}
	top, header := t.Records[0], len(agents.find(0))+len(items.find(0)) == 0
	if header {
		t.Records, agents.names, items.names = t.Records[1:], agents.names[1:], items.names[1:]
		if agents.fields[0].Role == label.None && items.fields[0].Role == label.None {
			t.Notef("%s is read as a header, since it has no name of an agent or an item", t.row(top))
		}
	}
	marks, marked, err := t.marksOfPairs(filter(fields, func(f *field) bool { return !slices.Contains(slices.Concat(agents.fields, items.fields), f) }), header)
	if err != nil {
		return err
	}
	for i := range t.Records {
		if !marked[i] {
			continue
		}
		if err := errors.Join(t.checkKnown(agents, i, in), t.checkKnown(items, i, in)); err != nil {
			return err
		}
		for _, agent := range agents.find(i) {
			for _, item := range items.find(i) {
				main.Bar(in, agent, item)
			}
		}
	}
	t.accountRows(top, header, reading.RolePairs, "each bars an agent from an item")
	t.accountColumns(fields, header, func(f *field) (string, string) {
		switch {
		case slices.Contains(agents.fields, f):
			return reading.RoleAgents, "it has their names"
		case slices.Contains(items.fields, f):
			return reading.RoleItems, "it has their names"
		case f == marks:
			return reading.RoleConflicts, "a row in which it is empty, 0 or no bars nothing"
		}
		return reading.RoleLeftOut, "it names no agent and no item"
	})
	return nil
}

// pairKeys returns the columns of the agents and of the items: those that have a known name in the most rows.
// Where names alone cannot tell which is which, the headers must.
func (t *Table) pairKeys(fields []*field, main *reading.Reader, in *fair.Instance) (agents, items *key, err error) {
	agentKeys, itemKeys := t.fullestKeys(fields, main, reading.AgentSide, in), t.fullestKeys(fields, main, reading.ItemSide, in)
	most, tied := 0, false
	for _, a := range agentKeys {
		for _, b := range itemKeys {
			if slices.Contains(a.fields, b.fields[0]) {
				continue
			}
			swaps := agents != nil && a.fields[0] == items.fields[0] && b.fields[0] == agents.fields[0]
			if rows := a.rows + b.rows; rows > most {
				agents, items, most, tied = a.key, b.key, rows, false
			} else if rows == most && swaps {
				tied = true
			}
		}
	}
	switch {
	case agentKeys == nil:
		return nil, nil, t.noKey(reading.AgentSide, in.Agents, fields)
	case agents == nil:
		return nil, nil, t.noKey(reading.ItemSide, in.Items, fields)
	case tied:
		return nil, nil, fmt.Errorf("%s and %s could each be the agents or the items: add a first row that says which, such as agent,item",
			t.column(agents.fields[0].Column), t.column(items.fields[0].Column))
	}
	return agents, items, nil
}

// A countedKey is a key with the number of rows in which it finds a name.
type countedKey struct {
	*key
	rows int
}

// fullestKeys returns the keys that find any name, but for those under a header that speaks of the other side.
func (t *Table) fullestKeys(fields []*field, main *reading.Reader, side reading.Side, in *fair.Instance) (found []countedKey) {
	other := map[reading.Side]label.Subject{reading.AgentSide: label.Items, reading.ItemSide: label.Agents}[side]
	fields = filter(fields, func(f *field) bool { return f.Subject != other && f.Role != label.Value })
	byName, byAlias := t.keys(fields, main, side, side.NamesIn(in))
	for _, k := range slices.Concat(byName, byAlias) {
		k.lists = len(k.fields) == 1
		rows := 0
		for i := range k.names {
			rows += min(1, len(k.find(i)))
		}
		if rows > 0 {
			found = append(found, countedKey{k, rows})
		}
	}
	return found
}

// marksOfPairs finds the column, if any, that says which rows are conflicts. Without one, all are.
func (t *Table) marksOfPairs(spare []*field, header bool) (marks *field, marked []bool, err error) {
	isMark := func(c Cell) bool {
		return slices.Contains([]string{"", "-1", "0", "1"}, wholeNumeral(c.Text)) || reading.MeansNone(c.Text) || reading.MeansYes(c.Text)
	}
	for _, f := range spare {
		cells := t.down(f.Column)
		onlyMarks := slices.ContainsFunc(cells, isFilled) && !slices.ContainsFunc(cells, func(c Cell) bool { return !isMark(c) })
		switch {
		case onlyMarks && (!header || f.Role == label.None || f.Role == label.Value):
			marks = &field{Cell: Cell{Column: f.Column}}
		case header && label.IsConflict(f.Text) && slices.ContainsFunc(cells, isFilled):
			marks = f
		case header && f.Role == label.Value && !t.marksConflicts(f):
			return nil, nil, fmt.Errorf("%s holds values, so these may not all be conflicts: keep only the rows that are, without that column", t.describe(f))
		case f.Role == label.Value:
			marks = f
		default:
			continue
		}
		if marked, err = t.markedRows(marks); err == nil && !slices.Contains(marked, true) {
			err = fmt.Errorf("%s marks no row as a conflict: remove it, if every row is one", t.column(f.Column))
		}
		return f, marked, err
	}
	return nil, slices.Repeat([]bool{true}, len(t.Records)), nil
}

// checkKnown refuses a name in a record that the main table lacks.
func (t *Table) checkKnown(k *key, i int, in *fair.Instance) error {
	for _, name := range k.parts(i) {
		if _, ok := k.lookUp(name); !ok && !reading.MeansNone(name) {
			hint := fmt.Sprintf(": correct the name, or list it in --%s-table", k.side.Noun)
			if near := reading.Nearest(name, k.side.NamesIn(in)); near != "" && !reading.IsInteger(name) {
				hint = fmt.Sprintf(": did you mean %s?", phrase.Quote(near))
			}
			return fmt.Errorf("%s: unknown %s %s%s", t.Place(t.Records[i], k.fields[0].Column), k.side.Noun, phrase.Quote(name), hint)
		}
	}
	return nil
}
