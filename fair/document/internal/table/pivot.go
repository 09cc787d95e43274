package table

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/internal/written"
	"github.com/certify-fair/certify/rational"
)

// pivot makes an instance of a long table's agent, item and value fields.
func (t *Table) pivot(fields, long []*field) (*fair.Instance, error) {
	apart := longOffer("reads them as two", long)
	apart.Flags = append(apart.Flags, reading.Flag{Name: "as-is"})
	t.keepsSpellings = []reading.Offer{apart}
	title, top, header := "", t.Records[0], t.hasLongHeader(fields, long)
	if header {
		if err := t.checkNamesakes(fields, long); err != nil {
			return nil, err
		}
		t.sortSpare(fields, long)
		title, t.Records = long[2].Text, t.Records[1:]
	}
	names := &labels{cells: t.down(long[0].Column)}
	t.columns = []int32{long[2].Column}
	if err := t.dropTotals(&labels{}, names); err != nil {
		return nil, err
	}
	agents, agentOf, err := t.distinctIn(reading.AgentSide, names.cells)
	if err != nil {
		return nil, err
	}
	items, itemOf, err := t.distinctIn(reading.ItemSide, t.down(long[1].Column))
	if err != nil {
		return nil, err
	}
	if err := written.CheckSize(len(agents.Names), len(items.Names)); err != nil {
		return nil, err
	}
	c := t.converter()
	column, err := c.values()
	if err != nil {
		return nil, err
	}
	values := reading.Filled(len(agents.Names), len(items.Names), nil)
	for k, rec := range t.Records {
		i, j := agentOf[k], itemOf[k]
		if values[i][j] != nil {
			first := 0
			for agentOf[first] != i || itemOf[first] != j {
				first++
			}
			return nil, fmt.Errorf("%s and %s both give the value of %s to %s: keep one of them",
				t.row(t.Records[first]), t.row(rec), phrase.Quote(items.Names[j]), phrase.Quote(agents.Names[i]))
		}
		values[i][j] = column[k][0]
	}
	t.fillMissingPairs(values, agents, items)
	if err := c.readTerms(nil); err != nil {
		return nil, err
	}
	if err := cmp.Or(t.gatherTerms(agents, agentOf), t.gatherTerms(items, itemOf)); err != nil {
		return nil, err
	}
	sides := [2]longSide{{agents, agentOf}, {items, itemOf}}
	if err := t.barMarked(fields, sides, values); err != nil {
		return nil, err
	}
	for k, subject := range []label.Subject{label.Agents, label.Items} {
		others := filter(fields, func(f *field) bool {
			return f.fate == leftOut && (f.Subject == subject || f.Subject == label.Nobody && k == 0)
		})
		t.handOver(others, nil, sides[k].Side, sides[k].of)
	}
	t.accountLong(top, header, fields, long)
	t.noteCosts(values, title, "")
	t.notePlaces(values, title)
	return t.Instance(agents, items, values, t.Costs)
}

// A longSide is the agents or the items of a long table, with the one that each record is about.
type longSide struct {
	*reading.Roster
	of []int
}

// sortSpare sets aside the other columns of a long table with a header.
func (t *Table) sortSpare(fields, long []*field) {
	for _, f := range withFate(fields, holdsValues) {
		switch {
		case slices.Contains(long, f):
		case t.AsIs || !t.marksConflicts(f):
			f.settle(leftOut, "a long table is read from three columns")
		case t.IgnoreConstraints:
			f.settle(leftOut, "--ignore-constraints passes over conflicts")
		default:
			f.settle(holdsConflicts, "it marks conflicts")
		}
	}
}

// barMarked reads the columns of conflicts. Their cells mark the row's own pair, unless they list names.
func (t *Table) barMarked(fields []*field, sides [2]longSide, values [][]*big.Rat) error {
	for _, f := range withFate(fields, holdsConflicts) {
		if k := slices.IndexFunc(sides[:], func(s longSide) bool { return t.listsNames(f, s.Roster) }); k >= 0 {
			t.handOver([]*field{f}, nil, sides[1-k].Side, sides[1-k].of)
			continue
		}
		marked, err := t.markedRows(f)
		if err != nil {
			return err
		}
		count := 0
		for k := range marked {
			if marked[k] {
				values[sides[0].of[k]][sides[1].of[k]] = t.Barred()
				count++
			}
		}
		if count == len(marked) && count > 1 {
			return reading.Doubtf([]reading.Offer{reading.Try("passes over it", "ignore-constraints", "")},
				"%s would mark every row as a conflict; leave it empty, or write no, where there is none", t.describe(f))
		}
		t.Warnf([]reading.Offer{reading.Try("passes over it", "ignore-constraints", "")}, "%s bars %s", t.describe(f), phrase.Count(count, "pair"))
	}
	return nil
}

// listsNames says whether a column has a known name that is not also a usual mark.
func (t *Table) listsNames(f *field, names *reading.Roster) bool {
	return slices.ContainsFunc(t.down(f.Column), func(c Cell) bool {
		isMark := slices.Contains([]string{"0", "1"}, wholeNumeral(c.Text)) || reading.MeansYes(c.Text) || reading.MeansNone(c.Text)
		return !isMark && slices.ContainsFunc(reading.SplitList(c.Text, reading.SeparatorOf(c.Text), names.Knows), names.Knows)
	})
}

