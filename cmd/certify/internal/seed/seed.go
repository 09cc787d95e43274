// Package seed turns what a source of randomness gave, however it was typed or pasted, into the
// one text that seeds the draw. Whoever could choose a spelling could choose the result.
package seed

import (
	"fmt"

	"github.com/certify-fair/certify/fair/draw"
	"github.com/certify-fair/certify/internal/text/explain"
)

const maxBytes = 64 << 10

// Canonical returns the seed that a text spells. It refuses a signature that is not
// the round's, and a count of numbers that is not the event's. The source must be valid.
func Canonical(source draw.Source, text string) (string, error) {
	switch {
	case len(text) > maxBytes:
		return "", fmt.Errorf("the seed is too long: the limit is %d KiB", maxBytes>>10)
	case source.Round != 0:
		return signature(source.Round, text)
	}
	return numbers(source.Numbers, text)
}

// Describe says what the seed is, and when it becomes known.
func Describe(source draw.Source) string {
	if source.Round != 0 {
		return fmt.Sprintf("the signature of round %d of drand's quicknet, at %s", source.Round, Time(source.Round).Format("2006-01-02 15:04:05 UTC"))
	}
	return fmt.Sprintf("the %s of “%s”", explain.Count(source.Numbers, "number"), explain.Safe(source.Event))
}
