package table

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
)

// judgeAll decides the fate of each field that no flag and no tool has settled.
func (t *Table) judgeAll(fields, chosen, names []*field) {
	labelled := filter(fields, func(f *field) bool { return !f.own && (f.Role != label.None || f.Text == "") })
	if len(labelled) > maxMargin {
		return // These are rather items, with odd names.
	}
	t.survey = t.survey || slices.ContainsFunc(labelled, t.isFromAForm)
	if chosen != nil {
		return
	}
	small := t.hasSmallValues(fields)
	for _, f := range withFate(labelled, holdsValues) {
		f.settle(t.judge(f, f == fields[0], small))
	}
	if scores := filter(labelled, func(f *field) bool { return f.Role == label.Value }); small && len(scores) == 1 {
		if f := scores[0]; f.fate == holdsValues && label.IsRanking(f.Text) && !f.isInGrid() {
			f.settle(inDoubt, "beside named items, a sole rank is likelier the agent's own")
		}
	}
	if lead := leading(fields); lead.fate == holdsValues && allNames(t.below(lead)) && !lead.isInGrid() {
		lead.settle(leftOut, "it holds words")
	}
	if first := fields[0]; names == nil && first.fate != holdsTerm && first.fate != holdsConflicts {
		if t.Opts.Names == Yes {
			first.settle(leftOut, "--names says so")
		} else if t.Opts.Names == No && !allNames(t.below(first)) {
			first.settle(holdsValues, "--names says so")
		}
	}
	t.judgeAnswers(withFate(fields, holdsValues))
}

// isFromAForm accepts a column of times or of addresses.
func (t *Table) isFromAForm(f *field) bool {
	switch f.Role {
	case label.Time:
		return true
	case label.Contact:
		return allNames(t.below(f))
	case label.Doubtful:
		return f.Column == t.columns[0] && allNames(t.below(f)) && f.cells[0].Text != "" && reading.IsDigit(f.cells[0].Text[0])
	}
	return false
}

// hasSmallValues says whether the first row has, for some item, a value that no code could be.
func (t *Table) hasSmallValues(fields []*field) bool {
	const short = 5
	for k, c := range t.across(t.Records[1]) {
		if f := fields[k]; f.Role == label.None && f.Text != "" && len(c.Text) <= short && IsNumber(c) {
			return true
		}
	}
	return false
}

// leading returns the field where names usually stand: the first, or the next after a numbering.
func leading(fields []*field) *field {
	first := fields[0]
	numbering := first.fate == leftOut && (first.Text == "" || first.Role == label.Identifier) && !allNames(first.cells)
	if numbering && len(fields) > 1 && fields[1].Role == label.None {
		return fields[1]
	}
	return first
}

// judge weighs a field's header against its cells, and says why. Numbers are left out only
// where both say that they are no values; where one does, they are in doubt.
func (t *Table) judge(f *field, first, smallValues bool) (fate, string) {
	const yearDigits, phoneDigits = 4, 7
	cells := t.below(f)
	blank := !slices.ContainsFunc(cells, isFilled)
	switch {
	case len(t.columns) == 2 && !first && t.Transpose && f.Role != label.Identifier: // one list, such as of tasks and their durations
		return holdsValues, ""
	case f.Role == label.Entitlement, f.Role == label.Limit:
		return leftOutIf(t.passesOver(f.Role), inDoubt), "its header speaks of an entitlement or a limit"
	case f.Role == label.Value:
		return t.judgeScore(blank), "its header speaks of a score, and not of an item"
	case label.Of(f.Text).Role == label.Time:
		return leftOut, "its header speaks of a time"
	case allNames(cells):
		return leftOut, "it holds words"
	case blank && (t.survey || f.Role == label.Contact || f.Role == label.Name && (first || f.Subject != label.Items)):
		return leftOut, whyEmpty
	case f.Role == label.None:
		return leftOutIf(first, holdsValues), "it has no header"
	case f.Role == label.Identifier:
		return leftOutIf(first || !slices.ContainsFunc(cells, isFractional) && (f.Subject != label.Nobody || f.identifiesRow()), inDoubt), "its header speaks of an ID"
	case f.Role == label.Detail:
		return leftOutIf(blank || t.survey || areCodes(cells, yearDigits), inDoubt), "its header speaks of a detail about a person"
	case smallValues && areCodes(cells, phoneDigits):
		return leftOut, "it holds long numbers, beside small values"
	case f.Role == label.Doubtful && isNumbering(cells):
		return inDoubt, "it counts the rows"
	case f.Role != label.Name || f.Subject == label.Items:
		return holdsValues, ""
	case first && t.Keys == nil:
		return leftOut, "its header speaks of names" // for isPlain to ask about
	case strings.EqualFold(f.Text, "player"): // as likely one for records
	case len(cells) > 1 && !hasRepeat(cells) && !slices.ContainsFunc(cells, func(c Cell) bool { return !reading.IsDigits(c.Text) }):
		return inDoubt, "its header speaks of people, who may have numbers for names"
	}
	return holdsValues, ""
}

func leftOutIf(condition bool, otherwise fate) fate {
	if condition {
		return leftOut
	}
	return otherwise
}

// isNumbering says whether three or more cells count 1, 2, 3, …
func isNumbering(cells []Cell) bool {
	for k, c := range cells {
		if c.Text != strconv.Itoa(k+1) {
			return false
		}
	}
	return len(cells) >= 3
}

func isFractional(c Cell) bool {
	return IsNumber(c) && strings.ContainsAny(strings.TrimSuffix(c.Text, ".0"), ".,/%")
}

// judgeScore judges a column such as "Score" in a table that is not long.
func (t *Table) judgeScore(blank bool) fate {
	const alone = 2 // the names, and the one column of values
	switch {
	case t.survey && blank:
		return leftOut
	case len(t.columns) > alone && (t.survey || t.Transpose):
		return inDoubt
	}
	return holdsValues
}

// isOneWord accepts a header such as "ID" or "uuid", which is that of the row itself.
func isOneWord(text string) bool {
	return !strings.ContainsFunc(text, func(c rune) bool { return !unicode.IsLetter(c) }) && len(text) <= len("uuid")
}

// areCodes says whether every cell that is filled has that many digits, and most are not round, as prices are.
func areCodes(cells []Cell, digits int) bool {
	filled, round := 0, 0
	for _, c := range cells {
		count := 0
		for k := range len(c.Text) {
			if reading.IsDigit(c.Text[k]) {
				count++
			}
		}
		switch {
		case c.Text == "":
			continue
		case count < digits, isFractional(c):
			return false
		case strings.HasSuffix(c.Text, "00"):
			round++
		}
		filled++
	}
	return filled > 0 && 2*round <= filled
}
