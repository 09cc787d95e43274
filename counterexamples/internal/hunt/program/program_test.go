//go:build unix

package program

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func ExampleRun() {
	result, err := Run(context.Background(), "tr a-z A-Z", []byte("fair"), time.Minute)
	fmt.Println(string(result.Output), result.Ending == Finished, err)
	// Output: FAIR true <nil>
}

func TestEndings(t *testing.T) {
	large := bytes.Repeat([]byte("x"), 1<<20)
	for _, c := range []struct {
		reason, command string
		limit           time.Duration
		ending          Ending
		output, errors  string
	}{
		{"ignores its input", "echo hi", time.Minute, Finished, "hi\n", ""},
		{"exits with a status", "echo why >&2; exit 3", time.Minute, Crashed, "", "why\n"},
		{"dies of a signal", "kill -9 $$", time.Minute, Crashed, "", ""},
		{"does not exist", "./no-such-program 2>/dev/null", time.Minute, NotFound, "", ""},
		{"hangs", "trap '' TERM INT; sleep 600", 50 * time.Millisecond, Hung, "", ""},
		{"hangs with its pipes closed", "exec <&- >&- 2>&-; sleep 600", 50 * time.Millisecond, Hung, "", ""},
		{"leaves a child on its pipes", "sleep 600 & echo done", time.Minute, Finished, "done\n", ""},
	} {
		got, err := Run(t.Context(), c.command, large, c.limit)
		if err != nil || got.Ending != c.ending || string(got.Output) != c.output || got.Errors != c.errors {
			t.Errorf("a program that %s: got %+v, %v", c.reason, got, err)
		}
	}
}

func TestFloods(t *testing.T) {
	got, err := Run(t.Context(), "yes", nil, time.Minute)
	if err != nil || got.Ending != Flooded {
		t.Errorf("endless output: ending %d, %v", got.Ending, err)
	}
	got, err = Run(t.Context(), "yes | head -c 3000000 >&2; echo last >&2", nil, time.Minute)
	if err != nil || got.Ending != Finished || len(got.Errors) > keptErrors+3 || !strings.HasSuffix(got.Errors, "last\n") {
		t.Errorf("long error output: ending %d, %d bytes kept, %v", got.Ending, len(got.Errors), err)
	}
}

// A child holds a named pipe open, so the reader sees the end of the file only when the child is gone.
func TestCancellingEndsChildren(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() {
		_, err := Run(ctx, "sleep 600 >'"+pipe+"' & wait", nil, time.Hour)
		ended <- err
	}()
	f, err := os.Open(pipe)
	if err != nil {
		t.Fatal(err)
	}
	defer closeAll([]*os.File{f})
	cancel()
	if err := <-ended; !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
	if n, err := f.Read(make([]byte, 1)); n != 0 || err == nil {
		t.Errorf("read %d bytes, %v; want the end of the file", n, err)
	}
}

func TestCheck(t *testing.T) {
	if err := Check("exit 1"); err != nil {
		t.Error(err)
	}
	if Check("echo 'open") == nil {
		t.Error("an open quote passed")
	}
}
