package table

import (
	"slices"
	"strings"
	"unicode"

	"github.com/certify-fair/certify/fair/document/internal/reading"
)

// A Cell is one that is not empty.
type Cell struct {
	Text   string
	Column int32
	Kind   cellKind
}

type cellKind uint8

// The kinds. A CSV file has only typed cells and words.
const (
	typedCell   cellKind = iota // text, which may spell a number
	NumberCell                  // a number, in the form that rational.Parse takes
	DateCell                    // a date or a time, as text
	FormulaCell                 // a formula with no stored result
	wordCell                    // a word that a flag gives a number
)

// A class is what a cell seems to be.
type class int

// The classes.
const (
	emptyClass class = iota
	NumberClass
	NameClass
	missingClass // a mark for a missing value, which says nothing about the layout
)

var missingMarks = strings.Fields("nan na n/a n.a. null none nil inf -inf +inf infinity -infinity ∞ - -- – — ? true false")

// Class says what the cell seems to be.
func (c Cell) Class() class {
	switch {
	case c.Text == "":
		return emptyClass
	case c.Kind == NumberCell || c.Kind == wordCell || reading.IsDigits(c.Text):
		return NumberClass
	case c.isError(), truths[c.Text] != "", slices.Contains(missingMarks, strings.ToLower(c.Text)):
		return missingClass
	}
	if _, ok := parseNumeral(c.Text); ok {
		return NumberClass
	}
	return NameClass
}

// isError says whether a cell that is not empty is a spreadsheet's error, or a formula without a result.
func (c Cell) isError() bool {
	return c.Kind == FormulaCell || c.Text == "#N/A" || c.Text[0] == '#' && strings.ContainsAny(c.Text[len(c.Text)-1:], "!?")
}

// TrimCell removes the spaces and the invisible characters around a cell.
func TrimCell(text string) string {
	if text == "" || '!' <= text[0] && text[0] <= '~' && '!' <= text[len(text)-1] && text[len(text)-1] <= '~' {
		return text
	}
	return strings.TrimFunc(text, func(c rune) bool {
		return unicode.IsSpace(c) || c == 0 || c == '\ufeff' || c == '\u200b' || unicode.Is(unicode.Bidi_Control, c)
	})
}

// IsNumber says whether a cell spells a number.
func IsNumber(c Cell) bool { return c.Class() == NumberClass }
