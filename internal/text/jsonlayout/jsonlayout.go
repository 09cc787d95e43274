// Package jsonlayout lays JSON out for people to read, with a line for each claim,
// agent or matrix row.
package jsonlayout

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/certify-fair/certify/internal/text/explain"
)

// Compact returns the JSON of an object on one line, with <, > and & as they are.
func Compact[T any](object T) ([]byte, error) {
	var compact bytes.Buffer
	encoder := json.NewEncoder(&compact)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(object); err != nil {
		return nil, err
	}
	return bytes.TrimSuffix(compact.Bytes(), []byte("\n")), nil
}

// Lines breaks compact JSON into lines, and escapes what could steer a terminal.
func Lines(compact []byte) []byte {
	text := make([]byte, 0, len(compact)*5/4)
	var broken []bool // for each open bracket, whether its members get a line each
	newline := func() { text = append(append(text, '\n'), strings.Repeat("  ", len(broken))...) }
	for at := 0; at < len(compact); at++ {
		switch c := compact[at]; c {
		case '"':
			text, at = appendString(text, compact, at)
		case '{', '[':
			depth, next := len(broken), compact[at+1]
			nested := next == '{' || next == '['
			breaks := c == '{' && depth < 2 && next != '}' || c == '[' && nested && depth < 3 && (depth == 0 || broken[depth-1])
			if text, broken = append(text, c), append(broken, breaks); breaks {
				newline()
			}
		case '}', ']':
			breaks := broken[len(broken)-1]
			if broken = broken[:len(broken)-1]; breaks {
				newline()
			}
			text = append(text, c)
		case ',', ':':
			if text = append(text, c); c == ',' && broken[len(broken)-1] {
				newline()
			} else {
				text = append(text, ' ')
			}
		default:
			text = append(text, c)
		}
	}
	return append(text, '\n')
}

// appendString copies the JSON string that starts at compact[start], and
// returns the position of its closing quote.
func appendString(text, compact []byte, start int) (longer []byte, end int) {
	text = append(text, '"')
	for end = start + 1; compact[end] != '"'; {
		r, size := utf8.DecodeRune(compact[end:])
		if r == '\\' {
			size = 2
		}
		if r > '~' && explain.Unsafe(r) {
			text = fmt.Appendf(text, `\u%04x`, r)
		} else {
			text = append(text, compact[end:end+size]...)
		}
		end += size
	}
	return append(text, '"'), end
}
