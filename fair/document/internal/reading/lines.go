package reading

import (
	"iter"
	"strings"
)

// Lines yields the lines that are not blank, trimmed, with their numbers.
func Lines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for number, rest := 1, text; rest != ""; number++ {
			var line string
			line, rest = CutLine(rest)
			if line = strings.TrimSpace(line); line != "" && !yield(number, line) {
				return
			}
		}
	}
}

// CutLine splits text at its first line end: LF, CRLF or CR.
func CutLine(text string) (line, rest string) {
	for i := range len(text) {
		if c := text[i]; c <= '\r' && (c == '\n' || c == '\r') {
			if strings.HasPrefix(text[i:], "\r\n") {
				return text[:i], text[i+2:]
			}
			return text[:i], text[i+1:]
		}
	}
	return text, ""
}
