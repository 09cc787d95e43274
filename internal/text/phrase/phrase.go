// Package phrase words the parts of messages about a file, so that they are safe
// to print whatever the file holds.
package phrase

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Quote shows a user's text in a message: escaped, and cut short if long.
func Quote(text string) string {
	const longest = 60
	if utf8.RuneCountInString(text) > longest {
		return fmt.Sprintf("%.*q...", longest, text)
	}
	return strconv.Quote(text)
}

// About starts a message with the name of the file that it is about.
func About(name string) string {
	if name == "" {
		return ""
	}
	if strings.ContainsFunc(name, func(r rune) bool { return !strconv.IsPrint(r) || r == utf8.RuneError }) {
		name = strconv.Quote(name)
	}
	return name + ": "
}

// Count puts a number before a noun, in the plural if need be.
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// LineBreaks counts the line ends in text, of all three kinds.
func LineBreaks(text string) int {
	return strings.Count(text, "\n") + strings.Count(text, "\r") - strings.Count(text, "\r\n")
}

// QuoteSome lists the first few names.
func QuoteSome(names []string) string {
	var shown []string
	for i, name := range names {
		if i == 5 {
			shown = append(shown, "...")
			break
		}
		shown = append(shown, Quote(name))
	}
	return strings.Join(shown, ", ")
}
