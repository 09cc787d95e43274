package lp

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/certify-fair/certify/exactlp/internal/source"
)

type kind int

const (
	endOfText kind = iota
	invalid        // the text says why
	heading
	label // without its colon
	name
	number // without a sign
	plus
	minus
	times
	atMost
	atLeast
	equal
)

type token struct {
	kind    kind
	text    string
	section section // of a heading
	line    int
	first   bool // on its line
	joined  bool // to the token before, with no blank
}

func (t token) isSign() bool     { return t.kind == plus || t.kind == minus }
func (t token) isRelation() bool { return t.kind == atMost || t.kind == atLeast || t.kind == equal }

// symbols has each symbol before those that start it.
var symbols = []struct {
	text string
	kind kind
}{
	{"+", plus}, {"-", minus}, {"−", minus}, {"–", minus}, {"*", times}, {"×", times}, {"·", times},
	{"<=", atMost}, {"=<", atMost}, {"<", atMost}, {"≤", atMost},
	{">=", atLeast}, {"=>", atLeast}, {">", atLeast}, {"≥", atLeast},
	{"==", equal}, {"=", equal}, {"∞", name},
}

const (
	onlyLinear = "not supported: this is a solver for continuous linear programs"
	lpSolve    = `this looks like lp_solve's format, which is not read; in the CPLEX LP format no statement ends in ";", and a comment starts with "\"`
)

// scanner cuts text into tokens, a line at a time.
type scanner struct {
	text, rest string // after the current line, and within it
	line       int
	section    section // that of the last heading
	warnings   *source.Warnings
}

func (s *scanner) next() token {
	trimmed := strings.TrimLeftFunc(s.rest, unicode.IsSpace)
	t := token{joined: trimmed == s.rest}
	for s.rest = trimmed; s.rest == ""; t.first, t.joined = true, false {
		if s.text == "" {
			return token{kind: endOfText, line: max(1, s.line), first: true}
		}
		s.nextLine()
	}
	t.line = s.line
	if t.first {
		if t.section, t.text = s.cutHeading(); t.section != noSection {
			t.kind, s.section = heading, t.section
			return t
		}
	}
	t.kind, t.text = s.cutToken(t.first)
	return t
}

var glpkConstant = regexp.MustCompile(`^\* constant term = (\S+) \*\\`)

