// Package jsonscan walks JSON text without copying it, and places each fault by
// line, column and path.
package jsonscan

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/certify-fair/certify/internal/text/phrase"
)

// A Scanner walks JSON text in one pass. Unlike encoding/json it hands out
// numbers and strings without copying them, and knows where each one stands.
type Scanner struct {
	Text string
	Pos  int
	// Lookahead is set where the text will be read again, and duplicate keys found then.
	Lookahead bool
}

// A placedError is a fault with its place, both as a line and as a path of keys.
type placedError struct {
	line, column int
	path         string
	ofKey        bool // the message names the last key, so the path need not
	err          error
}

func (e *placedError) Error() string {
	place := fmt.Sprintf("line %d, column %d", e.line, e.column)
	if e.path != "" {
		place += ", in " + strings.TrimPrefix(e.path, ".")
	}
	return fmt.Sprintf("%s: %v", place, e.err)
}

func (e *placedError) Unwrap() error { return e.err }

// Fail places err at an offset of the text.
func (s *Scanner) Fail(at int, err error) error { return s.errorAt(at, err) }

func (s *Scanner) errorAt(at int, err error) *placedError {
	before := s.Text[:at]
	lineStart := strings.LastIndexAny(before, "\r\n") + 1
	return &placedError{line: phrase.LineBreaks(before) + 1, column: utf8.RuneCountInString(before[lineStart:]) + 1, err: err}
}

// Failf is Fail with a formatted message.
func (s *Scanner) Failf(at int, format string, args ...any) error {
	return s.Fail(at, fmt.Errorf(format, args...))
}

// FailKey reports a fault in the key of the member being read.
func (s *Scanner) FailKey(key Token, format string, args ...any) error {
	e := s.errorAt(key.At, fmt.Errorf(format, args...))
	e.ofKey = true
	return e
}

// UnderKey puts a key in front of an error's path.
func UnderKey(key string, err error) error {
	if key == "" || len(key) > 30 || strings.Trim(strings.ToLower(key), "abcdefghijklmnopqrstuvwxyz_0123456789") != "" {
		return under("["+phrase.Quote(key)+"]", err)
	}
	return under("."+key, err)
}

// UnderIndex puts a position in front of an error's path.
func UnderIndex(i int, err error) error { return under(fmt.Sprintf("[%d]", i), err) }

func under(step string, err error) error {
	if e, ok := errors.AsType[*placedError](err); ok && !errors.Is(err, ErrNesting) {
		if !e.ofKey {
			e.path = step + e.path
		}
		e.ofKey = false
	}
	return err
}

// MaxNesting bounds the depth of brackets.
const MaxNesting = 100

// ErrNesting refuses what is nested more deeply.
var ErrNesting = fmt.Errorf("brackets are nested too deeply: the limit is %d", MaxNesting)

// Peek passes over white space and returns the next byte, or 0 at the end.
func (s *Scanner) Peek() byte {
	for ; s.Pos < len(s.Text); s.Pos++ {
		if c := s.Text[s.Pos]; c > ' ' || c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c
		}
	}
	return 0
}

// Here is the offset of the next token.
func (s *Scanner) Here() int {
	s.Peek()
	return s.Pos
}

// Accept passes over c, if it comes next.
func (s *Scanner) Accept(c byte) bool {
	if s.Peek() != c {
		return false
	}
	s.Pos++
	return true
}

// Expected reports that the next token is not what must come.
func (s *Scanner) Expected(what string) error {
	rest := s.Text[s.Here():]
	if rest == "" {
		return s.Failf(s.Pos, "expected %s, but the text ends here", what)
	}
	found := phrase.Quote(rest[:max(1, strings.IndexAny(rest[:min(len(rest), 300)]+" ", " \t\r\n,:[]{}"))])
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
	return s.Failf(s.Pos, "expected %s, found %s", what, found)
}

// End checks that nothing follows the value just read.
func (s *Scanner) End() error {
	if s.Here() < len(s.Text) {
		return s.Expected("the end of the text")
	}
	return nil
}

// more passes over what follows an element, and says whether another comes.
func (s *Scanner) more(closer byte) (bool, error) {
	switch s.Peek() {
	case closer:
		s.Pos++
		return false, nil
	case ',':
		comma := s.Pos
		if s.Pos++; s.Peek() == closer {
			return false, s.Failf(comma, "JSON allows no comma before %q: remove it", closer)
		}
		return true, nil
	}
	return false, s.Expected(fmt.Sprintf("',' or %q", closer))
}

// List calls element to read each element of a list; what describes the list.
func (s *Scanner) List(what string, element func() error) (err error) {
	if !s.Accept('[') {
		return s.Expected(what)
	}
	for i, more := 0, !s.Accept(']'); more; i++ {
		if err := element(); err != nil {
			return UnderIndex(i, err)
		}
		if more, err = s.more(']'); err != nil {
			return err
		}
	}
	return nil
}

