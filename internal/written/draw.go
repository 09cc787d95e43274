package written

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/certify-fair/certify/fair/draw"
	"github.com/certify-fair/certify/internal/kernel/jsonscan"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// The keys of an announced draw, and of its result.
const (
	Draw  = "draw"
	Drawn = "drawn"
)

// Commitment returns that of an announced document.
func (d *Document) Commitment() (string, error) {
	if d.Draw == nil || d.Outcome() == nil {
		return "", errors.New("the document announces no draw")
	}
	return draw.Announcement{
		Instance: d.Instance, Places: d.Places, Lottery: d.Outcome().Support(), Claims: d.Claims, Definitions: d.Definitions, Source: *d.Draw,
	}.Commitment()
}

// ValidateDraw checks the form of a draw and its result, in a document that is otherwise valid. It does not repeat the draw.
func ValidateDraw(d *Document) error {
	switch {
	case d.Draw == nil && d.Drawn == nil:
		return nil
	case d.Draw == nil:
		return fmt.Errorf(`the document has %q but no %q; only "certify draw" writes a result, from what "certify announce" wrote`, Drawn, Draw)
	case d.Lottery == nil && d.Allocation == nil:
		return fmt.Errorf("the document has %q but no lottery to draw from", Draw)
	}
	if err := d.Draw.Validate(); err != nil || d.Drawn == nil {
		return err
	}
	if err := d.Drawn.Allocation.Validate(d.Instance); err != nil {
		return fmt.Errorf("the drawn allocation: %w", err)
	}
	return nil
}

func (w *writer) draw(source *draw.Source, drawn *draw.Record) {
	if source == nil {
		return
	}
	w.key(Draw)
	if source.Round != 0 {
		w.put(fmt.Sprintf(`{"drand": %d}`, source.Round))
	} else {
		w.put(fmt.Sprintf(`{"event": %s, "numbers": %d}`, String(source.Event), source.Numbers))
	}
	if drawn != nil {
		w.key(Drawn)
		w.put(`{"seed": ` + String(drawn.Seed) + `, "allocation": `)
		w.allocation(drawn.Allocation.Support()[0].Allocation, "  ")
		w.put("}")
	}
}

// ReadDraw reads the source of a seed.
func ReadDraw(s *jsonscan.Scanner) (*draw.Source, error) {
	var source draw.Source
	at, seen := s.Here(), map[string]bool{}
	err := s.Object(`{"drand": ROUND} or {"event": TEXT, "numbers": COUNT}`, func(key jsonscan.Token) (err error) {
		if err := s.Once(seen, key.Text(), key); err != nil {
			return err
		}
		switch key.Text() {
		case "drand":
			source.Round, err = readPositive(s, draw.MaxRound)
		case "numbers":
			var count int64
			count, err = readPositive(s, draw.MaxNumbers)
			source.Numbers = int(count)
		case "event":
			source.Event, err = ReadText(s)
		default:
			err = s.FailKey(key, "unknown key %s: the keys are drand, or event and numbers", phrase.Quote(key.Text()))
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if seen["drand"] && len(seen) > 1 {
		return nil, s.Failf(at, "a seed comes from a round of drand or from an event; name only one")
	}
	if err := source.Validate(); err != nil {
		return nil, s.Fail(at, err)
	}
	return &source, nil
}

func readPositive(s *jsonscan.Scanner, most int64) (int64, error) {
	t, err := s.Scalar("a whole number")
	if err != nil {
		return 0, err
	}
	x, err := strconv.ParseInt(t.Text(), 10, 64)
	if err != nil || x < 1 || x > most {
		return 0, s.Failf(t.At, "write a whole number from 1 to %d, in digits alone", most)
	}
	return x, nil
}

// ReadDrawn reads a result's seed, and leaves its allocation to the caller.
func ReadDrawn(s *jsonscan.Scanner, readAllocation func() error) (seed string, err error) {
	const form = `{"seed": ..., "allocation": ...}`
	at, seen := s.Here(), map[string]bool{}
	err = s.Object(form, func(key jsonscan.Token) (err error) {
		if err := s.Once(seen, key.Text(), key); err != nil {
			return err
		}
		switch key.Text() {
		case "seed":
			seed, err = ReadText(s)
		case "allocation":
			err = readAllocation()
		default:
			err = s.FailKey(key, "unknown key %s: a result is %s", phrase.Quote(key.Text()), form)
		}
		return err
	})
	if err == nil && len(seen) < 2 {
		err = s.Failf(at, "a key is missing: a result is %s", form)
	}
	return seed, err
}

func (r *reader) drawn() (*draw.Record, error) {
	var record draw.Record
	var err error
	record.Seed, err = ReadDrawn(r.Scanner, func() (err error) {
		record.Allocation, err = r.allocation()
		return err
	})
	return &record, err
}