func (s *scanner) nextLine() {
	var line string
	line, s.text, _ = strings.Cut(s.text, "\n")
	s.line++
	line, comment, _ := strings.Cut(line, `\`)
	s.rest = strings.TrimSpace(line)
	if _, after, _ := strings.Cut(comment, `*\`); strings.TrimSpace(after) != "" {
		s.warnings.Add(s.line, "comment", `a comment runs to the end of its line, so the text after *\ is ignored`)
	}
	if match := glpkConstant.FindStringSubmatch(comment); match != nil {
		s.warnings.Add(s.line, "constant comment", fmt.Sprintf("the constant term %s is in a comment, and so is no part of the objective", source.Quote(match[1])))
	}
}

// cut takes n bytes from the line.
func (s *scanner) cut(n int) string {
	text := s.rest[:n]
	s.rest = s.rest[n:]
	return text
}

func (s *scanner) cutToken(first bool) (kind, string) {
	// At the start of a line, a colon shows where a label ends, so it may be such as "1" or "max-flow".
	if n := wordLength(s.rest, isLabelPart); first && n > 0 && strings.HasPrefix(s.rest[n:], ":") {
		return label, s.cut(n + 1)[:n]
	}
	if n := numberLength(s.rest); n > 0 {
		return number, s.cut(n)
	}
	switch c := s.rest[0]; {
	case c == '[' || c == '^':
		return invalid, "quadratic terms are " + onlyLinear
	case strings.HasPrefix(s.rest, "->"):
		return invalid, "indicator constraints are " + onlyLinear
	case c == ';' || strings.HasPrefix(s.rest, "/*") || strings.HasPrefix(s.rest, "//"):
		return invalid, lpSolve
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(s.rest, symbol.text) {
			return symbol.kind, s.cut(len(symbol.text))
		}
	}
	return s.cutName()
}

func (s *scanner) cutName() (kind, string) {
	word := s.cut(wordLength(s.rest, isNamePart))
	if after, found := strings.CutPrefix(strings.TrimLeftFunc(s.rest, unicode.IsSpace), ":"); found && word != "" {
		s.rest = after
		return label, word
	}
	switch {
	case word == "" || strings.Contains(".,/", word[:1]):
		return invalid, fmt.Sprintf("%s is neither a name nor a number such as 1500, 1.5 or 3/2", source.Quote(word+s.rest))
	case strings.HasSuffix(word, ";"):
		return invalid, lpSolve
	case word[0] == '(':
		return invalid, fmt.Sprintf("found %s, but parentheses cannot group terms; multiply them out", source.Quote(word))
	}
	return name, word
}

func isLabelPart(c rune) bool { return !unicode.IsSpace(c) && !strings.ContainsRune(":<=>", c) }

// isNamePart leaves out whatever could be meant as arithmetic, such as ² or ÷.
func isNamePart(c rune) bool {
	if c < utf8.RuneSelf {
		return ' ' < c && c < unicode.MaxASCII && !strings.ContainsRune(":<=>+-*^[]", c)
	}
	return c != '·' && !unicode.In(c, unicode.Z, unicode.C, unicode.Sm, unicode.No, unicode.Pd)
}

// wordLength measures the word that starts text. Its subscripts, as in x[a-b,08:00], may hold all but blanks.
func wordLength(text string, isPart func(rune) bool) int {
	length, depth := 0, 0
	for at, c := range text {
		switch {
		case c == '[':
			depth++
		case c == ']' && depth > 0:
			depth--
		case unicode.IsSpace(c) || depth == 0 && !isPart(c):
			return length
		}
		if depth == 0 {
			_, size := utf8.DecodeRuneInString(text[at:])
			length = at + size
		}
	}
	return length
}

const decimal = `(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`

var numberStart = regexp.MustCompile(`^` + decimal + `(/` + decimal + `)?`)

func numberLength(text string) int { return len(numberStart.FindString(text)) }

type section int

const (
	noSection section = iota
	objectiveSection
	rowsSection
	boundsSection
	otherSection // of a feature that is refused
	integerSection
	endSection
)

const objectiveWords = `m(?:ax|in)(?:imi[sz]e|imum)?`

// headingStart has a group for each section, in their order, and then one for a colon.
var headingStart = regexp.MustCompile(`(?i)^(?:(` + objectiveWords + `)` +
	`|(subject[\s\pZ]+to|such[\s\pZ]+that|s\.t\.?|st\.?)` +
	`|(bounds?)` +
	`|(semi-continuous|semis?|sos[12]?|pwl|pwlobj|gencons|lazy\s+constraints|user\s+cuts|general\s+constraints?|scenario)` +
	`|(generals?|gen|integers?|int|binary|binaries|bin)` +
	`|(end)` +
	`)(?:(\s*:)|[\s\pZ]|$)`)

// afterVariable is what follows a word that, though it could be a heading, is used as a variable.
var afterVariable = regexp.MustCompile(`(?i)^([-+*<=>−–≤≥]|free$)`)

// cutHeading takes a heading from the start of a line, if one is there.
// A row or a variable may have the name of a heading, if more of its statement follows on the line.
func (s *scanner) cutHeading() (section, string) {
	match := headingStart.FindStringSubmatch(s.rest)
	if match == nil {
		return noSection, ""
	}
	found := objectiveSection
	for match[found] == "" {
		found++
	}
	word, colon, after := match[found], match[endSection+1] != "", strings.TrimSpace(s.rest[len(match[0]):])
	switch {
	case s.section == noSection: // the objective's, as in "max: -x"
	case s.section == objectiveSection && found == rowsSection && (colon || !strings.EqualFold(word, "st")): // the first of rows
	case colon && s.section == objectiveSection && found == objectiveSection: // the objective's label
		return noSection, ""
	case colon && after != "":
		if found == boundsSection {
			s.warnings.Add(s.line, "bounds label", "this is a row named "+word+"; to start the section, drop the colon")
		}
		return noSection, ""
	case afterVariable.MatchString(after):
		return noSection, ""
	}
	s.rest = after
	return found, word
}
