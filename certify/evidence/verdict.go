package evidence

import (
	"fmt"
	"slices"
)

// A Verdict is the answer to one claim. The zero Verdict is Undecided.
type Verdict int

// The verdicts.
const (
	Undecided Verdict = iota
	Holds
	Fails
)

// A Summary is the answer to a list of claims. The zero Summary is Unsettled.
type Summary int

// The summaries, written "undecided", "certified" and "refuted".
const (
	Unsettled Summary = iota // no claim fails, and one is undecided
	Certified                // every claim holds
	Refuted                  // a claim fails
)

// A Basis says what a verdict rests on.
type Basis string

// The bases, from the easiest to check to the hardest.
const (
	Arithmetic  Basis = "arithmetic"
	Certificate Basis = "certificate"
	Search      Basis = "search"
)

var (
	verdictWords = []string{"undecided", "holds", "fails"}
	summaryWords = []string{"undecided", "certified", "refuted"}
)

// Summarize returns the overall verdict on these findings.
func Summarize(findings []Finding) Summary {
	summary := Certified
	for _, f := range findings {
		if f.Verdict == Fails {
			return Refuted
		}
		if f.Verdict != Holds {
			summary = Unsettled
		}
	}
	return summary
}

func (v Verdict) String() string { return word(verdictWords, v) }
func (s Summary) String() string { return word(summaryWords, s) }

// MarshalText returns "undecided", "holds" or "fails".
func (v Verdict) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// MarshalText returns "undecided", "certified" or "refuted".
func (s Summary) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (v *Verdict) UnmarshalText(text []byte) error { return readWord(verdictWords, text, v) }

// UnmarshalText reads what MarshalText writes.
func (s *Summary) UnmarshalText(text []byte) error { return readWord(summaryWords, text, s) }

func word[T ~int](words []string, value T) string {
	if value < 0 || int(value) >= len(words) {
		return fmt.Sprint(int(value))
	}
	return words[value]
}

func readWord[T ~int](words []string, text []byte, value *T) error {
	k := slices.Index(words, string(text))
	if k < 0 {
		return fmt.Errorf("the verdict %.40q is none of %q", text, words)
	}
	*value = T(k)
	return nil
}
