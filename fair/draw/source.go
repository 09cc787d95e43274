package draw

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/certify-fair/certify/fair"
)

// Quicknet is the chain hash of the drand network whose rounds a [Source] counts.
const Quicknet = "52db9ba70e0cc0f6eaf7803dd07447a1f5477735fd3f661792ba94600c84e971"

// The limits on a [Source].
const (
	MaxRound      = 10_000_000_000 // in the year 2974
	MaxNumbers    = 1000
	MaxEventBytes = 1000
)

// A Source says where the seed of a draw will come from: a round, or else an event with its count of numbers.
type Source struct {
	// Round is one of drand's quicknet, from 1. Its signature is the seed.
	Round int64 `json:"drand,omitempty"`
	// Event names a public drawing of so many whole Numbers.
	Event   string `json:"event,omitempty"`
	Numbers int    `json:"numbers,omitempty"`
}

// Validate reports why the source names no seed, if it names none.
func (s Source) Validate() error {
	isEvent := s.Event != "" || s.Numbers != 0
	switch {
	case isEvent && s.Round != 0:
		return errors.New("a seed comes from a round of drand or from an event; name only one")
	case !isEvent && (s.Round < 1 || s.Round > MaxRound):
		return fmt.Errorf("name a round of drand from 1 to %d, or an event with its count of numbers", int64(MaxRound))
	case !isEvent:
		return nil
	case strings.TrimSpace(s.Event) == "" || len(s.Event) > MaxEventBytes || !utf8.ValidString(s.Event):
		return fmt.Errorf("name the event, with its date, in 1 to %d bytes of UTF-8", MaxEventBytes)
	case s.Numbers < 1 || s.Numbers > MaxNumbers:
		return fmt.Errorf("say how many numbers the event draws, from 1 to %d", MaxNumbers)
	}
	return nil
}

// A Record is what a document says was drawn. Only an audit shows that it is true.
type Record struct {
	// Seed is in the one spelling that the specification gives it.
	Seed       string
	Allocation fair.Allocation
}
