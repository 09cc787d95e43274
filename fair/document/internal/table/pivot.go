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
	title := ""
	if t.hasLongHeader(fields, long) {
		title, t.Records = long[2].Text, t.Records[1:]
	}
	names := &labels{cells: t.down(long[0].Column)}
	t.columns = []int32{long[2].Column}
	if err := t.dropTotals(&labels{}, names); err != nil {
		return nil, err
	}
	agents, agentOf, err := t.distinct(reading.AgentSide, names.cells)
	if err != nil {
		return nil, err
	}
	items, itemOf, err := t.distinct(reading.ItemSide, t.down(long[1].Column))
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
	t.noteCosts(values, title)
	t.notePlaces(values, title)
	return t.Instance(agents, items, values, t.Costs)
}

// hasLongHeader says whether the first record is a header, and not a pair whose value is mistyped.
func (t *Table) hasLongHeader(fields, long []*field) bool {
	recurs := func(f *field) bool {
		return slices.ContainsFunc(t.below(f), func(c Cell) bool { return c.Text == f.Text })
	}
	switch value := long[2]; {
	case t.Opts.Header != Detect:
		return t.Opts.Header == Yes
	case fields[0].Text == "", value.Role == label.Value:
		return true
	default:
		return value.Class() == NameClass && !nearlyNumber(value.Text) && !recurs(long[0]) && !recurs(long[1])
	}
}

// distinct lists the names in a column in order of first appearance, with the
// position of each cell's. "Ann", "ANN" and "Ann." are one name, and so are 7 and 7.0.
func (t *Table) distinct(side reading.Side, cells []Cell) (*reading.Roster, []int, error) {
	names, positions := reading.NewRoster(side), make([]int, len(cells))
	byText, bySpelling, noted := map[string]int{}, map[string]int{}, false
	for k, c := range cells {
		position, known := byText[c.Text]
		if !known {
			name := c.Text
			if whole, ok := strings.CutSuffix(name, ".0"); ok && reading.IsDigits(whole) && !t.AsIs {
				name = whole
			}
			spelling := strings.TrimRight(reading.Fold(name), ".,")
			if t.AsIs {
				spelling = name
			}
			if position, known = bySpelling[spelling]; !known {
				position, bySpelling[spelling] = len(names.Names), len(names.Names)
				if err := addName(names, name, c); err != nil {
					return nil, nil, fmt.Errorf("%s: %w", t.Place(t.Records[k], c.Column), err)
				}
			} else if !noted && !names.Has(name) {
				noted = true
				t.Notef("%s and %s are read as one %s; if they differ, give --long with --as-is", phrase.Quote(names.Names[position]), phrase.Quote(name), side.Noun)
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
		t.Notef("a pair without a row is read as 0 (%s, the first being %s); --unlisted conflict bars them", phrase.Count(missing, "pair"), first)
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
