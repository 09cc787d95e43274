package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/label"
)

// dropCodeRows leaves one header row where Qualtrics writes two or three: the
// columns' codes, which stay as aliases, their questions, and their import IDs.
func (t *Table) dropCodeRows() {
	if t.Opts.Header == No || len(t.Records) < 2 {
		return
	}
	has := func(rec Record, texts ...string) bool {
		return slices.ContainsFunc(t.firstCells(rec, maxMargin), func(c Cell) bool { return slices.Contains(texts, c.Text) })
	}
	twoHeaders := has(t.Records[0], "StartDate", "ResponseId", "V1") && has(t.Records[1], "Start Date", "Response ID", "ResponseID")
	for k := 1; k <= 2 && k < len(t.Records); k++ {
		if strings.HasPrefix(t.firstCells(t.Records[k], 1)[0].Text, `{"ImportId"`) {
			t.Records, twoHeaders = slices.Delete(t.Records, k, k+1), k == 2
			break
		}
	}
	if twoHeaders {
		t.aliases, t.Records = t.Records[0], t.Records[1:]
	}
}

// inGrid cuts the header of one row of a grid question: "Points [Piano]", or in Qualtrics "Points - Piano".
func (f *field) inGrid() (question, item string, ok bool) {
	if inner, closed := strings.CutSuffix(f.Text, "]"); closed {
		question, item, ok = strings.Cut(inner, "[")
	}
	if !ok && f.alias != "" {
		question, item, ok = strings.Cut(strings.Replace(f.Text, " – ", " - ", 1), " - ")
	}
	question, item = strings.TrimSpace(question), strings.TrimSpace(item)
	return question, item, ok && item != ""
}

func (f *field) isInGrid() bool {
	_, _, ok := f.inGrid()
	return ok
}

// grid returns the question that most of the fields are rows of, and those fields.
// Outside a survey it must look like one, since "Chair [red]" may be an item.
func (t *Table) grid(fields []*field) (question string, rows []*field) {
	const sentence = 3 // words
	byQuestion := map[string][]*field{}
	for _, f := range fields {
		q, _, ok := f.inGrid()
		if ok && (t.survey || q == "" || label.Of(q).Role == label.Value || len(strings.Fields(q)) >= sentence || strings.HasSuffix(q, "?")) {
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
	texts := map[string]bool{}
	for _, f := range fields {
		texts[f.Text] = true
	}
	for _, f := range fields {
		q, _, inGrid := f.inGrid()
		kind, about, _ := strings.Cut(f.Text, " - ")
		switch {
		case grid != nil && inGrid && q == question:
		case (kind == "Points" || kind == "Feedback") && texts[about]: // as a quiz of Microsoft Forms has for each question
			f.fate = leftOut
		case !inGrid && !numbers[f.Column] && (filled[f.Column] && (numeric != nil || grid != nil) || grid != nil || isQuestion(f) && statements):
			f.fate = leftOut
		case grid != nil, isQuestion(f) && statements:
			f.fate = inDoubt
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
		if _, item, ok := f.inGrid(); ok {
			short[k].Text = item
		}
	}
	if !hasRepeat(short) {
		header.cells = short
	}
	return question
}
