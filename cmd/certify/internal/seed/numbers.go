package seed

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/certify-fair/certify/internal/text/phrase"
)

// signed matches a dash that touches the digits after it and none before it.
var signed = regexp.MustCompile(`(?:^|[^\p{Nd}\p{Pd}])[\p{Pd}−]\p{Nd}`)

// numbers spells so many whole numbers in rising order, in ASCII digits with no leading zero, with a space between them.
func numbers(count int, text string) (string, error) {
	if signed.MatchString(text) {
		return "", errors.New("the seed has a minus sign; give whole numbers from 0 up, with spaces between them")
	}
	var list []string
	for _, word := range strings.FieldsFunc(text, isSeparator) {
		if strings.EqualFold(word, "and") {
			continue
		}
		if strings.ContainsFunc(word, func(r rune) bool { return !unicode.IsDigit(r) }) {
			return "", fmt.Errorf("the seed has %s, which is no whole number; give the event's numbers alone", phrase.Quote(word))
		}
		list = append(list, cmp.Or(strings.TrimLeft(strings.Map(asciiDigit, word), "0"), "0"))
	}
	if len(list) != count {
		amount := "few"
		if len(list) > count {
			amount = "many"
		}
		return "", fmt.Errorf("the seed has too %s numbers: %d, and not the %d that the announcement names", amount, len(list), count)
	}
	slices.SortFunc(list, func(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) })
	return strings.Join(list, " "), nil
}

func isSeparator(r rune) bool {
	return unicode.IsSpace(r) || unicode.In(r, unicode.P, unicode.Bidi_Control) || r == '+' || r == '|'
}

// asciiDigit takes a decimal digit of any script. Unicode keeps those in runs of ten, from 0 to 9.
func asciiDigit(r rune) rune {
	first := r
	for unicode.IsDigit(first - 1) {
		first--
	}
	return '0' + (r-first)%10
}
