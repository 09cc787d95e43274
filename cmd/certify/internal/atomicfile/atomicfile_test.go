//go:build unix

package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		fmt.Fprint(w, s)
		return nil
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func TestFailureLeavesTheOldFileAndNoOther(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "old"), []byte("old"), 0o644))
	broken := errors.New("broken")
	for _, name := range []string{"old", "new"} {
		err := Write(filepath.Join(dir, name), func(w io.Writer) error {
			fmt.Fprint(w, strings.Repeat("x", 1<<20))
			return broken
		})
		if !errors.Is(err, broken) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	wantContent(t, filepath.Join(dir, "old"), "old")
	if entries, _ := os.ReadDir(dir); len(entries) != 1 {
		t.Errorf("the directory holds %v", entries)
	}
}

func TestKeepsTheMode(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(path, []byte("a longer text"), 0o600))
	must(t, os.Chmod(path, 0o662))
	must(t, Write(path, text("new")))
	wantContent(t, path, "new")
	if info, _ := os.Stat(path); info.Mode() != 0o662 {
		t.Errorf("mode %v", info.Mode())
	}
}

func TestFollowsLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.MkdirAll("deep/inner", 0o755))
	must(t, os.Symlink("deep/inner", "short"))
	must(t, os.Symlink("../target", "deep/inner/link"))
	for _, content := range []string{"through a dangling link", "through a live one"} {
		must(t, Write("short/link", text(content)))
		wantContent(t, "deep/target", content)
		if _, err := os.Readlink("short/link"); err != nil {
			t.Errorf("the link is gone: %v", err)
		}
	}
}

func TestRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Symlink("loop", "loop"))
	cases := map[string]string{"loop": "symbolic links", ".": "is a directory", "no/file": "no such file", "": "empty"}
	if os.Getuid() != 0 {
		must(t, os.WriteFile("locked", nil, 0o444))
		cases["locked"] = "permission denied"
	}
	for path, want := range cases {
		if err := Write(path, text("x")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", path, err, want)
		}
	}
}

func TestPipeIsWrittenToAndNotReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(path, 0o600))
	reader, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	must(t, err)
	must(t, Write(path, text("through")))
	if got, _ := io.ReadAll(reader); string(got) != "through" {
		t.Fatalf("read %q", got)
	}
	err = Write(path, func(w io.Writer) error {
		fmt.Fprint(w, "lost")
		return reader.Close()
	})
	if !errors.Is(err, syscall.EPIPE) {
		t.Errorf("a closed pipe gave %v", err)
	}
	if t.Failed() {
		return // Devices are tried only once special files are known to be safe.
	}
	must(t, Write(os.DevNull, text("x")))
	if _, err := os.Stat("/dev/full"); err == nil {
		if err := Write("/dev/full", text("x")); !errors.Is(err, syscall.ENOSPC) {
			t.Errorf("/dev/full gave %v", err)
		}
	}
}

func TestRedirectedDescriptorKeepsItsFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "log")
	f, err := os.Create(path)
	must(t, err)
	fmt.Fprint(f, "before ")
	link := filepath.Join(t.TempDir(), "stdout") // as /dev/stdout is, on a sound system
	must(t, os.Symlink("/dev/fd/1", link))
	stdout := os.Stdout
	os.Stdout = f
	err = Write(link, text("stdout "))
	os.Stdout = stdout
	must(t, err)
	must(t, Write(fmt.Sprint("/dev/fd/", f.Fd()), text("descriptor")))
	must(t, f.Close())
	wantContent(t, path, "before stdout descriptor")
}
