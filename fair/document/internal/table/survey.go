package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/label"
)

// cutGrids finds the question and the item in each header that is a row of a grid.
func (t *Table) cutGrids(fields []*field) {
	byCode := map[string][]*field{}
	for _, f := range fields {
		f.question, f.item = cutBrackets(f.Text)
		if t.tool != nil && t.tool.Grid != nil {
			if match := t.tool.Grid.FindStringSubmatch(f.Text); match != nil {
				f.question, f.item = match[1], match[2]
			}
		}
		if f.item == "" && f.alias != "" && !f.own {
			code := gridNumbers.ReplaceAllString(f.alias, "")
			byCode[code] = append(byCode[code], f)
		}
	}
	for _, rows := range byCode {
		cutAtDash(rows)
	}
	// Among numbers in one grid, "Points [Class]" is an item like the rest.
	rows := map[string]int{}
	for _, f := range filter(fields, (*field).isInGrid) {
		rows[f.question]++
	}
	for _, f := range fields {
		if f.Role != label.None && f.isInGrid() && rows[f.question] > 1 && !f.own && !slices.ContainsFunc(t.below(f), isWord) {
			f.Label = label.Label{}
		}
	}
}

// gridNumbers end the code of a grid's row, as in Q1_2.
var gridNumbers = regexp.MustCompile(`(_\d+)+$`)

// cutBrackets cuts "Points [0-100] [Piano]" at the bracket that the last one closes.
func cutBrackets(header string) (question, item string) {
	if !strings.HasSuffix(header, "]") {
		return "", ""
	}
	depth := 0
	for k, c := range slices.Backward([]byte(header)) {
		switch c {
		case ']':
			depth++
		case '[':
			if depth--; depth == 0 {
				return strings.TrimSpace(header[:k]), strings.TrimSpace(header[k+1 : len(header)-1])
			}
		}
	}
	return "", ""
}

// cutAtDash cuts the headers of one question, such as "Estate - Points - Piano", after all the parts that they share.
func cutAtDash(rows []*field) {
	parts := func(f *field) []string { return strings.Split(strings.ReplaceAll(f.Text, " – ", " - "), " - ") }
	first, shared := parts(rows[0]), 1
	differs := func(f *field) bool {
		return len(parts(f)) < shared+2 || !slices.Equal(parts(f)[:shared+1], first[:shared+1])
	}
	for len(rows) > 1 && !slices.ContainsFunc(rows, differs) {
		shared++
	}
	for _, f := range rows {
		f.question, f.item = strings.Join(parts(f)[:shared], " - "), strings.Join(parts(f)[shared:], " - ")
	}
}

func (f *field) isInGrid() bool { return f.item != "" }

// grid returns the question that most of the fields are rows of, and those fields.
// Outside a survey it must look like one, since "Chair [red]" may be an item.
func (t *Table) grid(fields []*field) (question string, rows []*field) {
	const sentence = 3 // words
	byQuestion := map[string][]*field{}
	for _, f := range filter(fields, (*field).isInGrid) {
		q := f.question
		if t.survey || q == "" || label.Of(q).Role == label.Value || len(strings.Fields(q)) >= sentence || strings.HasSuffix(q, "?") {
			if byQuestion[q] = append(byQuestion[q], f); len(byQuestion[q]) > len(rows) {
				question, rows = q, byQuestion[q]
			}
		}
	}
	if len(rows) < 2 && len(rows) < len(fields) && label.Of(question).Role != label.Value {
		return "", nil
	}
	return question, rows
}

// judgeAnswers sets apart the questions of a survey that are not about items:
// those answered in words, and, in doubt, any others beside a grid.
func (t *Table) judgeAnswers(fields []*field) {
	question, grid := t.grid(fields)
	if !t.survey && grid == nil {
		return
	}
	numbers, filled := map[int32]bool{}, map[int32]bool{}
	for _, rec := range t.Records[1:] {
		for _, c := range t.cells(rec) {
			filled[c.Column] = true
			if !numbers[c.Column] && (c.Class() != NameClass || nearlyNumber(c.Text) || isDuration(c)) {
				numbers[c.Column] = true
			}
		}
	}
	isQuestion := func(f *field) bool { return strings.HasSuffix(f.Text, "?") }
	numeric := filter(fields, func(f *field) bool { return numbers[f.Column] })
	statements := slices.ContainsFunc(numeric, func(f *field) bool { return !isQuestion(f) })
	for _, f := range fields {
		switch {
		case grid != nil && f.isInGrid() && f.question == question:
		case !f.isInGrid() && !numbers[f.Column] && (filled[f.Column] && (numeric != nil || grid != nil) || grid != nil || isQuestion(f) && statements):
			f.settle(leftOut, "it is a question with no numbers for answers")
		case grid != nil:
			f.settle(inDoubt, "it is no row of the grid beside it")
		case isQuestion(f) && statements:
			f.settle(inDoubt, "it is a question")
		}
	}
}

// shorten names the items of a grid by their rows, and returns its question.
func (t *Table) shorten(header *labels, all []*field) (question string) {
	if header.cells == nil || t.AsIs {
		return ""
	}
	fields := make([]*field, len(header.cells))
	for k, c := range header.cells {
		at, _ := slices.BinarySearchFunc(all, c.Column, func(f *field, column int32) int { return cmp.Compare(f.Column, column) })
		fields[k] = all[at]
	}
	question, grid := t.grid(fields)
	if len(grid) == 0 || len(grid) < len(fields) && t.Opts.Columns == nil {
		return ""
	}
	short := slices.Clone(header.cells)
	for k, f := range fields {
		short[k].Text = cmp.Or(f.item, f.Text)
	}
	if !hasRepeat(short) {
		header.cells = short
	}
	return question
}
