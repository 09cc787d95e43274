package table

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"unicode"

	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/phrase"
	"github.com/certify-fair/certify/rational"
)

// sortFields finds the layout of a table in which headers or flags show columns
// that are no items. It leaves any other table, with false, to findLayout.
func (t *Table) sortFields(fields []*field) (l layout, sorted bool, err error) {
	chosen, names, err := t.flaggedFields(fields)
	if err != nil {
		return l, false, err
	}
	flagged := chosen != nil || names != nil || len(t.termColumns) > 0
	l = layout{top: t.Records[0], header: t.hasHeader(fields, chosen, names)}
	if len(t.Records) == 1 && l.header {
		return l, false, errNoValues
	}
	if !flagged && (!l.header || t.AsIs) {
		return l, false, nil
	}
	if l.header && !t.AsIs {
		t.judgeAll(fields, chosen, names)
	}
	if !flagged && t.Keys == nil {
		if plain, err := t.isPlain(fields); plain || err != nil {
			return l, false, err
		}
	}
	if names == nil && t.Opts.Names != No {
		names = t.findNames(fields, l.header)
	}
	for _, f := range names {
		f.fate = leftOut
	}
	if chosen == nil {
		chosen = withFate(fields, holdsValues)
		if doubtful := withFate(fields, inDoubt); doubtful != nil {
			return l, false, t.doubt(doubtful[0], columnsOf(chosen))
		}
	}
	if !flagged && (len(chosen) == len(fields) || t.outerNames && len(chosen) == len(fields)-1) {
		return l, false, nil
	}
	if l.header {
		if err := t.accountFor(fields, names); err != nil {
			return l, false, err
		}
	}
	t.columns, l.nameColumns, l.joined = columnsOf(slices.Concat(names, chosen)), len(names), true
	return l, true, nil
}

// flaggedFields returns the fields of --columns and --name-column, and sets those of the terms aside.
func (t *Table) flaggedFields(fields []*field) (chosen, names []*field, err error) {
	rowSide, _ := t.Sides()
	if err := t.findTermColumns(fields, rowSide); err != nil {
		return nil, nil, err
	}
	if t.Opts.Columns != nil {
		if chosen, err = findAll(fields, t.Opts.Columns); err != nil {
			return nil, nil, fmt.Errorf("--columns: %w", err)
		}
		for _, f := range withFate(fields, holdsValues) {
			f.fate = leftOut
		}
		chosen = filter(chosen, func(f *field) bool { return f.fate != holdsTerm })
		for _, f := range chosen {
			f.fate = holdsValues
		}
		if chosen == nil {
			return nil, nil, errNoValues
		}
	}
	if t.Opts.NameColumn != "" {
		f, err := find(fields, t.Opts.NameColumn)
		if err != nil {
			return nil, nil, fmt.Errorf("--name-column: %w", err)
		}
		if slices.Contains(chosen, f) || f.fate == holdsTerm {
			return nil, nil, fmt.Errorf("--name-column: %s cannot hold both the names and numbers", t.describe(f))
		}
		f.fate, names = leftOut, []*field{f}
	}
	return chosen, names, nil
}

// hasHeader says whether the first record may be taken for a header.
func (t *Table) hasHeader(fields, chosen, names []*field) bool {
	isWord := func(f *field) bool { return f.Class() == NameClass }
	switch {
	case t.Opts.Header != Detect:
		return t.Opts.Header == Yes
	case len(t.termColumns) > 0:
		return true
	case chosen == nil && names == nil:
		return len(t.Records) > 1 && slices.ContainsFunc(fields[1:], isWord)
	}
	return slices.ContainsFunc(withFate(fields, holdsValues), isWord) || fields[0].Text == "" ||
		slices.ContainsFunc(fields, func(f *field) bool { return f.Role != label.None })
}

// judgeAll decides the fate of each field that no flag has settled.
func (t *Table) judgeAll(fields, chosen, names []*field) {
	labelled := filter(fields, func(f *field) bool { return f.Role != label.None || f.Text == "" })
	if len(labelled) > maxMargin {
		return // These are rather items, with odd names.
	}
	t.survey = slices.ContainsFunc(labelled, func(f *field) bool {
		return f.Role == label.Time || f.Role == label.Contact || f.Role == label.Doubtful && f == fields[0] && areTimes(t.below(f))
	}) || t.aliases.filled > 0
	if chosen != nil {
		return
	}
	for _, f := range withFate(labelled, holdsValues) {
		f.fate = t.judge(f, f == fields[0])
	}
	if lead := leading(fields); lead.fate == holdsValues && allNames(t.below(lead)) && !lead.isInGrid() {
		lead.fate = leftOut
	}
	if first := fields[0]; t.Opts.Names == Yes && names == nil {
		first.fate = leftOut
	} else if t.Opts.Names == No && first.fate != holdsTerm && names == nil && first.Role != label.Time {
		first.fate = holdsValues
	}
	t.judgeAnswers(withFate(fields, holdsValues))
}

// leading returns the field where names usually stand: the first, or the next after a numbering.
func leading(fields []*field) *field {
	if len(fields) > 1 && fields[0].fate == leftOut && (fields[0].Text == "" || fields[0].Role == label.Identifier) && fields[1].Role == label.None && fields[0].isNumbering() {
		return fields[1]
	}
	return fields[0]
}

func (f *field) isNumbering() bool { return f.cells != nil && !allNames(f.cells) }

