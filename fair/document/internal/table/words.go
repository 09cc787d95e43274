package table

import (
	"cmp"
	"math/big"
	"regexp"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/profile"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/rational"
)

// ordinal matches "1st", "2nd choice", "3e" and the like.
var ordinal = regexp.MustCompile(`^(\d+)(?:st|nd|rd|th|er|re|e|ème|º|°|\.)(?: \pL+)?$`)

// markWords gives its kind to each cell that --scores, --ranks or the exporting tool gives a number.
func (t *Table) markWords(cells []Cell) {
	if t.Words == nil && !t.Ranks && t.marks() == nil {
		return
	}
	for k, c := range cells {
		word := reading.Fold(c.Text)
		if _, scored := t.Words[word]; scored || t.markFor(word) != nil || t.Ranks && !reading.IsDigits(word) && ordinal.MatchString(word) {
			cells[k].Kind = wordCell
		}
	}
}

// word converts a cell that markWords has marked.
func (c *converter) word(rec Record, cell Cell) (*big.Rat, error) {
	word := reading.Fold(cell.Text)
	if score := c.Score(word, c.negate); score != nil {
		return score, nil
	}
	mark := c.markFor(word)
	if mark == nil {
		return c.Numbers.Parse(ordinal.FindStringSubmatch(word)[1], c.negate)
	}
	if !c.marked[mark] {
		c.marked[mark] = true
		c.noteMark(mark, rec, cell)
	}
	switch mark.Value {
	case profile.Blank:
		return c.Blank(), nil
	case profile.Conflict:
		return c.Barred(), nil
	}
	return c.Numbers.Parse(mark.Value, c.negate)
}

func (c *converter) noteMark(mark *profile.Mark, rec Record, cell Cell) {
	var offers []reading.Offer
	if reading.IsInteger(cell.Text) {
		offers = append(offers, reading.Try("reads it as a value", "scores", cell.Text+"="+cell.Text))
	}
	effect := cmp.Or(map[string]string{profile.Blank: "is read as an empty cell", profile.Conflict: "bars the agent from the item"}[mark.Value], "is worth "+mark.Value)
	c.Warnf(offers, "in an export of %s, %s stands for %s, so it %s (first at %s)", c.tool.Name, phrase.Quote(cell.Text), mark.Means, effect, c.Place(rec, cell.Column))
}

// truths are what spreadsheets write for a checkbox. In lower case, some are names.
var truths = map[string]string{
	"TRUE": "1", "True": "1", "true": "1", "FALSE": "0", "False": "0", "false": "0", "☑": "1", "✓": "1", "✔": "1", "☐": "0",
	"WAHR": "1", "FALSCH": "0", "VRAI": "1", "FAUX": "0", "VERDADERO": "1", "VERDADEIRO": "1", "VERO": "1", "FALSO": "0",
	"WAAR": "1", "ONWAAR": "0", "PRAWDA": "1", "FAŁSZ": "0", "SANT": "1", "FALSKT": "0", "ИСТИНА": "1", "ЛОЖЬ": "0",
}

// IsValue says whether a cell spells a number or a checkbox.
func IsValue(c Cell) bool { return IsNumber(c) || truths[c.Text] != "" }

// checkTruths refuses checkboxes among other numbers than 0 and 1, where they are likelier no item.
func (c *converter) checkTruths(values [][]*big.Rat) error {
	if c.truth == "" {
		return nil
	}
	for _, row := range values {
		if slices.ContainsFunc(row, func(x *big.Rat) bool { return x != nil && x.Sign() != 0 && rational.Abs(x).Cmp(rational.Int(1)) != 0 }) {
			others := slices.DeleteFunc(slices.Clone(c.columns), func(column int32) bool { return column == c.truthColumn })
			offers := []reading.Offer{reading.Try("leaves its column out", "columns", ranges(others)), reading.Try("reads it as one", "scores", "true=1,false=0")}
			return reading.Doubtf(offers, "%s is not a number, as other cells are", c.truth)
		}
	}
	return nil
}

var duration = regexp.MustCompile(`^\d+:\d\d(:\d\d)?$`)

func isDuration(c Cell) bool { return duration.MatchString(c.Text) }

// noteCosts warns of positive values whose title says that they are costs, or whose items' title says that they are chores.
func (t *Table) noteCosts(values [][]*big.Rat, title, itemsTitle string) {
	if t.Transpose && label.IsChore(itemsTitle) {
		title = itemsTitle
	} else if !label.IsCost(title) {
		return
	}
	if !t.Costs && !t.Ranks && !t.AsIs && !t.Chances && fair.KindOf(values...) == fair.Goods {
		t.Warnf([]reading.Offer{reading.Try("reads them as the costs of chores", "costs", "")}, "the numbers with the title %s are read as values, so more is better", phrase.Quote(title))
	}
}

// notePlaces warns of values that may be places: if their title speaks of ranks,
// or if every row counts 1, 2, 3, … in some order, as far as it is filled.
func (t *Table) notePlaces(values [][]*big.Rat, title string) {
	if t.Ranks || t.NotRanks || t.AsIs || t.Chances || t.Costs || t.Words != nil {
		return
	}
	const fewest = 3 // items; among two, 1 and 2 are as likely values
	strict, blank := 0, t.Blank()
	for _, row := range values {
		ranked, tied := isRanking(row, blank)
		if !ranked {
			strict = 0
			break
		}
		if !tied {
			strict++
		}
	}
	if label.IsRanking(title) || len(values) > 1 && len(values[0]) >= fewest && 3*strict >= 2*len(values) {
		t.Warnf([]reading.Offer{reading.Try("reads them as places, with 1 best", "ranks", ""), reading.Try("ends this warning", "ranks", "false")},
			"the numbers are read as values, so the greatest is best")
	}
}

// isRanking says whether each of at least two numbers is 1 more than the count of those below it.
func isRanking(row []*big.Rat, blank *big.Rat) (ranked, tied bool) {
	var places []int64
	for _, x := range row {
		if x == blank {
			continue
		}
		if !x.IsInt() || !x.Num().IsInt64() || x.Sign() <= 0 || x.Num().Int64() > int64(len(row)) {
			return false, false
		}
		places = append(places, x.Num().Int64())
	}
	slices.Sort(places)
	for k, place := range places {
		repeats := k > 0 && place == places[k-1]
		if !repeats && place != int64(k+1) {
			return false, false
		}
		tied = tied || repeats
	}
	return true, tied || len(places) < 2
}
