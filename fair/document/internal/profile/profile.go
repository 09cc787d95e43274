// Package profile knows the tables that tools for forms, polls and reviewing export. Each tool is
// one [Profile], which is data: how to tell its files, and what its own rows, columns and marks mean.
package profile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/label"
)

// A Profile describes one tool's export. A pattern for a header must match all of its [label.Key].
type Profile struct {
	Name string
	// Signs tell the tool's files. One is enough.
	Signs  []Sign
	Header Header
	// Own matches the headers of the columns that the tool adds, and OwnCell, in such a column, the first cell.
	Own, OwnCell *regexp.Regexp
	// Beside matches a header as it is written. If its first group is the header of another
	// column, the tool has added this one beside that.
	Beside *regexp.Regexp
	// Grid cuts a header as it is written into a question and an item, where the tool uses no brackets.
	Grid *regexp.Regexp
	// Ticks says that a cell may list the boxes that someone ticked.
	Ticks bool
	// ID matches the header of the column by which the tool calls a row.
	ID    *regexp.Regexp
	Rows  []RowRule
	Marks []Mark
}

// A Sign is something that a file shows in its first rows. All of it that is given must be there.
type Sign struct {
	// First matches the first cell of the first row, and each of Headers any of them.
	First   *regexp.Regexp
	Headers []*regexp.Regexp
	// Lines each match the first rows, with tabs between their cells.
	Lines []*regexp.Regexp
	// Leading is how many columns, from the first, the sign shows to be the tool's own.
	Leading int
}

// A Header is a way to head the columns.
type Header int

// The ways.
const (
	OneRow             Header = iota
	CodesOverQuestions        // a row of codes, one of questions, and perhaps one of import IDs
	QuestionsOverItems        // a question spans the items in the row below it
	Calendar                  // below a title, a month spans its days, and a day its hours
)

// A RowRule picks out the rows in which a column's cell matches, in lower case. A nil Column is the first.
type RowRule struct {
	Column, Cell *regexp.Regexp
	Action       Action
	Is           string // what such a row is
}

// An Action is what becomes of a row.
type Action int

// The actions.
const (
	Warn     Action = iota // it is read, with a warning
	LeaveOut               // it is no person's answer
	End                    // nor is any row below it
)

// A Mark is a cell, in lower case, to which the tool gives a meaning.
type Mark struct {
	Cell *regexp.Regexp
	// Value is a number, [Blank] or [Conflict].
	Value string
	Means string
}

// The values of marks that are no numbers.
const (
	Blank    = "blank"
	Conflict = "conflict"
)

// Recognize returns the profile of a table's first rows, and the sign that showed it, or nil.
func Recognize(rows [][]string) (*Profile, Sign) {
	var keys, lines []string
	for _, header := range rows[0] {
		keys = append(keys, label.Key(header))
	}
	for _, row := range rows {
		lines = append(lines, strings.Join(row, "\t"))
	}
	text := strings.Join(lines, "\n")
	for _, p := range all() {
		for _, sign := range p.Signs {
			lacksHeader := func(header *regexp.Regexp) bool { return !slices.ContainsFunc(keys, header.MatchString) }
			lacksLine := func(line *regexp.Regexp) bool { return !line.MatchString(text) }
			lacksFirst := sign.First != nil && (len(keys) == 0 || !sign.First.MatchString(keys[0]))
			if !lacksFirst && !slices.ContainsFunc(sign.Headers, lacksHeader) && !slices.ContainsFunc(sign.Lines, lacksLine) {
				return p, sign
			}
		}
	}
	return nil, Sign{}
}

// oneOf matches a whole text that any of the patterns does. White space stands between them.
func oneOf(patterns string) *regexp.Regexp {
	return regexp.MustCompile("^(?:" + strings.Join(strings.Fields(patterns), "|") + ")$")
}

func headers(lists ...string) Sign {
	var sign Sign
	for _, list := range lists {
		sign.Headers = append(sign.Headers, oneOf(list))
	}
	return sign
}

func lines(leading int, patterns ...string) Sign {
	sign := Sign{Leading: leading}
	for _, pattern := range patterns {
		sign.Lines = append(sign.Lines, regexp.MustCompile("(?m)"+pattern))
	}
	return sign
}