// judge weighs a field's header against its cells.
func (t *Table) judge(f *field, first bool) fate {
	cells := t.below(f)
	words, blank := allNames(cells), !slices.ContainsFunc(cells, isFilled)
	switch f.Role {
	case label.Time, label.Contact:
		return leftOut
	case label.Identifier:
		if words || f.Subject != label.Nobody || isOneWord(f.Text) || !hasRepeat(cells) {
			return leftOut
		}
		return inDoubt
	case label.Detail:
		if words || blank || t.survey || areCodes(cells, 4) {
			return leftOut
		}
		return inDoubt
	case label.Entitlement, label.Limit:
		if t.passesOver(f.Role) {
			return leftOut
		}
		return inDoubt
	case label.Value:
		return t.judgeValueField(f, blank)
	case label.None: // Its header is empty.
		if words || first {
			return leftOut
		}
		return holdsValues
	}
	const phoneDigits = 7
	if words || blank && t.survey || areCodes(cells, phoneDigits) && t.hasSmallValues() || first && f.Role == label.Name && f.Subject != label.Items {
		return leftOut
	}
	return holdsValues
}

// judgeValueField judges a column such as "Score" in a table that is not long.
func (t *Table) judgeValueField(f *field, blank bool) fate {
	const alone = 2 // the names, and the one column of values
	switch {
	case t.survey && (blank || strings.Contains(t.below(f)[0].Text, " / ")): // the mark of a quiz
		return leftOut
	case len(t.columns) > alone && (t.survey || t.Transpose):
		return inDoubt
	}
	return holdsValues
}

// hasSmallValues says whether the first row of values has one that no code could be.
func (t *Table) hasSmallValues() bool {
	const short = 5
	return slices.ContainsFunc(t.cells(t.Records[1]), func(c Cell) bool { return len(c.Text) <= short && IsNumber(c) })
}

func areTimes(cells []Cell) bool {
	return allNames(cells) && cells[0].Text != "" && reading.IsDigit(cells[0].Text[0])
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
		case count < digits, IsNumber(c) && strings.ContainsAny(c.Text, ".,/"):
			return false
		case strings.HasSuffix(c.Text, "00"):
			round++
		}
		filled++
	}
	return filled > 0 && 2*round <= filled
}

// isPlain says whether nothing but the first column is set apart, as in most tables.
// Numerals there, under a label, may still be values.
func (t *Table) isPlain(fields []*field) (bool, error) {
	first := fields[0]
	if len(withFate(fields[1:], holdsValues)) < len(fields)-1 || first.fate == inDoubt {
		return false, nil
	}
	if first.fate == holdsValues || first.Text == "" || first.Text == pandasCorner || t.Opts.Names != Detect || !slices.ContainsFunc(t.below(first), IsNumber) {
		return first.Role != label.Time || t.Opts.Names == Yes || !hasRepeat(t.below(first)) && t.Opts.Names == Detect, nil
	}
	if first.Role == label.Identifier || first.Role == label.Name {
		if slices.ContainsFunc(t.below(first), func(c Cell) bool { return c.Class() == NameClass }) {
			return true, nil
		}
		e := edge{where: t.column(first.Column), flag: "--names"}
		return true, e.unsure("it starts with " + phrase.Quote(first.Text) + " and goes on with numerals")
	}
	return false, nil
}

// doubt refuses a field that may not be an item. The others are the columns that surely are.
func (t *Table) doubt(f *field, others []int32) error {
	rowSide, columnSide := t.Sides()
	return fmt.Errorf("%s may not be an %s: %s--columns %s leaves it out, and --as-is reads it as one",
		t.describe(f), columnSide.Noun, termHint(f.Text, f.Role, rowSide), ranges(others))
}

// checkNumbers refuses a column whose numbers look like ID numbers, whatever its header.
func (t *Table) checkNumbers(values [][]*big.Rat, header, names *labels) error {
	if t.AsIs || t.Chances || t.Opts.Columns != nil {
		return nil
	}
	suspects := label.Identifiers(values)
	if header.cells == nil {
		if names.cells == nil && t.Opts.Names == Detect && slices.Contains(suspects, 0) && rational.Abs(values[0][0]).Cmp(rational.Int(100_000)) > 0 {
			t.Notef("%s is read as values although it looks like ID numbers; if they are names, give --names yes", t.column(t.columns[0]))
		}
		return nil
	}
	var others []int32
	for k, column := range t.columns {
		isNames := k == 0 && names.cells == nil && t.Opts.Names == No
		if !isNames && (slices.Contains(suspects, k) || isCount(values, k)) {
			continue
		}
		others = append(others, column)
	}
	for k, column := range t.columns {
		if k == len(others) || others[k] != column {
			return fmt.Errorf("%w; its numbers look like ID numbers or years", t.doubt(&field{Cell: header.cells[k]}, others))
		}
	}
	if t.Transpose && names.cells != nil {
		if suspects := label.Identifiers(reading.Transposed(values, len(t.columns))); suspects != nil {
			return fmt.Errorf("%s may not be an item, since its numbers look like ID numbers or years: remove it, or give --as-is", t.row(t.Records[suspects[0]]))
		}
	}
	return nil
}

// isCount says whether a column after the first counts up by one through many rows.
func isCount(values [][]*big.Rat, k int) bool {
	const many = 8
	if k == 0 || len(values) < many {
		return false
	}
	for i := 1; i < len(values); i++ {
		if rational.Sub(rational.Abs(values[i][k]), rational.Abs(values[i-1][k])).Cmp(rational.Int(1)) != 0 {
			return false
		}
	}
	return true
}
