package document

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// quote shows a user's text in a message: escaped, and cut short if long.
func quote(text string) string {
	const longest = 60
	if utf8.RuneCountInString(text) > longest {
		return fmt.Sprintf("%.*q...", longest, text)
	}
	return strconv.Quote(text)
}

// about starts a message with the name of the file that it is about.
func about(name string) string {
	if name == "" {
		return ""
	}
	if strings.ContainsFunc(name, func(r rune) bool { return !strconv.IsPrint(r) || r == utf8.RuneError }) {
		name = strconv.Quote(name)
	}
	return name + ": "
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// lineBreaks counts the line ends in text, of all three kinds.
func lineBreaks(text string) int {
	return strings.Count(text, "\n") + strings.Count(text, "\r") - strings.Count(text, "\r\n")
}

// nearest returns the candidate that text is most likely a slip for, or "".
func nearest(text string, candidates []string) string {
	const longest, most = 100, 20_000 // so that a suggestion never takes long
	if len(text) > longest {
		return ""
	}
	typed := []rune(fold(text))
	best, least := "", len(typed)/3+2
	for _, candidate := range candidates[:min(len(candidates), most)] {
		if len(candidate) > longest {
			continue
		}
		if d := editDistance(typed, []rune(fold(candidate))); d < min(least, len(typed)) {
			best, least = candidate, d
		}
	}
	return best
}

func editDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
