package document

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/certify-fair/certify/internal/kernel/jsonscan"
	"github.com/certify-fair/certify/internal/written"
)

// An endless reader repeats its text, and counts the bytes that it gives.
type endless struct {
	text  string
	given int
}

func (e *endless) Read(p []byte) (int, error) {
	for k := range p {
		p[k] = e.text[(e.given+k)%len(e.text)]
	}
	e.given += len(p)
	return len(p), nil
}

func TestAnEndlessStreamIsRefusedByItsHead(t *testing.T) {
	for _, c := range []struct {
		start, repeated string
		want            error
	}{
		{"", "1,2\n", written.ErrTooManyAgents},
		{"[[", "1,", written.ErrTooManyItems},
		{`{"a":`, "[", jsonscan.ErrNesting},
	} {
		stream := &endless{text: c.repeated}
		_, _, err := Read(io.MultiReader(strings.NewReader(c.start), stream), "", Options{})
		if !errors.Is(err, c.want) || stream.given > 20<<20 {
			t.Errorf("%q: got %v after %d bytes, want %v", c.repeated, err, stream.given, c.want)
		}
	}
}

func TestALongStreamWithinTheLimitsIsRead(t *testing.T) {
	doc, _, err := Read(io.MultiReader(strings.NewReader("[[1,"), io.LimitReader(&endless{text: " "}, 17<<20), strings.NewReader("2]]")), "", Options{})
	if err != nil || doc.Instance.M() != 2 {
		t.Errorf("got %v, %v", doc, err)
	}
}
