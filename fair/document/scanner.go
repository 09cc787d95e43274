package document

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

// A scanner walks JSON text in one pass. Unlike encoding/json it hands out
// numbers and strings without copying them, and knows where each one stands.
type scanner struct {
	text string
	pos  int
	// lookahead is set where the text will be read again, and duplicate keys found then.
	lookahead bool
}

// A jsonError is a fault with its place, both as a line and as a path of keys.
type jsonError struct {
	line, column int
	path         string
	ofKey        bool // the message names the last key, so the path need not
	err          error
}

func (e *jsonError) Error() string {
	place := fmt.Sprintf("line %d, column %d", e.line, e.column)
	if e.path != "" {
		place += ", in " + strings.TrimPrefix(e.path, ".")
	}
	return fmt.Sprintf("%s: %v", place, e.err)
}

func (e *jsonError) Unwrap() error { return e.err }

// fail places err at an offset of the text.
func (s *scanner) fail(at int, err error) error { return s.errorAt(at, err) }

func (s *scanner) errorAt(at int, err error) *jsonError {
	before := s.text[:at]
	lineStart := strings.LastIndexAny(before, "\r\n") + 1
	return &jsonError{line: lineBreaks(before) + 1, column: utf8.RuneCountInString(before[lineStart:]) + 1, err: err}
}

func (s *scanner) failf(at int, format string, args ...any) error {
	return s.fail(at, fmt.Errorf(format, args...))
}

// failKey reports a fault in the key of the member being read.
func (s *scanner) failKey(key token, format string, args ...any) error {
	e := s.errorAt(key.at, fmt.Errorf(format, args...))
	e.ofKey = true
	return e
}

// underKey and underIndex put one more step in front of an error's path.
func underKey(key string, err error) error {
	if key == "" || len(key) > 30 || strings.Trim(strings.ToLower(key), "abcdefghijklmnopqrstuvwxyz_0123456789") != "" {
		return under("["+quote(key)+"]", err)
	}
	return under("."+key, err)
}

func underIndex(i int, err error) error { return under(fmt.Sprintf("[%d]", i), err) }

func under(step string, err error) error {
	if e, ok := errors.AsType[*jsonError](err); ok && !errors.Is(err, errNesting) {
		if !e.ofKey {
			e.path = step + e.path
		}
		e.ofKey = false
	}
	return err
}

var errNesting = fmt.Errorf("brackets are nested too deeply: the limit is %d", maxNesting)

// peek passes over white space and returns the next byte, or 0 at the end.
func (s *scanner) peek() byte {
	for ; s.pos < len(s.text); s.pos++ {
		if c := s.text[s.pos]; c > ' ' || c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c
		}
	}
	return 0
}

// here is the offset of the next token.
func (s *scanner) here() int {
	s.peek()
	return s.pos
}

func (s *scanner) accept(c byte) bool {
	if s.peek() != c {
		return false
	}
	s.pos++
	return true
}

// expected reports that the next token is not what must come.
func (s *scanner) expected(what string) error {
	rest := s.text[s.here():]
	if rest == "" {
		return s.failf(s.pos, "expected %s, but the text ends here", what)
	}
	found := quote(rest[:max(1, strings.IndexAny(rest[:min(len(rest), 300)]+" ", " \t\r\n,:[]{}"))])
	first, _ := utf8.DecodeRuneInString(rest)
	switch first {
	case '[':
		found = "a list"
	case '{':
		found = "an object"
	case '"':
		found = "a string"
	case '\'', '‘', '’', '“', '”':
		found += `: JSON strings take straight double quotes (")`
	case '/', '#':
		found += `: JSON has no comments, but a document may have a "note"`
	}
	return s.failf(s.pos, "expected %s, found %s", what, found)
}

// end checks that nothing follows the value just read.
func (s *scanner) end() error {
	if s.here() < len(s.text) {
		return s.expected("the end of the text")
	}
	return nil
}

// more passes over what follows an element, and says whether another comes.
func (s *scanner) more(closer byte) (bool, error) {
	switch s.peek() {
	case closer:
		s.pos++
		return false, nil
	case ',':
		comma := s.pos
		if s.pos++; s.peek() == closer {
			return false, s.failf(comma, "JSON allows no comma before %q: remove it", closer)
		}
		return true, nil
	}
	return false, s.expected(fmt.Sprintf("',' or %q", closer))
}

// list calls element to read each element of a list; what describes the list.
func (s *scanner) list(what string, element func() error) (err error) {
	if !s.accept('[') {
		return s.expected(what)
	}
	for i, more := 0, !s.accept(']'); more; i++ {
		if err := element(); err != nil {
			return underIndex(i, err)
		}
		if more, err = s.more(']'); err != nil {
			return err
		}
	}
	return nil
}

// object calls member to read the value of each member. Finding duplicate keys
// is left to member, which knows when two spellings mean the same.
func (s *scanner) object(what string, member func(key token) error) (err error) {
	if !s.accept('{') {
		return s.expected(what)
	}
	for more := !s.accept('}'); more; {
		key, err := s.str("a key in double quotes")
		if err != nil {
			return err
		}
		if !s.accept(':') {
			return s.expected("':'")
		}
		if err := member(key); err != nil {
			return underKey(key.text(), err)
		}
		if more, err = s.more('}'); err != nil {
			return err
		}
	}
	return err
}