// Object calls member to read the value of each member. Finding duplicate keys
// is left to member, which knows when two spellings mean the same.
func (s *Scanner) Object(what string, member func(key Token) error) (err error) {
	if !s.Accept('{') {
		return s.Expected(what)
	}
	for more := !s.Accept('}'); more; {
		key, err := s.Str("a key in double quotes")
		if err != nil {
			return err
		}
		if !s.Accept(':') {
			return s.Expected("':'")
		}
		if err := member(key); err != nil {
			return UnderKey(key.Text(), err)
		}
		if more, err = s.more('}'); err != nil {
			return err
		}
	}
	return err
}

// A Token is a well-formed string (with its quotes) or number, and its offset.
type Token struct {
	Raw string
	At  int
}

// IsString tells a string from a number.
func (t Token) IsString() bool { return t.Raw[0] == '"' }

// Text is the content of a string, or the digits of a number.
func (t Token) Text() string {
	if !t.IsString() {
		return t.Raw
	}
	if strings.IndexByte(t.Raw, '\\') < 0 {
		return t.Raw[1 : len(t.Raw)-1]
	}
	var text string
	_ = json.Unmarshal([]byte(t.Raw), &text) // str has checked the syntax
	return text
}

// Str reads a string; what describes it.
func (s *Scanner) Str(what string) (Token, error) {
	if s.Peek() != '"' {
		return Token{}, s.Expected(what)
	}
	start, escaped := s.Pos, false
	for i := start + 1; i < len(s.Text); i++ {
		switch c := s.Text[i]; {
		case c == '"':
			s.Pos = i + 1
			t := Token{s.Text[start:s.Pos], start}
			if escaped && !json.Valid([]byte(t.Raw)) {
				return Token{}, s.Failf(start, `this string has a bad escape: a backslash is written \\`)
			}
			return t, nil
		case c == '\\':
			escaped = true
			i++
		case c == '\n' || c == '\r':
			return Token{}, s.Failf(start, "this string is not closed on its line")
		case c < ' ':
			return Token{}, s.Failf(i, `a control character in a string is written \u%04x`, c)
		}
	}
	return Token{}, s.Failf(start, "this string is never closed")
}

// Scalar reads a string or a number.
func (s *Scanner) Scalar(what string) (Token, error) {
	if s.Peek() == '"' {
		return s.Str(what)
	}
	text, start := s.Text, s.Pos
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
		return Token{}, s.Expected(what)
	}
	if i < len(text) && (text[i] == '/' || text[i] == '%') {
		return Token{}, s.Failf(start, `a fraction or a percentage goes in quotes, as in "1/2"`)
	}
	s.Pos = i
	return Token{text[start:i], start}, nil
}

func pastDigits(text string, i int) int {
	for i < len(text) && '0' <= text[i] && text[i] <= '9' {
		i++
	}
	return i
}

// Skip passes over any value that stands inside depth brackets.
func (s *Scanner) Skip(depth int) error {
	c := s.Peek()
	if (c == '[' || c == '{') && depth >= MaxNesting {
		return s.Fail(s.Pos, ErrNesting)
	}
	switch c {
	case '[':
		return s.List("a list", func() error { return s.Skip(depth + 1) })
	case '{':
		seen := map[string]bool{}
		return s.Object("an object", func(key Token) error {
			if !s.Lookahead {
				if err := s.Once(seen, key.Text(), key); err != nil {
					return err
				}
			}
			return s.Skip(depth + 1)
		})
	case 't', 'f', 'n':
		for _, word := range [...]string{"true", "false", "null"} {
			if strings.HasPrefix(s.Text[s.Pos:], word) {
				s.Pos += len(word)
				return nil
			}
		}
	}
	_, err := s.Scalar("a value")
	return err
}

// HasMoreCommas looks ahead for whether the next list or object has more than
// limit commas, at any depth. It checks no syntax, and so is far quicker than reading.
func (s *Scanner) HasMoreCommas(limit int) bool {
	text := s.Text[s.Here():]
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

// Once records that an object has a key of that meaning, and refuses a second.
func (s *Scanner) Once(seen map[string]bool, meaning string, key Token) error {
	if seen[meaning] {
		return s.Duplicate(key)
	}
	seen[meaning] = true
	return nil
}

// Duplicate refuses a key that its object has had before.
func (s *Scanner) Duplicate(key Token) error {
	return s.FailKey(key, "duplicate key %s", phrase.Quote(key.Text()))
}

// Extract reads the whole text as an object. It leaves the value of one key,
// unless that is null, to read, and returns the object without it. Keys with the
// same meaning are duplicates.
func (s *Scanner) Extract(key string, meaning func(string) string, read func() error) (rest []byte, err error) {
	seen := map[string]bool{}
	rest = []byte{'{'}
	err = s.Object("a JSON object", func(k Token) error {
		if err := s.Once(seen, meaning(k.Text()), k); err != nil {
			return err
		}
		if meaning(k.Text()) != meaning(key) {
			if len(rest) > 1 {
				rest = append(rest, ',')
			}
			err := s.Skip(1)
			rest = append(rest, s.Text[k.At:s.Pos]...)
			return err
		}
		if s.Peek() == 'n' {
			return s.Skip(1)
		}
		return read()
	})
	if err == nil {
		err = s.End()
	}
	return append(rest, '}'), err
}
