package phrase

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

var (
	plainWord          = regexp.MustCompile(`^[A-Za-z0-9_+./-]+$`)
	backslashesAtQuote = regexp.MustCompile(`(\\*)("|$)`)
)

// IsPlainWord accepts a text that no shell would change.
func IsPlainWord(text string) bool { return plainWord.MatchString(text) }

// FlagWord is [ShellWord], but leaves a list such as yes=2,no=0 without quotes.
func FlagWord(text, system string) string {
	if IsPlainWord(strings.NewReplacer(",", "", "=", "").Replace(text)) {
		return text
	}
	return ShellWord(text, system)
}

// ShellWord makes text one word, for a POSIX shell or for a Windows command line.
func ShellWord(text, system string) string {
	switch {
	case plainWord.MatchString(text):
		return text
	case system == "windows":
		// Doubled quotes keep cmd.exe within the quoted part. Backslashes are special only before a quote.
		return `"` + backslashesAtQuote.ReplaceAllString(text, `$1$1$2$2`) + `"`
	case utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool { return !strconv.IsPrint(r) }):
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	quoted := []byte("$'")
	for _, b := range []byte(text) {
		if b < ' ' || b > '~' || b == '\'' || b == '\\' {
			quoted = fmt.Appendf(quoted, `\%03o`, b)
		} else {
			quoted = append(quoted, b)
		}
	}
	return string(quoted) + "'"
}
