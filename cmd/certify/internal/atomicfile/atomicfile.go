// Package atomicfile writes a file so that it is never seen half written, and
// so that a failure leaves the old one as it was.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

const maxLinks = 40

// Write replaces the file at path with what write produces. The writer is
// buffered and keeps its first error, so write need not check each call.
//
// The content goes to a temporary file in the same directory, which takes the
// old file's place, mode and (where permitted) owner once it is on disk. A
// symbolic link stays, and its target is replaced. What cannot be replaced (a
// device, a pipe, or an open descriptor such as /dev/stdout) is written to.
func Write(path string, write func(io.Writer) error) error {
	err := route(path, write)
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %q: %w", path, err)
}

func route(path string, write func(io.Writer) error) error {
	target, descriptor, err := resolve(path)
	switch {
	case err != nil:
		return cause(err)
	case descriptor && filepath.Base(target) == "1":
		return fill(os.Stdout, write)
	case descriptor && filepath.Base(target) == "2":
		return fill(os.Stderr, write)
	case descriptor:
		return writeInPlace(target, write)
	}
	old, err := os.Stat(target)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return replace(target, nil, write)
	case err != nil:
		return cause(err)
	case !old.Mode().IsRegular():
		return writeInPlace(target, write)
	}
	// Renaming would get round the protection of a read-only file.
	probe, err := os.OpenFile(target, os.O_WRONLY, 0)
	if err != nil {
		return cause(err)
	}
	if err := probe.Close(); err != nil {
		return cause(err)
	}
	return replace(target, old, write)
}

// resolve follows symbolic links to a name that need not exist yet. It stops
// early at the name of one of this process's open descriptors.
func resolve(path string) (target string, descriptor bool, err error) {
	if path == "" {
		return "", false, errors.New("the file name is empty")
	}
	for range maxLinks {
		dir, base := filepath.Split(path)
		if strings.EqualFold(path, os.DevNull) {
			return path, false, nil
		}
		// Not filepath.Join: "link/.." must not be shortened before it is followed.
		if dir, err = filepath.EvalSymlinks(dir + "."); err != nil {
			return "", false, err
		}
		path = filepath.Join(dir, base)
		if dir == "/dev/fd" || dir == fmt.Sprintf("/proc/%d/fd", os.Getpid()) {
			return path, true, nil
		}
		link, err := os.Readlink(path)
		if err != nil {
			return path, false, nil // no link; any other trouble shows when it is opened
		}
		if path = link; !filepath.IsAbs(link) {
			path = dir + string(filepath.Separator) + link
		}
	}
	return "", false, errors.New("too many levels of symbolic links")
}

func writeInPlace(path string, write func(io.Writer) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return cause(err)
	}
	return errors.Join(fill(f, write), cause(f.Close()))
}

// replace writes a new file and renames it to path. old is nil if path is free.
func replace(path string, old fs.FileInfo, write func(io.Writer) error) error {
	mode := fs.FileMode(0o666) // less the umask
	if old != nil {
		mode = 0o600 // private until it has the old file's owner
	}
	temporary := filepath.Join(filepath.Dir(path), ".certify-"+rand.Text()+".tmp")
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return cause(err)
	}
	defer func() { // After success both calls fail, harmlessly.
		_ = f.Close()
		_ = os.Remove(temporary)
	}()
	if err := fill(f, write); err != nil {
		return err
	}
	if old != nil {
		keepOwner(f, old)
		if err := f.Chmod(old.Mode().Perm()); err != nil {
			return cause(err)
		}
	}
	if err := f.Sync(); err != nil {
		return cause(err)
	}
	if err := f.Close(); err != nil {
		return cause(err)
	}
	return cause(os.Rename(temporary, path))
}

func fill(f *os.File, write func(io.Writer) error) error {
	w := bufio.NewWriterSize(unnamed{f}, 64<<10)
	if err := write(w); err != nil {
		return err
	}
	return w.Flush()
}

// unnamed keeps the name of the temporary file out of error messages.
type unnamed struct{ file *os.File }

func (u unnamed) Write(p []byte) (int, error) {
	n, err := u.file.Write(p)
	return n, cause(err)
}

// cause strips the operation and the file name from an error of package os.
func cause(err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		return inner
	}
	return err
}

// Replaceable reports whether a second [Write] to a path would replace the first, and not follow it as in a pipe.
func Replaceable(path string) bool {
	target, descriptor, err := resolve(path)
	if err != nil || descriptor {
		return false
	}
	old, err := os.Stat(target)
	return errors.Is(err, fs.ErrNotExist) || err == nil && old.Mode().IsRegular()
}

// Same reports whether two paths lead to one file, which need not exist yet.
func Same(a, b string) bool {
	a, _, errA := resolve(a)
	b, _, errB := resolve(b)
	if errA != nil || errB != nil {
		return false // it shows when that one is written
	}
	sameName := filepath.Base(a) == filepath.Base(b)
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		sameName = strings.EqualFold(filepath.Base(a), filepath.Base(b))
	}
	return sameFile(a, b) || sameName && sameFile(filepath.Dir(a), filepath.Dir(b))
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}
