package page

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/text/explain"
	"github.com/certify-fair/certify/rational"
)

// A heatMap has the chance of each item for each agent. The longer of the two lists runs down the page.
type heatMap struct {
	Columns []string
	Rows    []heatRow
}

type heatRow struct {
	Name  string
	Cells []heatCell
}

type heatCell struct {
	Text  string
	Shade int // from 0, never, to 5, always
}

// newHeatMap returns nil if the table would not fit a phone, or be too long to read.
func newHeatMap(in *fair.Instance, marginals fair.Fractional) *heatMap {
	const mostColumns, mostRows = 6, 60
	down, across, chance := in.Agents, in.Items, func(row, column int) *big.Rat { return marginals[row][column] }
	if in.M() > in.N() {
		down, across, chance = in.Items, in.Agents, func(row, column int) *big.Rat { return marginals[column][row] }
	}
	if len(across) > mostColumns || len(down) > mostRows {
		return nil
	}
	h := &heatMap{Columns: lists.Map(across, explain.Safe)}
	for row, name := range down {
		cells := make([]heatCell, len(across))
		for column := range cells {
			cells[column].Text = "·"
			if x := chance(row, column); x.Sign() > 0 {
				p, _ := x.Float64()
				cells[column] = heatCell{explain.Percent(x), 1 + int(4*p)}
			}
		}
		h.Rows = append(h.Rows, heatRow{explain.Safe(name), cells})
	}
	return h
}

// An itemRow has one item's limits, and those who are likeliest to get it.
type itemRow struct{ Name, Terms, Takers string }

func (s *subject) itemRows() []itemRow {
	const mostTakers = 12 // each person's own card has the rest
	rows := make([]itemRow, s.in.M())
	column := make([]*big.Rat, s.in.N())
	for j := range rows {
		for i := range column {
			column[i] = s.marginals[i][j]
		}
		takers := likeliest(column)
		shown := takers[:min(len(takers), mostTakers)]
		if s.certain {
			shown = takers
		}
		var texts []string
		for _, group := range groupByChance(s.in.Agents, column, shown) {
			if !s.certain {
				group.Names = group.Chance + ": " + group.Names
			}
			texts = append(texts, group.Names)
		}
		if len(takers) > len(shown) {
			texts = append(texts, fmt.Sprintf("and %d more", len(takers)-len(shown)))
		}
		rows[j] = itemRow{explain.Safe(s.in.Items[j]), s.itemTerms(j), strings.Join(texts, "; ")}
	}
	return rows
}

func (s *subject) itemTerms(j int) string {
	if s.bounds == nil {
		return ""
	}
	terms := between(s.bounds.ItemMinimums[j], s.bounds.ItemCapacities[j], "seat")
	if others := s.bounds.ItemConflicts[j]; len(others) > 0 {
		terms += "; never with " + explain.SomeItems(s.in, others)
	}
	return terms
}

// between words a range of counts, whose upper end may be [fair.NoLimit].
func between(least, most int, noun string) string {
	switch {
	case least == most:
		return explain.Count(most, noun)
	case most == fair.NoLimit:
		return "at least " + explain.Count(least, noun)
	case least == 0:
		return "at most " + explain.Count(most, noun)
	}
	return fmt.Sprint(least, " to ", explain.Count(most, noun))
}

// likeliest returns the positions of the positive chances, the greatest first.
func likeliest(chances []*big.Rat) (positions []int) {
	for k, chance := range chances {
		if chance.Sign() > 0 {
			positions = append(positions, k)
		}
	}
	slices.SortStableFunc(positions, func(a, b int) int { return rational.Cmp(chances[b], chances[a]) })
	return positions
}

// A prospect is some names with a chance: a bundle, or several things that each have it.
type prospect struct{ Chance, Names, Value string }

// groupByChance joins the names at those neighbouring positions whose chances print alike.
func groupByChance(names []string, chances []*big.Rat, positions []int) (groups []prospect) {
	var members [][]string
	for k, at := range positions {
		if k == 0 || rational.Cmp(chances[at], chances[positions[k-1]]) != 0 {
			if text := explain.Percent(chances[at]); k == 0 || text != groups[len(groups)-1].Chance {
				groups, members = append(groups, prospect{Chance: text}), append(members, nil)
			}
		}
		members[len(members)-1] = append(members[len(members)-1], explain.Name(names[at]))
	}
	for k := range groups {
		groups[k].Names = strings.Join(members[k], ", ")
	}
	return groups
}
