package atomicfile

import (
	"errors"
	"io/fs"
	"os"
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
