package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/profile"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// recognize looks for the tool that exported the table, and leaves one header row where it writes several.
func (t *Table) recognize() {
	const headRows, longestCell = 8, 200
	if t.tool != nil || t.Opts.Header == No || t.Chances || len(t.Records) < 2 {
		return
	}
	var head [][]string
	for _, rec := range t.Records[:min(len(t.Records), headRows)] {
		var row []string
		for _, c := range t.firstCells(rec, maxMargin) {
			if int(c.Column) < maxMargin {
				row = append(row, make([]string, int(c.Column)-len(row))...)
				row = append(row, strings.Join(strings.Fields(c.Text[:min(len(c.Text), longestCell)]), " "))
			}
		}
		head = append(head, row)
	}
	tool, sign := profile.Recognize(head)
	if tool == nil || t.AsIs && tool.Header != profile.CodesOverQuestions {
		return
	}
	t.tool, t.leading = tool, sign.Leading
	t.survey = tool.Header != profile.Calendar
	switch {
	case t.Keys != nil:
	case tool.Header == profile.CodesOverQuestions:
		t.dropCodeRows()
	case tool.Header == profile.QuestionsOverItems:
		t.joinQuestions()
	case tool.Header == profile.Calendar:
		t.joinCalendar()
	}
	if t.AsIs {
		t.tool = nil
	}
	for _, rec := range t.Records {
		t.markWords(rec.Cells)
	}
}

// dropCodeRows keeps the codes as aliases of the questions below them.
func (t *Table) dropCodeRows() {
	isImportID := func(rec Record) bool { return strings.HasPrefix(t.firstCells(rec, 1)[0].Text, `{"ImportId"`) }
	first := t.firstCells(t.Records[1], 1)[0]
	twoHeaders := first.Column == 0 && first.Class() == NameClass && !strings.ContainsAny(first.Text, "0123456789_")
	if k := slices.IndexFunc(t.Records[:min(len(t.Records), 3)], isImportID); k > 0 {
		t.Assign(t.row(t.Records[k]), "", reading.RoleTool, t.tool.Name+" writes its import IDs here")
		t.Records, twoHeaders = slices.Delete(t.Records, k, k+1), k == 2
	} else if twoHeaders { // The first column may also hold names.
		twoHeaders = t.tool.Own.MatchString(label.Key(t.firstCells(t.Records[0], 1)[0].Text)) || t.leading > 0
	}
	if twoHeaders {
		t.Assign(t.row(t.Records[0]), "", reading.RoleTool, t.tool.Name+" writes the codes of its columns here")
		t.aliases, t.Records = t.Records[0], t.Records[1:]
	}
}

// joinQuestions writes a question that spans several items, and each of them, as "Points [Piano]".
func (t *Table) joinQuestions() {
	questions, items := slices.Clone(t.cells(t.Records[0])), slices.Clone(t.cells(t.Records[1]))
	if items[0].Column == 0 {
		return
	}
	var header []Cell
	for k, question := range questions {
		end := len(items)
		if k+1 < len(questions) {
			end, _ = slices.BinarySearchFunc(items, questions[k+1].Column, atColumn)
		}
		start, _ := slices.BinarySearchFunc(items, question.Column, atColumn)
		if end-start < 2 {
			header = append(header, question)
			continue
		}
		for _, item := range items[start:end] {
			header = append(header, Cell{Text: question.Text + " [" + item.Text + "]", Column: item.Column})
		}
	}
	t.replaceHeader(2, header)
}

func atColumn(c Cell, column int32) int { return int(c.Column - column) }

// joinCalendar names each column by the cells above it, each of which spans the columns up to the next.
func (t *Table) joinCalendar() {
	start := slices.IndexFunc(t.Records, func(rec Record) bool { return t.firstCells(rec, 1)[0].Column > 0 })
	if start < 0 || slices.ContainsFunc(t.Records[:start], func(rec Record) bool { return rec.filled > 1 }) {
		return
	}
	for _, rec := range t.Records[:start] {
		t.Assign(t.row(rec), t.cells(rec)[0].Text, reading.RoleTool, t.tool.Name+" writes a title here")
	}
	t.Records = t.Records[start:]
	var rows [][]Cell
	for _, rec := range t.Records {
		if t.firstCells(rec, 1)[0].Column == 0 {
			break
		}
		rows = append(rows, slices.Clone(t.cells(rec)))
	}
	var header []Cell
	for _, last := range rows[len(rows)-1] {
		var parts []string
		for _, row := range rows {
			if after, _ := slices.BinarySearchFunc(row, last.Column+1, atColumn); after > 0 {
				parts = append(parts, row[after-1].Text)
			}
		}
		header = append(header, Cell{Text: strings.Join(parts, " "), Column: last.Column})
	}
	t.replaceHeader(len(rows), header)
}

