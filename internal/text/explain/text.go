// Package explain puts findings into words, for the terminal and for the page.
package explain

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// Unsafe reports whether a character could steer a terminal, or reorder the text around it.
func Unsafe(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Safe returns users' text with each unsafe character written as an escape, such as \x1b.
func Safe(text string) string {
	var safe strings.Builder
	for _, r := range text {
		if Unsafe(r) {
			safe.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

// Claim returns a claim as it was typed, safe to print, and without the middle if it is very long.
func Claim(claim fair.Claim) string {
	const longest, kept = 60, 20
	text := []rune(claim.String())
	if len(text) > longest {
		text = slices.Concat(text[:kept], []rune{'…'}, text[len(text)-kept:])
	}
	return Safe(string(text))
}

// Count returns "1 agent" or "2 agents".
func Count(k int, noun string) string {
	if k != 1 {
		noun += "s"
	}
	return fmt.Sprint(k, " ", noun)
}

// Fraction is the first half of [rational.Describe]: "19/4".
func Fraction(x *big.Rat) string {
	fraction, _, _ := strings.Cut(rational.Describe(x), " ")
	return fraction
}

// Decimal is the second half of [rational.Describe]: "4.75" or "≈0.3333".
func Decimal(x *big.Rat) string {
	text := rational.Describe(x)
	return strings.TrimSuffix(text[strings.Index(text, "(")+1:], ")")
}

// A Noun is a word for those who get items.
type Noun struct{ one, many, a string }

// Agents is the field's word, and People that of a page for participants.
var (
	Agents = Noun{"agent", "agents", "an agent"}
	People = Noun{"person", "people", "a person"}
)

var items = Noun{"item", "items", "an item"}

func (n Noun) count(k int) string {
	if k == 1 {
		return "1 " + n.one
	}
	return fmt.Sprint(k, " ", n.many)
}

// Subject says what was read: "2 agents, 3 items (goods); a lottery over 2
// allocations". The outcome may be nil.
func (n Noun) Subject(in *fair.Instance, outcome fair.Outcome) string {
	text := fmt.Sprintf("%s, %s (%s)", n.count(in.N()), items.count(in.M()), in.Kind())
	switch outcome := outcome.(type) {
	case fair.Allocation:
		text += "; one allocation"
	case fair.Lottery:
		text += "; a lottery over " + Count(len(outcome), "allocation")
	case fair.Fractional:
		text += "; a fractional allocation"
	}
	return text
}

// Bundle names the items of a bundle.
func Bundle(in *fair.Instance, bundle []int) string {
	if len(bundle) == 0 {
		return "(nothing)"
	}
	names := make([]string, len(bundle))
	for k, j := range bundle {
		names[k] = Name(in.Items[j])
	}
	return strings.Join(names, ", ")
}

// Name is [Safe] for a name in a list. One with a comma is put in quotes, so that it does not read as two.
func Name(name string) string {
	if strings.ContainsAny(name, ",;") {
		return "“" + Safe(name) + "”"
	}
	return Safe(name)
}

// SomeItems names the first items of a list that may be very long.
func SomeItems(in *fair.Instance, list []int) string {
	const most = 8
	return firstItems(in, list, most)
}

func firstItems(in *fair.Instance, list []int, most int) string {
	if len(list) <= most {
		return Bundle(in, list)
	}
	return fmt.Sprintf("%s and %d more", Bundle(in, list[:most]), len(list)-most)
}