// A token is a well-formed string (with its quotes) or number, and its offset.
type token struct {
	raw string
	at  int
}

func (t token) isString() bool { return t.raw[0] == '"' }

// text is the content of a string, or the digits of a number.
func (t token) text() string {
	if !t.isString() {
		return t.raw
	}
	if strings.IndexByte(t.raw, '\\') < 0 {
		return t.raw[1 : len(t.raw)-1]
	}
	var text string
	_ = json.Unmarshal([]byte(t.raw), &text) // str has checked the syntax
	return text
}

func (s *scanner) str(what string) (token, error) {
	if s.peek() != '"' {
		return token{}, s.expected(what)
	}
	start, escaped := s.pos, false
	for i := start + 1; i < len(s.text); i++ {
		switch c := s.text[i]; {
		case c == '"':
			s.pos = i + 1
			t := token{s.text[start:s.pos], start}
			if escaped && !json.Valid([]byte(t.raw)) {
				return token{}, s.failf(start, `this string has a bad escape: a backslash is written \\`)
			}
			return t, nil
		case c == '\\':
			escaped = true
			i++
		case c == '\n' || c == '\r':
			return token{}, s.failf(start, "this string is not closed on its line")
		case c < ' ':
			return token{}, s.failf(i, `a control character in a string is written \u%04x`, c)
		}
	}
	return token{}, s.failf(start, "this string is never closed")
}

// scalar reads a string or a number.
func (s *scanner) scalar(what string) (token, error) {
	if s.peek() == '"' {
		return s.str(what)
	}
	text, start := s.text, s.pos
	first := start
	if first < len(text) && text[first] == '-' {
		first++
	}
	i := pastDigits(text, first)
	ok := i > first && (text[first] != '0' || i == first+1)
	if ok && i < len(text) && text[i] == '.' {
		first = i + 1
		i = pastDigits(text, first)
		ok = i > first
	}
	if ok && i < len(text) && text[i]|0x20 == 'e' {
		if first = i + 1; first < len(text) && (text[first] == '+' || text[first] == '-') {
			first++
		}
		i = pastDigits(text, first)
		ok = i > first
	}
	if !ok {
		return token{}, s.expected(what)
	}
	if i < len(text) && (text[i] == '/' || text[i] == '%') {
		return token{}, s.failf(start, `a fraction or a percentage goes in quotes, as in "1/2"`)
	}
	s.pos = i
	return token{text[start:i], start}, nil
}

func pastDigits(text string, i int) int {
	for i < len(text) && isDigit(text[i]) {
		i++
	}
	return i
}

// skip passes over any value that stands inside depth brackets.
func (s *scanner) skip(depth int) error {
	c := s.peek()
	if (c == '[' || c == '{') && depth >= maxNesting {
		return s.fail(s.pos, errNesting)
	}
	switch c {
	case '[':
		return s.list("a list", func() error { return s.skip(depth + 1) })
	case '{':
		seen := map[string]bool{}
		return s.object("an object", func(key token) error {
			if !s.lookahead {
				if err := s.once(seen, key.text(), key); err != nil {
					return err
				}
			}
			return s.skip(depth + 1)
		})
	case 't', 'f', 'n':
		for _, word := range [...]string{"true", "false", "null"} {
			if strings.HasPrefix(s.text[s.pos:], word) {
				s.pos += len(word)
				return nil
			}
		}
	}
	_, err := s.scalar("a value")
	return err
}

// hasMoreCommas looks ahead for whether the next list or object has more than
// limit commas, at any depth. It checks no syntax, and so is far quicker than reading.
func (s *scanner) hasMoreCommas(limit int) bool {
	text := s.text[s.here():]
	if len(text) <= 2*limit || strings.Count(text, ",") <= limit {
		return false
	}
	commas, depth := 0, 0
	for i := 0; i < len(text) && commas <= limit && (i == 0 || depth > 0); i++ {
		switch text[i] {
		case ',':
			commas++
		case '[', '{':
			depth++
		case ']', '}':
			depth--
		case '"':
			for i++; i < len(text) && text[i] != '"'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
		}
	}
	return commas > limit
}

// once records that an object has a key of that meaning, and refuses a second.
func (s *scanner) once(seen map[string]bool, meaning string, key token) error {
	if seen[meaning] {
		return s.duplicate(key)
	}
	seen[meaning] = true
	return nil
}

func (s *scanner) duplicate(key token) error {
	return s.failKey(key, "duplicate key %s", quote(key.text()))
}

// A tokenTable numbers the distinct tokens that it is shown, so that a name
// can be read before it is known what it refers to, and resolved only once.
type tokenTable struct {
	tokens []token // each at its first appearance
	ids    map[string]int
	next   int // files repeat their order, so this is the likely next id
}

func (t *tokenTable) id(tok token) int {
	id := t.next
	if id >= len(t.tokens) || t.tokens[id].raw != tok.raw {
		var known bool
		if id, known = t.ids[tok.raw]; !known {
			if t.ids == nil {
				t.ids = map[string]int{}
			}
			id = len(t.tokens)
			t.ids[tok.raw] = id
			t.tokens = append(t.tokens, tok)
		}
	}
	t.next = id + 1
	return id
}
