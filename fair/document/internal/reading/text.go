package reading

import (
	"iter"
	"strconv"
	"strings"
	"unicode/utf8"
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

// IsASCII says whether all of the text is ASCII.
func IsASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// IsDigit accepts 0 to 9.
func IsDigit(c byte) bool { return '0' <= c && c <= '9' }

// IsDigits accepts one or more digits.
func IsDigits(text string) bool {
	for i := range len(text) {
		if !IsDigit(text[i]) {
			return false
		}
	}
	return text != ""
}

// IsInteger accepts digits, with or without a minus sign.
func IsInteger(text string) bool { return IsDigits(strings.TrimPrefix(text, "-")) }

// ParseCount reads a whole number. One beyond every limit comes back as 2^31-1.
func ParseCount(text string) (int, bool) {
	if text = strings.TrimSpace(text); !IsDigits(text) {
		return 0, false
	}
	n, _ := strconv.ParseInt(text, 10, 32) // out of range, it is the greatest
	return int(n), true
}
