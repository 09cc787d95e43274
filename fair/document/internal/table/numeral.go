package table

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/certify-fair/certify/fair/document/internal/reading"
)

// A numeral is a number as people type it and as spreadsheets show it, such as
// "(1.234,50 €)". What it means can depend on the decimal mark.
type numeral struct {
	// point and comma are its text for rational.Parse under each decimal mark,
	// or "" where it makes no sense under that mark.
	point, comma string
	currency     string
}

// under returns the reading for a decimal mark.
func (n numeral) under(mark rune) string {
	if mark == ',' {
		return n.comma
	}
	return n.point
}

// mark returns the only decimal mark under which n makes sense, or 0.
func (n numeral) mark() rune {
	switch {
	case n.comma == "":
		return '.'
	case n.point == "":
		return ','
	}
	return 0
}

func (n numeral) ambiguous() bool { return n.mark() == 0 && n.point != n.comma }

// currencyWords stand beside the signs that Unicode knows. Longer ones come first.
var currencyWords = strings.Fields("USD EUR GBP CHF JPY CNY INR ILS NIS CAD AUD SEK NOK DKK PLN CZK BRL US$ CA$ AU$ NZ$ HK$ R$ A$ C$ kr. kr zł Kč 円 元")

func parseNumeral(text string) (n numeral, ok bool) {
	if !reading.IsASCII(text) {
		text = strings.Map(plainForm, text)
	}
	signs, negative := 0, false
	sign := func(rest string, minus bool) {
		text, negative = rest, minus
		signs++
	}
	for range 3 { // A sign and a currency may stand on either side, in any order.
		text = strings.TrimSpace(text)
		if text == "" || reading.IsDigit(text[0]) && reading.IsDigit(text[len(text)-1]) {
			break
		}
		switch last := len(text) - 1; {
		case text == "-" && n.currency != "": // zero, in the accounting format
			text = "0"
		case text[0] == '(' && text[last] == ')':
			sign(text[1:last], true)
		case text[0] == '-' || text[0] == '+':
			sign(text[1:], text[0] == '-')
		case n.currency == "" && currencyAround(text) != "":
			n.currency = currencyAround(text)
			if rest, before := strings.CutPrefix(text, n.currency); before {
				text = rest
			} else {
				text = strings.TrimSuffix(text, n.currency)
			}
		case text[last] == '-' && last > 0 && reading.IsDigit(text[last-1]):
			sign(text[:last], true)
		}
	}
	if signs > 1 {
		return n, false
	}
	text = strings.TrimSpace(text)
	end := strings.IndexAny(text, "eE/%")
	if end < 0 {
		end = len(text)
	}
	mantissa, tail := strings.TrimSpace(text[:end]), text[end:]
	if !isTail(tail) {
		return n, false
	}
	reading := func(mark, other byte) string {
		digits := ungroup(mantissa, mark, other, tail == "" || tail == "%")
		if digits == "" {
			return ""
		}
		if negative {
			return "-" + digits + tail
		}
		return digits + tail
	}
	n.point, n.comma = reading('.', ','), reading(',', '.')
	return n, n.point != "" || n.comma != ""
}

// plainForm maps typographic characters to ASCII. Unicode's compatibility forms
// would go too far: they turn 10² into 102.
func plainForm(c rune) rune {
	switch {
	case '！' <= c && c <= '～':
		return c - '！' + '!'
	case strings.ContainsRune("−–‒‐‑﹣", c):
		return '-'
	case c == '’':
		return '\''
	case unicode.Is(unicode.Zs, c):
		return ' '
	case unicode.Is(unicode.Bidi_Control, c):
		return -1
	}
	return c
}

// currencyAround returns the currency that starts or ends text, or "".
func currencyAround(text string) string {
	if k := slices.IndexFunc(currencyWords, func(word string) bool {
		return strings.HasPrefix(text, word) || strings.HasSuffix(text, word)
	}); k >= 0 {
		return currencyWords[k]
	}
	if first, size := utf8.DecodeRuneInString(text); unicode.Is(unicode.Sc, first) {
		return text[:size]
	}
	if last, size := utf8.DecodeLastRuneInString(text); unicode.Is(unicode.Sc, last) {
		return text[len(text)-size:]
	}
	return ""
}

// isTail accepts what may follow a mantissa: nothing, "%", an exponent or a denominator.
func isTail(tail string) bool {
	if tail == "" || tail == "%" {
		return true
	}
	if below, ok := strings.CutPrefix(tail, "/"); ok {
		return reading.IsDigits(strings.TrimSpace(below))
	}
	return tail[0] != '%' && (reading.IsInteger(tail[1:]) || strings.HasPrefix(tail[1:], "+") && reading.IsDigits(tail[2:]))
}

// ungroup returns a mantissa with a decimal point and without its thousands
// separators, or "" if it is not well formed under that mark.
func ungroup(mantissa string, mark, other byte, mayGroup bool) string {
	whole, fraction, marked := strings.Cut(mantissa, string(mark))
	if fraction != "" && !reading.IsDigits(fraction) || whole+fraction == "" {
		return ""
	}
	if whole != "" && !reading.IsDigits(whole) {
		at := strings.IndexAny(whole, " '"+string(other))
		if !mayGroup || at < 1 || at > 3 || whole[0] == '0' {
			return ""
		}
		groups := strings.Split(whole, whole[at:at+1])
		size := 3
		if len(groups) > 2 && len(groups[1]) == 2 && at < 3 && whole[at] == ',' {
			size = 2 // as in India: 12,34,567
		}
		for k, group := range groups {
			if k == len(groups)-1 {
				size = 3
			}
			if !reading.IsDigits(group) || k > 0 && len(group) != size {
				return ""
			}
		}
		whole = strings.Join(groups, "")
	}
	if marked {
		return whole + "." + fraction
	}
	return whole
}
