package table

import (
	"math/big"
	"slices"
	"strings"
	"unicode"

	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/rational"
)

var (
	rowsAsItems  = reading.Try("reads the rows as items", "transpose", "")
	rowsAsAgents = reading.Try("reads them as agents", "transpose", "false")
)

func (t *Table) isOriented() bool { return t.Transpose || t.AgentsInRows || t.AsIs || t.Chances }

// checkOrientation refuses to make agents of rows whose title says that they are items.
func (t *Table) checkOrientation(names *labels) error {
	if label.Of(names.title).Subject != label.Items || t.isOriented() {
		return nil
	}
	offers := []reading.Offer{rowsAsItems, rowsAsAgents}
	isNegative := func(c Cell) bool { return strings.HasPrefix(c.Text, "-") }
	if label.IsChore(names.title) && !t.Costs && len(t.Records) > 0 && !slices.ContainsFunc(t.cells(t.Records[0]), isNegative) {
		offers = slices.Insert(offers, 0, reading.Try("reads the rows as chores, and the numbers as their costs", "transpose", "", "costs", ""))
		offers[1].Does += ", of which more is better"
	}
	return reading.Doubtf(offers, "the names stand under %s, so the rows seem to be items", phrase.Quote(names.title))
}

// noteOrientation warns where the rows may be items: if the columns have one sum, as budgets of points do, or if
// the title of the names is a word that is not known for people and nothing else shows that the rows are.
func (t *Table) noteOrientation(values [][]*big.Rat, header, names *labels) {
	const mostAgents, fewestRows = 30, 3 // People write items down the side for a few agents only.
	if t.isOriented() || t.survey || t.tool != nil || t.Ranks || t.Keys != nil || header.cells == nil || names.cells == nil || len(t.columns) < 2 || len(t.columns) > mostAgents {
		return
	}
	title := label.Of(names.title)
	offers := []reading.Offer{rowsAsItems, {Flags: rowsAsAgents.Flags, Does: "ends this warning"}}
	switch {
	case title.Subject == label.Agents, haveOneSum(values), slices.ContainsFunc(names.cells, func(c Cell) bool { return label.OfCell(c.Text) == label.Contact }):
	case len(values) >= fewestRows && haveOneSum(reading.Transposed(values, len(t.columns))):
		t.Warnf(offers, "each column has the same sum, as if it were one agent's points, but the rows are read as agents")
	case names.title != "" && title.Role == label.None && !isLabel(names.title) && (!allCapitalized(names.cells) || allCapitalized(header.cells)):
		t.Warnf(offers, "the rows under %s are read as agents, and the columns as items", phrase.Quote(names.title))
	}
}

func haveOneSum(rows [][]*big.Rat) bool {
	first := rational.Sum(rows[0])
	return len(rows) > 1 && !slices.ContainsFunc(rows, func(row []*big.Rat) bool { return rational.Sum(row).Cmp(first) != 0 })
}

func allCapitalized(cells []Cell) bool {
	return !slices.ContainsFunc(cells, func(c Cell) bool { return strings.IndexFunc(c.Text, unicode.IsUpper) != 0 })
}