func (t *Table) accountLong(top Record, header bool, fields, long []*field) {
	why, roles := "its header says so", []string{reading.RoleAgents, reading.RoleItems, reading.RoleValues}
	if t.Opts.Long != nil {
		why = "--long names it"
	}
	if t.Ranks {
		roles[2] = reading.RolePlaces
	}
	t.accountRows(top, header, reading.RolePairs, "each is about one agent and one item")
	t.accountColumns(fields, header, func(f *field) (string, string) {
		if k := slices.Index(long, f); k >= 0 {
			return roles[k], why
		} else if !header {
			return reading.RoleLeftOut, "a long table is read from three columns"
		}
		return "", ""
	})
}

// hasLongHeader says whether the first record is a header, and not a pair whose value is mistyped.
func (t *Table) hasLongHeader(fields, long []*field) bool {
	recurs := func(f *field) bool {
		return slices.ContainsFunc(t.below(f), func(c Cell) bool { return c.Text == f.Text })
	}
	switch value := long[2]; {
	case t.Opts.Header != Detect:
		return t.Opts.Header == Yes
	case fields[0].Text == "", value.Role == label.Value, long[0].Subject == label.Agents && long[1].Subject == label.Items && !recurs(long[0]) && !recurs(long[1]):
		return true
	default:
		isName := func(f *field) bool {
			return slices.ContainsFunc(t.Opts.Long, func(name string) bool { return name == f.Text && !reading.IsDigits(name) })
		}
		return isName(long[0]) || isName(long[1]) || value.Class() == NameClass && !nearlyNumber(value.Text) && !recurs(long[0]) && !recurs(long[1])
	}
}

// distinctIn is [Table.distinct] for the cells of a column.
func (t *Table) distinctIn(side reading.Side, cells []Cell) (*reading.Roster, []int, error) {
	return t.distinct(side, len(cells), func(k int) (Cell, Record) { return cells[k], t.Records[k] })
}

// distinct lists the names in some cells in order of first appearance, with the
// position of each cell's. "Ann", "ANN" and "Ann." are one name, and so are 7 and 7.0.
func (t *Table) distinct(side reading.Side, count int, cell func(k int) (Cell, Record)) (*reading.Roster, []int, error) {
	names, positions := reading.NewRoster(side), make([]int, count)
	byText, bySpelling, noted := map[string]int{}, map[string]int{}, false
	for k := range count {
		c, rec := cell(k)
		position, known := byText[c.Text]
		if !known {
			name := c.Text
			if !t.AsIs {
				name = wholeNumeral(name)
			}
			spelling := strings.TrimRight(reading.Fold(name), ".,")
			if t.AsIs {
				spelling = name
			}
			if position, known = bySpelling[spelling]; !known {
				position, bySpelling[spelling] = len(names.Names), len(names.Names)
				if err := addName(names, name, c); err != nil {
					return nil, nil, fmt.Errorf("%s: %w", t.Place(rec, c.Column), err)
				}
			} else if !noted && !names.Has(name) {
				noted = true
				t.Warnf(t.keepsSpellings, "%s and %s are read as one %s", phrase.Quote(names.Names[position]), phrase.Quote(name), side.Noun)
			}
		}
		byText[c.Text], positions[k] = position, position
	}
	return names, positions, nil
}

func (t *Table) fillMissingPairs(values [][]*big.Rat, agents, items *reading.Roster) {
	missing, first := 0, ""
	for i, row := range values {
		for j, x := range row {
			if x != nil {
				continue
			}
			if missing == 0 {
				first = phrase.Quote(agents.Names[i]) + " and " + phrase.Quote(items.Names[j])
			}
			row[j] = t.Blank()
			missing++
		}
	}
	if missing > 0 && !t.ExplainsBlanks() {
		t.Warnf([]reading.Offer{reading.Try("bars them", "unlisted", "conflict")}, "a pair without a row is read as 0 (%s, the first being %s)", phrase.Count(missing, "pair"), first)
	}
}

// gatherTerms turns the terms of one side, read for each row, into one for each name.
func (t *Table) gatherTerms(names *reading.Roster, owners []int) error {
	for _, term := range reading.AllTerms {
		column, ok := t.termColumns[term]
		if !ok || term.Side != names.Side {
			continue
		}
		numbers := make([]*big.Rat, len(names.Names))
		for k, x := range t.Terms.Numbers[term] {
			before := numbers[owners[k]]
			if x != nil && before != nil && x.Cmp(before) != 0 {
				return fmt.Errorf("%s: the %s %s has %s here, but %s above", t.Place(t.Records[k], column),
					names.Noun, phrase.Quote(names.Names[owners[k]]), rational.Describe(x), rational.Describe(before))
			}
			numbers[owners[k]] = cmp.Or(x, before)
		}
		t.Terms.Set(term, numbers)
	}
	return nil
}