// replaceHeader puts one record in place of the first few.
func (t *Table) replaceHeader(rows int, header []Cell) {
	for _, rec := range t.Records[:rows-1] {
		t.Assign(t.row(rec), "", reading.RoleHeader, "in an export of "+t.tool.Name+", each of its cells spans those below it")
	}
	last := &t.Records[rows-1]
	last.Cells, last.filled = header, len(header)
	t.Records = t.Records[rows-1:]
}

// markOwn sets aside the columns that the tool has added. The first record below the header is given.
func (t *Table) markOwn(fields []*field, first []Cell) {
	texts := map[string]bool{}
	for _, f := range fields {
		texts[f.Text], texts[f.alias] = true, true
	}
	isBeside := func(text string) bool {
		if t.tool.Beside == nil || text == "" {
			return false
		}
		match := t.tool.Beside.FindStringSubmatch(text)
		return match != nil && (texts[match[1]] || texts[match[1]+"_1"])
	}
	for k, f := range fields {
		switch {
		case int(f.Column) < t.leading, f.isCalled(t.tool.Own), t.tool.OwnCell != nil && t.tool.OwnCell.MatchString(first[k].Text):
			f.settle(leftOut, t.tool.Name+" adds it")
		case isBeside(f.Text), isBeside(f.alias):
			f.settle(leftOut, t.tool.Name+" adds it beside a question")
		default:
			continue
		}
		if f.own = true; f.Role == label.None || f.Role == label.Value {
			f.Role = label.Time // Like a time, it is no name either.
		}
	}
}

// isCalled matches a profile's pattern with the field's code or, if it has none, its header.
func (f *field) isCalled(pattern *regexp.Regexp) bool {
	if f.alias != "" && !legacyCode.MatchString(f.alias) {
		return pattern != nil && pattern.MatchString(label.Key(f.alias))
	}
	return pattern != nil && pattern.MatchString(label.Key(f.Text))
}

// legacyCode matches the codes that only count the columns.
var legacyCode = regexp.MustCompile(`^V\d+$`)

// sortRows leaves out the rows that the tool marks as nobody's answer, and warns of those that it marks as doubtful.
func (t *Table) sortRows(fields []*field) {
	column := func(header *regexp.Regexp) []Cell {
		k := slices.IndexFunc(fields, func(f *field) bool { return header == nil || f.isCalled(header) })
		if k < 0 {
			return nil
		}
		return t.down(fields[k].Column)
	}
	for _, rule := range t.tool.Rows {
		cells, ids := column(rule.Column), column(t.tool.ID)
		kept, found := t.Records[:1:1], []string(nil)
		for i := 1; i < len(cells); i++ {
			rec, matches := t.Records[i], rule.Cell.MatchString(reading.Fold(cells[i].Text)) || rule.Action == profile.End && found != nil
			if matches && ids != nil {
				found = append(found, t.row(rec)+", "+phrase.Quote(ids[i].Text))
			} else if matches {
				found = append(found, t.row(rec))
			}
			if matches && rule.Action != profile.Warn {
				t.Assign(t.row(rec), cells[i].Text, reading.RoleTool, "in an export of "+t.tool.Name+" it is "+rule.Is)
			} else {
				kept = append(kept, rec)
			}
		}
		switch {
		case found == nil:
		case rule.Action == profile.Warn:
			t.Notef("%s shows %s as %s (%s); each is read like the others, so remove any that should not count", t.tool.Name, phrase.Count(len(found), "answer"), rule.Is, some(found))
		default:
			t.Records = kept
			t.Notef("leaving out %s: in an export of %s, that is %s", some(found), t.tool.Name, rule.Is)
		}
	}
}

// some lists the first few of several texts that are safe to print.
func some(texts []string) string {
	const shown = 5
	if len(texts) > shown {
		texts = append(texts[:shown:shown], "...")
	}
	return strings.Join(texts, "; ")
}

// markFor returns the tool's mark that a folded cell is, or nil. Whoever gives values to words gives them all.
func (t *Table) markFor(word string) *profile.Mark {
	if t.marks() != nil && !reading.IsDigits(word) { // A number is a mark however it is spelt.
		if n, ok := parseNumeral(word); ok && !n.ambiguous() {
			word = trailingZeros.ReplaceAllString(cmp.Or(n.point, n.comma), "")
		}
	}
	for k := range t.marks() {
		mark := &t.tool.Marks[k]
		if mark.Cell.MatchString(word) && (t.Words == nil || mark.Value == profile.Blank || mark.Value == profile.Conflict) {
			return mark
		}
	}
	return nil
}

var trailingZeros = regexp.MustCompile(`\.0+$`)

func (t *Table) marks() []profile.Mark {
	if t.tool == nil {
		return nil
	}
	return t.tool.Marks
}
