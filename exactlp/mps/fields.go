package mps

import (
	"errors"
	"fmt"
	"strings"
)

// record is a data line in the six fields of fixed format, whichever format it came in.
type record struct {
	kind, name string
	pairs      [2]pair
}

// pair is a row (in BOUNDS, a column) and a number.
type pair struct{ name, value string }

func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\r' || c == '\n' }

func trim(s string) string {
	for s != "" && isBlank(s[0]) {
		s = s[1:]
	}
	for s != "" && isBlank(s[len(s)-1]) {
		s = s[:len(s)-1]
	}
	return s
}

var errLayout = errors.New("the line leaves the columns of fixed format (2, 5, 15, 25, 40 and 50), which earlier lines need; align it")

// cutFixedComment drops a comment, which starts with a $ that is no part of a name.
func (p *parser) cutFixedComment(line string) string {
	for at := 14; at < len(line); at++ {
		if line[at] != '$' || line[at-1] != ' ' {
			continue
		}
		var name string
		if at < 22 {
			name = line[14:min(22, len(line))]
		} else if 39 <= at && at < 47 {
			name = line[39:min(47, len(line))]
		}
		if !p.isName(trim(name)) {
			return line[:at]
		}
	}
	return line
}

// splitFixed cuts a line at the columns of fixed format. Numbers may run on past their fields.
func splitFixed(line string) (record, error) {
	field := func(from, to int) string { return trim(line[min(from, len(line)):min(to, len(line))]) }
	if len(line) > 72 && field(61, 72) == "" {
		line = line[:61] // columns 73 to 80 number the cards
	}
	if field(3, 4) != "" || field(12, 14) != "" || field(22, 24) != "" || field(38, 39) != "" || field(47, 49) != "" || strings.Contains(line, "\t") {
		return record{}, errLayout
	}
	return record{field(1, 3), field(4, 12), [2]pair{{field(14, 22), field(24, 38)}, {field(39, 47), field(49, len(line))}}}, nil
}

// splitFree cuts a line at blanks. The number of words shows whether a set's name is left out.
func (p *parser) splitFree(line string) (record, error) {
	var store [8]string
	words := store[:0]
	for line = trim(line); line != "" && len(words) < 7; line = trim(line) {
		end := 0
		for end < len(line) && !isBlank(line[end]) {
			end++
		}
		if line[0] == '$' && len(words) >= 2 && !p.isName(line[:end]) {
			break // a comment
		}
		words, line = append(words, line[:end]), line[end:]
	}
	var r record
	if p.section == "ROWS" || p.section == "BOUNDS" {
		r.kind, words = words[0], words[1:]
	}
	named := true
	switch p.section {
	case "RHS", "RANGES":
		named = len(words)%2 == 1
	case "BOUNDS":
		named = len(words) > 2
		if len(words) == 2 && !takesValue(strings.ToUpper(r.kind)) {
			_, secondIsColumn := p.columns[words[1]]
			_, firstIsColumn := p.columns[words[0]]
			named = secondIsColumn || !firstIsColumn
		}
	}
	if named && len(words) > 0 {
		r.name, words = words[0], words[1:]
	}
	if len(words) > 4 {
		return r, fmt.Errorf("too many fields for %s; a name can hold spaces only in fixed format", p.section)
	}
	var rest [4]string
	copy(rest[:], words)
	r.pairs = [2]pair{{rest[0], rest[1]}, {rest[2], rest[3]}}
	return r, nil
}

func (p *parser) isName(word string) bool {
	_, isRow := p.rowIndex[word]
	_, isColumn := p.columns[word]
	return isRow || isColumn
}
