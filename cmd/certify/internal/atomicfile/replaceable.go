package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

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
