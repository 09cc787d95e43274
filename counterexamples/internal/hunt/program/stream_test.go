//go:build unix

package program

import (
	"bytes"
	"context"
	"errors"
	"testing"
	"time"
)

func TestAStreamKeepsItsProgram(t *testing.T) {
	s := &Stream{Command: `k=0; while read -r line; do k=$((k+1)); [ "$line" = die ] && exit 3; printf '\n%s %s\r\n' "$k" "$line"; done`, Limit: time.Minute}
	defer s.Close()
	for _, c := range []struct {
		ask        func(context.Context, []byte) (Result, error)
		line, want string
		ending     Ending
	}{
		{s.Ask, "a", "1 a", Finished},
		{s.Ask, "b", "2 b", Finished},
		{s.AskAlone, "c", "1 c", Finished},
		{s.Ask, "d", "3 d", Finished},
		{s.Ask, "die", "", Crashed},
		{s.Ask, "e", "1 e", Finished},
	} {
		if got, err := c.ask(t.Context(), []byte(c.line+"\n")); err != nil || got.Ending != c.ending || string(got.Output) != c.want {
			t.Errorf("%s: got %+v, %v", c.line, got, err)
		}
	}
}

func TestEndingsOfAStream(t *testing.T) {
	large := append(bytes.Repeat([]byte("x"), 1<<20), '\n')
	for _, c := range []struct {
		reason, command string
		limit           time.Duration
		ending          Ending
		output, errors  string
	}{
		{"answers without reading", "echo hi; sleep 600", time.Minute, Finished, "hi", ""},
		{"ends without a line break", "printf hi", time.Minute, Finished, "hi", ""},
		{"exits with a status", "echo why >&2; exit 3", time.Minute, Crashed, "", "why\n"},
		{"exits and leaves a child", "sleep 600 & exit 3", time.Minute, Crashed, "", ""},
		{"hangs with its pipes closed", "exec <&- >&- 2>&-; sleep 600", 50 * time.Millisecond, Hung, "", ""},
		{"never ends its line", "tr '\\0' x </dev/zero", time.Minute, Flooded, "", ""},
	} {
		s := &Stream{Command: c.command, Limit: c.limit}
		got, err := s.AskAlone(t.Context(), large)
		if err != nil || got.Ending != c.ending || string(got.Output) != c.output || got.Errors != c.errors {
			t.Errorf("a program that %s: got %+v, %v", c.reason, got, err)
		}
	}
}

func TestCancellingAStream(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := &Stream{Command: "sleep 600", Limit: time.Hour}
	if _, err := s.Ask(ctx, []byte("\n")); !errors.Is(err, context.Canceled) || len(s.free) > 0 {
		t.Errorf("got %v, and %d copies are kept", err, len(s.free))
	}
}
